#include <algorithm>

#include "bindings/bindings.hpp"
#include "crack/body.hpp"
#include "linalg/square_matrix.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

using SplineRow = std::tuple<int, std::vector<double>, std::array<int, 2>, std::vector<double>>;
using PatchRow = std::tuple<int, double, double, int, double, double, std::array<SplineRow, 2>>;
using FaceRow = std::tuple<double, double, bool, double, int, int>;

Spline make_spline(const SplineRow& row) {
  const Spline spline = std::apply([](auto... fields) { return Spline{fields...}; }, row);
  if (spline.degree < 2 || spline.degree > kMostSplineDegree || spline.degree % 2 ||
      spline.functions() <= spline.degree || spline.size() < spline.degree / 2 ||
      spline.size() != static_cast<int>(spline.nodes.size()))
    throw py::value_error("no such spline");
  return spline;
}

CrackedBody make_body(const std::vector<PatchRow>& patches, const FaceRow& face, double nu,
                      double log_accuracy) {
  CrackedBody body{
      {}, std::apply([](auto... fields) { return CrackFace{fields...}; }, face), nu, log_accuracy};
  if (body.face.degree < 1 || body.face.degree > kMostCrackDegree) throw py::value_error("no such degree");
  for (const auto& [flat, level, outward, axis, centre, side, splines] : patches) {
    body.patches.push_back(
        {flat, level, outward, axis, centre, side, {make_spline(splines[0]), make_spline(splines[1])}});
  }
  return body;
}

// Runs `fill(points, count, table)` on a table of zeros, without the GIL.
template <class Fill>
Doubles rows_at(const Doubles& points, py::ssize_t rows_each, py::ssize_t width, const Fill& fill) {
  const py::ssize_t count = points.size() / 3;
  Doubles table({rows_each * count, width});
  double* data = table.mutable_data();
  const auto* places = reinterpret_cast<const Point3*>(points.data());
  {
    const py::gil_scoped_release released;
    std::fill_n(data, rows_each * count * width, 0.0);
    fill(places, static_cast<int>(count), data);
  }
  return table;
}

// Solves for each row of `right_sides` with one factorisation.
Doubles solve_dense(const Doubles& matrix, const Doubles& right_sides) {
  const py::ssize_t size = matrix.shape(0), count = right_sides.shape(0);
  if (matrix.size() != size * size || right_sides.size() != count * size)
    throw py::value_error("the shapes do not agree");
  Doubles solutions({count, size});
  double* out = solutions.mutable_data();
  const double *entries = matrix.data(), *sides = right_sides.data();
  {
    const py::gil_scoped_release released;
    SquareMatrix factors(static_cast<int>(size));
    for (py::ssize_t block = 0; block < size; block += 16) {
      for (int j = 0; j < size; ++j) {
        for (py::ssize_t i = block; i < std::min(block + 16, size); ++i)
          factors.column(j)[i] = entries[i * size + j];
      }
    }
    factors.factor();
    for (py::ssize_t k = 0; k < count; ++k) {
      std::copy_n(factors.solve({sides + k * size, sides + (k + 1) * size}).begin(), size, out + k * size);
    }
  }
  return solutions;
}

}  // namespace

void bind_crack(py::module_& module) {
  module.def("solve_dense", &solve_dense);
  py::class_<CrackedBody>(module, "CrackedBody")
      .def(py::init(&make_body))
      .def_property_readonly("unknowns", &CrackedBody::unknowns)
      .def_property_readonly("front_end", [](const CrackedBody& body) { return body.face.end(); })
      .def("nodes",
           [](const CrackedBody& body) {
             Doubles nodes({body.surface_unknowns() / 3, 3});
             kernels().patch_nodes(body, reinterpret_cast<Point3*>(nodes.mutable_data()));
             return nodes;
           })
      .def("face_points",
           [](const CrackedBody& body, int order) {
             if (order < 1 || order > 64) throw py::value_error("no such order");
             Doubles rows({order * order, 3});
             kernels().face_points(body.face, order, rows.mutable_data());
             return rows;
           })
      .def("polynomials",
           [](const CrackedBody& body, const Doubles& points) {
             return rows_at(points, 1, body.face.terms(),
                            [&](auto... rest) { kernels().face_polynomials(body.face, rest...); });
           })
      .def("surface_rows",
           [](const CrackedBody& body, const Doubles& nodes, int first) {
             if (first < 0 || 3 * first + nodes.size() > body.surface_unknowns())
               throw py::value_error("no such nodes");
             return rows_at(nodes, 3, body.unknowns(), [&](const Point3* places, int count, double* rows) {
               kernels().surface_rows(body, places, count, first, rows);
             });
           })
      .def("face_rows", [](const CrackedBody& body, const Doubles& points) {
        return rows_at(points, 1, body.unknowns(), [&](auto... rest) {
          kernels().face_rows(body, rest...);
          kernels().finite_part_rows(body, rest...);
        });
      });
}

}  // namespace stressraiser
