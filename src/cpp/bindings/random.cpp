#include "bindings/bindings.hpp"
#include "random/normals.hpp"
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

}  // namespace

void bind_random(py::module_& module) { module.def("normals", &normals); }

}  // namespace stressraiser
