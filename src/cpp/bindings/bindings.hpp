#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace stressraiser {

namespace py = pybind11;
using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

// A row of `Width` numbers for each item.
template <int Width, class Row>
Doubles tabulate(py::ssize_t count, const Row& row) {
  Doubles table({count, py::ssize_t{Width}});
  for (py::ssize_t i = 0; i < count; ++i)
    std::copy_n(std::array<double, Width>(row(i)).begin(), Width, table.mutable_data(i));
  return table;
}

void bind_kernel(py::module_& module);
void bind_small_calls(py::module_& module);
void bind_compiled(py::module_& module);
void bind_formulas(py::module_& module);
void bind_random(py::module_& module);
void bind_crack(py::module_& module);
void bind_growth(py::module_& module);
void bind_outline(py::module_& module);
void bind_surrogate(py::module_& module);
void bind_solid(py::module_& module);
void bind_solver(py::module_& module);
void bind_verdict(py::module_& module);

}  // namespace stressraiser
