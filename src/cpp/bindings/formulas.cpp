#include <memory>

#include "bindings/kernel.hpp"
#include "formulas/fitted.hpp"
#include "formulas/life.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

Kernel closed_form(Formula formula, Case which) {
  if (which == Case::kShoulderedPlateBending) throw py::value_error("no formula is published for this case");
  return {5, [=](const Block& block) { return kernels().closed_form_kt(formula, which, block); }};
}

struct alignas(64) Bicubic {
  double powers[16];
};

std::vector<Bicubic> bicubic_cells(const Doubles& coefficients) {
  constexpr double kPowers[4][4] = {
      {1, 4, 1, 0}, {-3, 0, 3, 0}, {3, -6, 3, 0}, {-1, 3, -3, 1}};  // of the basis, times 6
  const py::ssize_t rows = coefficients.shape(0), columns = coefficients.shape(1);
  std::vector<Bicubic> cells(rows * columns);
  for (py::ssize_t u = 0; u + 3 < rows; ++u) {
    for (py::ssize_t v = 0; v + 3 < columns; ++v) {
      for (int power = 0; power < 16; ++power) {
        for (int k = 0; k < 16; ++k) {
          cells[u * columns + v].powers[power] += kPowers[power / 4][k / 4] * kPowers[power % 4][k % 4] *
                                                  coefficients.data()[(u + k / 4) * columns + v + k % 4] / 36;
        }
      }
    }
  }
  return cells;
}

// By the coordinate whose powers lie `stride` apart in a cell.
std::vector<Bicubic> differentiated(std::vector<Bicubic> cells, int stride, double step) {
  for (Bicubic& cell : cells) {
    for (int k = 0; k < 16; ++k) {
      const int next = k / stride % 4 + 1;
      cell.powers[k] = next < 4 ? next * cell.powers[k + stride] / step : 0;
    }
  }
  return cells;
}

using Span = std::pair<double, double>;

// `axes` holds the start and step of each axis. With `slopes` it gives the derivatives by the sizes, for
// which a notch's table without the axis of the angle needs its `angle_slopes`. See FittedTable for the rest.
Kernel fitted(const Doubles& coefficients, const Doubles& growth,
              const std::array<std::array<double, 2>, 4>& axes, double angle_pole, Span depth, Span radius,
              double most_angle, Span nu, bool is_gradient, double shallow_slope, double deep_slope,
              double nominal_slope, bool slopes, const std::optional<Doubles>& angle_slopes) {
  if (coefficients.ndim() != 4) throw py::value_error("a table has four axes");
  SplineAxis spline[4];
  for (int k = 0; k < 4; ++k) {
    spline[k] = {axes[k][0], axes[k][1], static_cast<int>(coefficients.shape(k))};
    if (spline[k].size < 4 && (k < 2 || spline[k].size != 1))
      throw py::value_error("a table's axis is too short");
  }
  if (spline[3].size > 4 || growth.size() != spline[2].size)
    throw py::value_error("a table's axes do not agree");

  const bool bicubic = spline[2].size == 1 && spline[3].size == 1;
  const auto cells =
      std::make_shared<std::vector<Bicubic>>(bicubic ? bicubic_cells(coefficients) : std::vector<Bicubic>());
  const auto copy = [](const Doubles& array, auto number) {
    return std::make_shared<std::vector<decltype(number)>>(array.data(), array.data() + array.size());
  };
  const auto wide = copy(coefficients, 0.0), exponents = copy(growth, 0.0);
  const auto narrow = copy(coefficients, 0.0f);
  FittedTable table{bicubic ? cells->data()->powers : wide->data(),
                    narrow->data(),
                    spline[0],
                    spline[1],
                    spline[2],
                    spline[3],
                    angle_pole,
                    depth.first,
                    depth.second,
                    radius.first,
                    radius.second,
                    most_angle,
                    nu.first,
                    nu.second,
                    is_gradient,
                    shallow_slope,
                    deep_slope,
                    nominal_slope,
                    exponents->data()};
  if (!slopes) {
    const auto values = [cells, wide, narrow, exponents, shared = std::make_shared<FittedTable>(table)] {
      return shared.get();
    };
    const auto evaluate = [values](const Block& block) { return kernels().fitted_values(*values(), block); };
    const bool has_quick_one = spline[3].size == 1 && !is_gradient;
    return {5, evaluate, 1, has_quick_one ? kernels().fitted_value : nullptr, values()};
  }
  if (angle_slopes && (!bicubic || angle_slopes->ndim() != 4 || angle_slopes->size() != coefficients.size() ||
                       angle_slopes->shape(0) != spline[0].size || angle_slopes->shape(1) != spline[1].size))
    throw py::value_error("a table's axes do not agree");
  const auto derived = std::make_shared<std::array<std::vector<Bicubic>, 3>>();
  *derived = {differentiated(*cells, 4, spline[0].step), differentiated(*cells, 1, spline[1].step),
              angle_slopes ? bicubic_cells(*angle_slopes) : std::vector<Bicubic>()};
  for (int k = 0; k < 3; ++k)
    table.slope_cells[k] = (*derived)[k].empty() ? nullptr : (*derived)[k].data()->powers;
  const auto evaluate = [cells, wide, narrow, exponents, derived, table](const Block& block) {
    return kernels().fitted_slopes(table, block);
  };
  return {5, evaluate, spline[2].size > 1 || angle_slopes ? 4 : 3};
}

Kernel notch_factor(Sensitivity model) {
  const bool by_gradient = model == Sensitivity::kSiebelStieler || model == Sensitivity::kIshibashi;
  const int inputs = model == Sensitivity::kKishida ? 7
                     : model == Sensitivity::kJsme  ? 5
                     : by_gradient                  ? 3
                                                    : 4;
  return {inputs, [=](const Block& block) { return kernels().notch_factors(model, block); }};
}

Kernel life(std::array<double, 2> linear, std::array<double, 3> quadratic, bool is_over_strength,
            bool kf_on_mean, bool is_shear) {
  const LifeRule rule{linear, quadratic, is_over_strength, kf_on_mean, is_shear};
  return {7, [rule](const Block& block) { return kernels().basquin_lives(rule, block); }};
}

}  // namespace

void bind_formulas(py::module_& module) {
  using namespace py::literals;
  py::enum_<Case>(module, "StandardCase")
      .value("GROOVED_BAR_TENSION", Case::kGroovedBarTension)
      .value("GROOVED_BAR_BENDING", Case::kGroovedBarBending)
      .value("GROOVED_BAR_TORSION", Case::kGroovedBarTorsion)
      .value("NOTCHED_PLATE_TENSION", Case::kNotchedPlateTension)
      .value("NOTCHED_PLATE_BENDING", Case::kNotchedPlateBending)
      .value("SHOULDERED_BAR_TENSION", Case::kShoulderedBarTension)
      .value("SHOULDERED_BAR_BENDING", Case::kShoulderedBarBending)
      .value("SHOULDERED_BAR_TORSION", Case::kShoulderedBarTorsion)
      .value("SHOULDERED_PLATE_TENSION", Case::kShoulderedPlateTension)
      .value("SHOULDERED_PLATE_BENDING", Case::kShoulderedPlateBending);
  py::enum_<Formula>(module, "ClosedForm")
      .value("NODA", Formula::kNoda)
      .value("NEUBER", Formula::kNeuber)
      .value("DIN743", Formula::kDin743)
      .value("PETERSON", Formula::kPeterson);
  py::enum_<Sensitivity>(module, "Sensitivity")
      .value("NEUBER", Sensitivity::kNeuber)
      .value("PETERSON", Sensitivity::kPeterson)
      .value("HARRIS", Sensitivity::kHarris)
      .value("SIEBEL_STIELER", Sensitivity::kSiebelStieler)
      .value("ISHIBASHI", Sensitivity::kIshibashi)
      .value("KISHIDA", Sensitivity::kKishida)
      .value("JSME", Sensitivity::kJsme);
  module.def("closed_form_kernel", &closed_form);
  module.def("fitted_kernel", &fitted, "coefficients"_a, "growth"_a, "axes"_a, py::kw_only(), "angle_pole"_a,
             "depth"_a, "radius"_a, "most_angle"_a, "nu"_a, "is_gradient"_a, "shallow_slope"_a,
             "deep_slope"_a, "nominal_slope"_a, "slopes"_a, "angle_slopes"_a);
  module.def("notch_factor_kernel", &notch_factor);
  module.def("life_kernel", &life, "linear"_a, "quadratic"_a, py::kw_only(), "is_over_strength"_a,
             "kf_on_mean"_a, "is_shear"_a);
  module.def("peak_stress_kernel", [](double factor, int power) {
    return Kernel{4, [=](const Block& block) { return kernels().peak_stresses(factor, power, block); }};
  });
  module.def("crack_kernel", [](CrackFormula formula, CrackLoad load) {
    return Kernel{6, [=](const Block& block) { return kernels().crack_intensities(formula, load, block); }};
  });
  module.def("quick_log2", [](double x) { return kernels().table_log2(x); });
  module.attr("SHAPE_CHECK") = Kernel{4, [](const Block& block) { return kernels().check_shapes(block); }};
}

}  // namespace stressraiser
