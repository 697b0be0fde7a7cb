#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace stressraiser {

namespace py = pybind11;
using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

void bind_kernel(py::module_& module);
void bind_formulas(py::module_& module);
void bind_random(py::module_& module);
void bind_crack(py::module_& module);
void bind_solver(py::module_& module);

}  // namespace stressraiser
