#include <algorithm>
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

// `parts` is [divided cell, part, power], for the cells whose numbers are `divided`.
Kernel quantile_kernel(const Doubles& cells, const std::vector<int>& divided, const Doubles& parts,
                       double first, double width, std::array<double, 2> support) {
  if (cells.ndim() != 2 || cells.shape(1) != 4 || parts.ndim() != 3 || parts.shape(2) != 4 ||
      parts.shape(1) < 1 || parts.shape(0) != static_cast<py::ssize_t>(divided.size()) ||
      !(support[0] <= support[1]))
    throw py::value_error("each cell needs four coefficients");
  const int each = static_cast<int>(parts.shape(1));
  const auto table =
      std::make_shared<QuantileTable>(QuantileTable{first, 1 / width, support[0], support[1], {}, {}, each});
  table->cells.assign(cells.shape(0) + 2, {{NAN, NAN, NAN, NAN}});
  for (py::ssize_t k = 0; k < cells.shape(0); ++k) {
    if (std::all_of(cells.data(k), cells.data(k) + 4, [](double c) { return std::abs(c) < 1e300; }))
      std::copy_n(cells.data(k), 4, table->cells[k + 1].powers);
  }
  table->parts.resize(divided.size() * each);
  for (std::size_t k = 0; k < table->parts.size(); ++k)
    std::copy_n(parts.data() + 4 * k, 4, table->parts[k].powers);
  for (std::size_t k = 0; k < divided.size(); ++k)
    table->cells.at(divided[k] + 1) = {{NAN, double(k * each), 0, 0}};
  return {1, [table](const Block& block) { return kernels().tabled_quantiles(*table, block); }};
}

}  // namespace

void bind_random(py::module_& module) {
  module.def("normals", &normals);
  module.def("quantile_kernel", &quantile_kernel);
}

}  // namespace stressraiser
