#include <memory>

#include "bindings/kernel.hpp"
#include "formulas/fitted.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

Kernel closed_form(int formula, int which) {
  if (formula < 0 || formula > 3 || which < 0 || which > 8) throw py::value_error("no such formula");
  return {5, [=](const Block& block) {
            return kernels().closed_form_kt(static_cast<Formula>(formula), static_cast<Case>(which), block);
          }};
}

// `axes` holds the start and step of each axis; `limits` and `slopes` are in the order of FittedTable.
Kernel fitted(const Doubles& coefficients, const Doubles& growth, const std::array<std::array<double, 2>, 4>& axes,
              double angle_pole, const std::array<double, 5>& limits, bool is_gradient, const std::array<double, 3>& slopes) {
  if (coefficients.ndim() != 4) throw py::value_error("a table has four axes");
  SplineAxis spline[4];
  for (int k = 0; k < 4; ++k) {
    spline[k] = {axes[k][0], axes[k][1], static_cast<int>(coefficients.shape(k))};
    if (spline[k].size < 4 && (k < 2 || spline[k].size != 1)) throw py::value_error("a table's axis is too short");
  }
  if (spline[3].size > 4 || growth.size() != spline[2].size) throw py::value_error("a table's axes do not agree");

  // Rows that start on a cache line load faster.
  const auto storage = std::make_shared<std::vector<double>>(coefficients.size() + growth.size() + 8);
  void* start = storage->data();
  std::size_t room = storage->size() * sizeof(double);
  auto* first = static_cast<double*>(std::align(64, sizeof(double), start, room));
  double* after = std::copy_n(coefficients.data(), coefficients.size(), first);
  std::copy_n(growth.data(), growth.size(), after);
  const FittedTable table{first,     spline[0], spline[1],   spline[2], spline[3], angle_pole, limits[0], limits[1],
                          limits[2], limits[3], limits[4], is_gradient, slopes[0], slopes[1], slopes[2],  after};
  return {5, [storage, table](const Block& block) { return kernels().fitted_values(table, block); }};
}

}  // namespace

void bind_formulas(py::module_& module) {
  module.def("closed_form_kernel", &closed_form);
  module.def("fitted_kernel", &fitted);
  module.def("notch_factor_kernel", [](int model) {
    return Kernel{4, [=](const Block& block) { return kernels().notch_factors(static_cast<Sensitivity>(model), block); }};
  });
  module.def("crack_kernel", [](int formula, int load) {
    return Kernel{6, [=](const Block& block) {
      return kernels().crack_intensities(static_cast<CrackFormula>(formula), static_cast<CrackLoad>(load), block);
    }};
  });
  module.def("quick_log2", [](double x) { return kernels().table_log2(x); });
  module.attr("SHAPE_CHECK") = Kernel{4, [](const Block& block) { return kernels().check_shapes(block); }};
}

}  // namespace stressraiser
