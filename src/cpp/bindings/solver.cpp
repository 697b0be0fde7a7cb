#include <algorithm>

#include "bfm/interior.hpp"
#include "bfm/peak_goal.hpp"
#include "bfm/tip_goal.hpp"
#include "bindings/bindings.hpp"
#include "quadrature/rules.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

// (start, end, 0, 0, 0) of a line, or (middle, velocity, acceleration, turn) of an arc.
using CurveRow = std::array<double, 7>;
// The curve, and then (support, held, constant, slope, region, twin, next).
constexpr std::size_t kSegmentRow = 14;
using Integers = py::array_t<int, py::array::c_style | py::array::forcecast>;

Curve to_curve(const double* c, double axis) {
  if (c[6] == 0) return Curve::line({c[0], c[1] + axis}, {c[2], c[3] + axis});
  return Curve::arc({c[0], c[1] + axis}, {c[2], c[3]}, {c[4], c[5]}, c[6]);
}

// Python measures y from the axis. The solver measures it from `focus`, where its smallest panels keep their
// digits.
Problem make_problem(int physics, double nu, const std::vector<double>& rows, bool unbounded, double focus) {
  Problem problem{{static_cast<Physics>(physics), nu, 0, -focus}, {}, unbounded};
  double size = 0;
  for (std::size_t first = 0; first + kSegmentRow <= rows.size(); first += kSegmentRow) {
    const double* const row = &rows[first];
    problem.segments.push_back({to_curve(row, -focus), static_cast<Support>(row[7]), int(row[8]), row[9],
                                row[10], int(row[11]), int(row[12]), int(row[13])});
    size = std::max(size, problem.segments.back().curve.start.length());
  }
  for (Segment& segment : problem.segments) {  // close the gaps that rounding left
    if (segment.next < 0) continue;
    Curve &curve = segment.curve, &next = problem.segments.at(segment.next).curve;
    if (curve.straight()) {
      curve = Curve::line(curve.start, next.start);
    } else if (next.straight()) {
      next = Curve::line(curve.end, next.end);
    }
  }
  problem.material.log_length = std::log(20 * size);
  return problem;
}

std::vector<Point> to_points(const Doubles& array, double axis) {
  std::vector<Point> points(array.size() / 2);
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = {array.data()[2 * i], array.data()[2 * i + 1] + axis};
  return points;
}

// A row of `Width` numbers for each item.
template <int Width, class Row>
Doubles tabulate(py::ssize_t count, const Row& row) {
  Doubles table({count, py::ssize_t{Width}});
  for (py::ssize_t i = 0; i < count; ++i)
    std::copy_n(std::array<double, Width>(row(i)).begin(), Width, table.mutable_data(i));
  return table;
}

Doubles panel_table(const Field& field) {
  const double axis = field.problem.material.axis;
  return tabulate<9>(field.mesh.size(), [&](py::ssize_t p) {
    const auto& [curve, segment, terms, rough_start, rough_end] = field.mesh[p];
    return std::array<double, 9>{double(segment),    double(terms),        curve.chord(),
                                 curve.start.x,      curve.start.y - axis, curve.end.x,
                                 curve.end.y - axis, double(rough_start),  double(rough_end)};
  });
}

Doubles boundary_values(const Field& field, const Integers& panels, const Doubles& t,
                        double thickness_ratio) {
  if (panels.size() != t.size()) throw py::value_error("one parameter is needed for each panel");
  const SurfaceModel model{field.problem.material, thickness_ratio};
  return tabulate<12>(t.size(), [&](py::ssize_t i) {
    const Panel& panel = field.mesh.at(panels.data()[i]);
    const Series& series = field.densities[panels.data()[i]].displacement;
    const double at = t.data()[i];
    const Point place = panel.curve.at(at), velocity = panel.curve.velocity_at(at);
    const SurfaceStress s = model.stress(panel, series, at);
    double basis[kMostTerms], u[3] = {};
    legendre(at, panel.terms, basis);
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < panel.terms; ++k) u[j] += series[j][k] * basis[k];
    }
    return std::array<double, 12>{place.x,
                                  place.y - model.material.axis,
                                  velocity.x / velocity.length(),
                                  velocity.y / velocity.length(),
                                  s.along,
                                  s.hoop,
                                  s.shear,
                                  model.measure(s, Measure::kPrincipal),
                                  model.measure(s, Measure::kVonMises),
                                  u[0],
                                  u[1],
                                  u[2]};
  });
}

Doubles displacement(const Field& field, const Doubles& array) {
  const std::vector<Point> points = to_points(array, field.problem.material.axis);
  Doubles out(
      {py::ssize_t{components(field.problem.material.physics)}, static_cast<py::ssize_t>(points.size())});
  double* data = out.mutable_data();
  {
    const py::gil_scoped_release released;
    displacement_at(field, points, data);
  }
  return out;
}

Doubles nearest(const Field& field, const Doubles& array) {
  const std::vector<Point> points = to_points(array, field.problem.material.axis);
  return tabulate<3>(points.size(), [&](py::ssize_t i) {
    const auto [panel, foot] = nearest_boundary(field, points[i]);
    return std::array<double, 3>{double(panel), foot.t, foot.distance};
  });
}

// The doublet and force influences of one panel, as [kind, source component, term, target component, target].
Doubles influence(int physics, double nu, const CurveRow& curve, int terms, const Doubles& array) {
  if (terms < 1 || terms > kMostTerms) throw py::value_error("too many or too few terms");
  const std::vector<Point> points = to_points(array, 0);
  const int size = components(static_cast<Physics>(physics)), count = static_cast<int>(points.size());
  Doubles out(std::vector<int>{2, size, terms, size, count});
  kernels().panel_influence({{static_cast<Physics>(physics), nu, 0, 0},
                             30,
                             to_curve(curve.data(), 0),
                             terms,
                             points.data(),
                             count,
                             -1,
                             out.mutable_data(0),
                             out.mutable_data(1),
                             nullptr});
  return out;
}

}  // namespace

void bind_solver(py::module_& module) {
  const auto without_gil = py::call_guard<py::gil_scoped_release>();
  module.def("panel_influence", &influence);

  py::class_<Field>(module, "Field")
      .def_property_readonly("unknowns", [](const Field& f) { return count_unknowns(f.problem, f.mesh); })
      .def("panels", &panel_table)
      .def("boundary", &boundary_values)
      .def("displacement", &displacement)
      .def("nearest", &nearest)
      .def("enriched", &enriched, without_gil);

  py::class_<Result>(module, "Result")
      .def_readonly("field", &Result::field)
      .def_readonly("error", &Result::error)
      .def_readonly("solves", &Result::solves)
      .def_property_readonly("peak",
                             [](const Result& r) { return std::tuple(r.peak.value, r.peak.panel, r.peak.t); })
      .def_property_readonly("von_mises", [](const Result& r) { return r.von_mises_peak.value; })
      .def_property_readonly("seconds", [](const Result& r) {
        return std::tuple(r.timing.assembly - r.timing.near_quadrature, r.timing.near_quadrature,
                          r.timing.factorisation);
      });

  py::class_<Problem>(module, "Problem")
      .def(py::init(&make_problem))
      .def(
          "solve",
          [](const Problem& problem, double thickness_ratio, double tolerance) {
            return solve_for_peak(problem, {problem.material, thickness_ratio}, tolerance);
          },
          without_gil)
      .def(
          "solve_tip",
          [](const Problem& problem, const std::vector<int>& flanks, const std::vector<Probe>& probes,
             const std::vector<Probe>& checks, double tolerance) {
            const TipResult result = solve_for_tip(problem, flanks, probes, checks, tolerance);
            return std::tuple(result.values, result.checks, result.error);
          },
          without_gil);

  py::class_<Probe>(module, "Probe")
      .def(py::init([](int motion, double near, double far, double scale, std::vector<double> opposed,
                       std::vector<double> common) {
        if (opposed.empty()) throw py::value_error("a probe needs a power to read");
        return Probe{static_cast<Motion>(motion), near, far, scale, opposed, common};
      }));
}

}  // namespace stressraiser
