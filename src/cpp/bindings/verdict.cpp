#include "bindings/bindings.hpp"
#include "simd/dispatch.hpp"
#include "verdict/stress_tree.hpp"

namespace stressraiser {
namespace {

StressTree make_tree(const Doubles& stresses, const Doubles& factors, const Doubles& stations,
                     bool is_round) {
  if (stresses.size() != 2 * factors.size()) throw py::value_error("each point needs its factors");
  return {rows_of<UnitStresses>(stresses), rows_of<Weights>(factors), rows_of<Weights>(stations), is_round};
}

void raise_usage(StressTree& tree, const Criterion& criterion, const Doubles& weights,
                 py::array_t<double, py::array::c_style> usage) {
  if (weights.size() != kWeights * usage.size()) throw py::value_error("each case needs its weights");
  if (usage.size() > 1 << 30) throw py::value_error("too many cases at once");
  LoadCases cases{{}, static_cast<std::size_t>(usage.size()), usage.mutable_data(), nullptr};
  for (int w = 0; w < kWeights; ++w) cases.weights[w] = weights.data() + w * cases.size;
  const py::gil_scoped_release released;
  kernels().raise_usage(tree, criterion, cases);
}

struct Worst {
  double usage;
  int point, station;
  double angle;
};

Worst worst(StressTree& tree, const Criterion& criterion, const Weights& weights) {
  double usage = -1;
  int index = 0;
  LoadCases one{{}, 1, &usage, &index};
  for (int w = 0; w < kWeights; ++w) one.weights[w] = &weights[w];
  kernels().raise_usage(tree, criterion, one);
  const Cell& leaf = tree.cell(index);
  return {usage, tree.point_of(leaf), leaf.stations.first, StressTree::angle_of(leaf.planes.first)};
}

}  // namespace

void bind_verdict(py::module_& module) {
  py::class_<Criterion>(module, "Criterion")
      .def(py::init([](std::array<double, 2> linear, std::array<double, 3> quadratic, bool at_cycle_ends) {
             return Criterion{linear, quadratic, at_cycle_ends};
           }),
           py::arg("linear"), py::arg("quadratic"), py::arg("at_cycle_ends"));
  py::class_<Worst>(module, "Worst")
      .def_readonly("usage", &Worst::usage)
      .def_readonly("point", &Worst::point)
      .def_readonly("station", &Worst::station)
      .def_readonly("angle", &Worst::angle);
  py::class_<StressTree>(module, "StressTree")
      .def(py::init(&make_tree))
      .def("raise_usage", &raise_usage, py::arg("criterion"), py::arg("weights"),
           py::arg("usage").noconvert())
      .def("worst", &worst);
}

}  // namespace stressraiser
