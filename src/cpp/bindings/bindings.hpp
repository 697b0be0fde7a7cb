#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstring>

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

template <class Row>
std::vector<Row> rows_of(const Doubles& table) {
  const std::size_t width = sizeof(Row) / sizeof(double);
  if (table.size() == 0 || table.size() % width) throw py::value_error("a table has the wrong size");
  std::vector<Row> rows(table.size() / width);
  std::memcpy(static_cast<void*>(rows.data()), table.data(), table.nbytes());
  return rows;
}

void bind_kernel(py::module_& module);
void bind_small_calls(py::module_& module);
void bind_compiled(py::module_& module);
void bind_formulas(py::module_& module);
void bind_random(py::module_& module);
void bind_crack(py::module_& module);
void bind_damage(py::module_& module);
void bind_rainflow(py::module_& module);
void bind_growth(py::module_& module);
void bind_outline(py::module_& module);
void bind_surrogate(py::module_& module);
void bind_solid(py::module_& module);
void bind_solver(py::module_& module);
void bind_verdict(py::module_& module);

}  // namespace stressraiser
