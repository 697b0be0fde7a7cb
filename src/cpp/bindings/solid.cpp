#include "bindings/solid.hpp"

#include "linalg/square_matrix.hpp"
#include "simd/dispatch.hpp"
#include "solid/surface_stress.hpp"

namespace stressraiser {
namespace {

// The splines, the points at their nodes, and whether the patch is cut into the plain bar.
using PatchRow = std::tuple<std::array<SplineRow, 2>, Doubles, bool>;

const Point3* as_points(const Doubles& numbers, int count) {
  if (numbers.size() != 3 * count) throw py::value_error("the shapes do not agree");
  return reinterpret_cast<const Point3*>(numbers.data());
}

Solid make_solid(const std::vector<PatchRow>& patches, unsigned mirrors, unsigned odd, double nu,
                 double log_accuracy, const std::vector<std::array<double, 4>>& loads) {
  if (loads.size() > kMostLoads) throw py::value_error("too many loads");
  Solid solid{{}, mirrors, odd, nu, log_accuracy};
  for (const auto& [tension, bending, torsion, sideways] : loads)
    solid.loads.push_back({tension, bending, torsion, sideways});
  for (const auto& [splines, points, is_cut] : patches) {
    Patch& patch = solid.patches.emplace_back(Patch{make_splines(splines), {}, {}, is_cut});
    patch.pass_through(as_points(points, patch.size()));
  }
  return solid;
}

// The columns after the square are right sides. Their solutions are rows.
Doubles solve_dense(const Doubles& rows) {
  const py::ssize_t size = rows.shape(0), width = rows.shape(1), count = width - size;
  if (count < 0) throw py::value_error("the shapes do not agree");
  Doubles solutions({count, size});
  double* out = solutions.mutable_data();
  const double* entries = rows.data();
  {
    const py::gil_scoped_release released;
    SquareMatrix factors(static_cast<int>(size));
    for (py::ssize_t block = 0; block < size; block += 16) {
      for (int j = 0; j < size; ++j) {
        for (py::ssize_t i = block; i < std::min(block + 16, size); ++i)
          factors.column(j)[i] = entries[i * width + j];
      }
    }
    factors.factor();
    for (py::ssize_t k = 0; k < count; ++k) {
      std::vector<double> side(size);
      for (py::ssize_t i = 0; i < size; ++i) side[i] = entries[i * width + size + k];
      std::copy_n(factors.solve(side).begin(), size, out + k * size);
    }
  }
  return solutions;
}

}  // namespace

void bind_solid(py::module_& module) {
  module.def("solve_dense", &solve_dense);
  py::class_<SurfaceStress>(module, "SurfaceStress")
      .def("at",
           [](const SurfaceStress& stress, const Doubles& first, const Doubles& second) {
             if (first.size() != second.size()) throw py::value_error("the shapes do not agree");
             return tabulate<14>(first.size(), [&](py::ssize_t i) {
               const auto [p, n, s, mean, radius] = stress.at(first.data()[i], second.data()[i]);
               return std::array{p[0], p[1], p[2], n[0], n[1], n[2], s[0],
                                 s[1], s[2], s[3], s[4], s[5], mean, radius};
             });
           })
      .def("gradient_at", &SurfaceStress::gradient_at)
      .def("peak", [](const SurfaceStress& stress, bool of_von_mises, double low, double high) {
        const Peak peak = stress.peak(of_von_mises, low, high);
        return std::tuple(peak.value, peak.first, peak.second);
      });
  py::class_<Solid>(module, "Solid")
      .def(py::init(&make_solid))
      .def("with_accuracy",
           [](Solid solid, double log_accuracy) { return solid.log_accuracy = log_accuracy, solid; })
      .def("rows",
           [](const Solid& solid, const Doubles& targets, int first_node) {
             if (3 * first_node + targets.size() > solid.surface_unknowns() && first_node >= 0)
               throw py::value_error("no such nodes");
             return rows_at(targets, 3, solid.surface_unknowns() + solid.loads.size() + (first_node < 0),
                            [&](const Point3* places, int count, double* rows) {
                              kernels().solid_rows(solid, places, count, first_node, rows);
                            });
           })
      .def(
          "stress",
          [](const Solid& solid, int patch, int load, const Doubles& solution) {
            return SurfaceStress(solid, patch, load, as_points(solution, solid.surface_unknowns() / 3));
          },
          py::keep_alive<0, 1>());
}

}  // namespace stressraiser
