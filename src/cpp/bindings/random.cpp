#include <cmath>
#include <memory>

#include "bindings/kernel.hpp"
#include "random/normals.hpp"
#include "random/quantiles.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

py::object normals(std::uint64_t key, std::uint64_t first, py::ssize_t size, double mean, double deviation,
                   bool exponential) {
  if (first % kNormalGroup != 0 || size < 0)
    throw py::value_error("a run of variates must start on a whole group");
  Doubles out((size + kNormalGroup - 1) / kNormalGroup * kNormalGroup);
  double* data = out.mutable_data();
  const std::size_t padded = out.size();
  {
    const py::gil_scoped_release released;
    kernels().random_normals({key, mean, deviation, exponential}, first, data, padded);
  }
  return out[py::slice(0, size, 1)];
}

Kernel quantile_kernel(const Doubles& cells, double first, double width, std::array<double, 2> support) {
  if (cells.ndim() != 2 || cells.shape(1) != 4) throw py::value_error("each cell needs four coefficients");
  const auto table =
      std::make_shared<QuantileTable>(QuantileTable{first, 1 / width, support[0], support[1], {}});
  table->cells.assign(cells.shape(0) + 2, {{NAN, NAN, NAN, NAN}});
  for (py::ssize_t k = 0; k < cells.shape(0); ++k) std::copy_n(cells.data(k), 4, table->cells[k + 1].powers);
  return {1, [table](const Block& block) { return kernels().tabled_quantiles(*table, block); }};
}

}  // namespace

void bind_random(py::module_& module) {
  module.def("normals", &normals);
  module.def("quantile_kernel", &quantile_kernel);
}

}  // namespace stressraiser
