#include <memory>

#include "bindings/kernel.hpp"
#include "formulas/fitted.hpp"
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

using Span = std::pair<double, double>;

// `axes` holds the start and step of each axis. See FittedTable for the rest.
Kernel fitted(const Doubles& coefficients, const Doubles& growth,
              const std::array<std::array<double, 2>, 4>& axes, double angle_pole, Span depth, Span radius,
              double most_angle, Span nu, bool is_gradient, double shallow_slope, double deep_slope,
              double nominal_slope) {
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
  const FittedTable table{bicubic ? cells->data()->powers : wide->data(),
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
  return {5, [cells, wide, narrow, exponents, table](const Block& block) {
            return kernels().fitted_values(table, block);
          }};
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
      .value("HARRIS", Sensitivity::kHarris);
  module.def("closed_form_kernel", &closed_form);
  module.def("fitted_kernel", &fitted, "coefficients"_a, "growth"_a, "axes"_a, py::kw_only(), "angle_pole"_a,
             "depth"_a, "radius"_a, "most_angle"_a, "nu"_a, "is_gradient"_a, "shallow_slope"_a,
             "deep_slope"_a, "nominal_slope"_a);
  module.def("notch_factor_kernel", [](Sensitivity model) {
    return Kernel{4, [=](const Block& block) { return kernels().notch_factors(model, block); }};
  });
  module.def("crack_kernel", [](CrackFormula formula, CrackLoad load) {
    return Kernel{6, [=](const Block& block) { return kernels().crack_intensities(formula, load, block); }};
  });
  module.def("quick_log2", [](double x) { return kernels().table_log2(x); });
  module.attr("SHAPE_CHECK") = Kernel{4, [](const Block& block) { return kernels().check_shapes(block); }};
}

}  // namespace stressraiser
