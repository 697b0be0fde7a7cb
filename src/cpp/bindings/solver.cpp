#include <pybind11/complex.h>

#include <algorithm>

#include "bfm/interior.hpp"
#include "bfm/model.hpp"
#include "bfm/notch_goal.hpp"
#include "bfm/tip_goal.hpp"
#include "bindings/outline.hpp"
#include "quadrature/rules.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

using Integers = py::array_t<int, py::array::c_style | py::array::forcecast>;

using Complex = std::complex<double>;

Point to_point(Complex number) { return {number.real(), number.imag()}; }

std::vector<Point> to_points(const Doubles& array, double axis) {
  std::vector<Point> points(array.size() / 2);
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = {array.data()[2 * i], array.data()[2 * i + 1] + axis};
  return points;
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

// A solve, with what is needed to read it.
struct Solved {
  Result result;
  SurfaceModel surface;
  std::array<double, 2> drawn_ends;
};

Solved solve(const Model& model, double nu, double thickness_ratio, double tolerance, double rivalry,
             std::optional<Recipe> recipe) {
  const Problem problem = model.problem(nu);
  const SurfaceModel surface{problem.material, thickness_ratio, model.odd_in_y};
  std::array<double, 2> ends = model.drawn_ends;
  if (model.x_mirror) ends[1] = std::min(ends[1], -ends[0]);
  return {solve_for_peak(problem, surface, {tolerance, rivalry, recipe}), surface, ends};
}

// With a mirror in y, it is on the side where the stress is tensile.
std::array<double, 8> peak_row(int notch, const Peak& peak, const Field& field, const SurfaceModel& surface,
                               bool is_mirrored) {
  const Panel& panel = field.mesh[peak.panel];
  const Series& series = field.densities[peak.panel].displacement;
  const Point place = panel.curve.at(peak.t), velocity = panel.curve.velocity_at(peak.t);
  const double side = is_mirrored && surface.stress(panel, series, peak.t).along < 0 ? -1 : 1;
  return {double(notch),
          peak.value,
          std::abs(surface.relative_gradient(panel, series, peak.t)),
          panel.curve.concave() ? -1 / panel.curve.curvature_at(peak.t) : HUGE_VAL,
          place.x,
          side * (place.y - surface.material.axis),
          -velocity.y / velocity.length(),
          side * velocity.x / velocity.length()};
}

// The highest comes first.
Doubles notch_table(const Solved& solved) {
  const Result& result = solved.result;
  std::vector<std::pair<int, Peak>> notches(result.notches.begin(), result.notches.end());
  std::stable_sort(notches.begin(), notches.end(), [](const auto& a, const auto& b) {
    // A peak where an arc meets a line belongs to the arc.
    const auto rank = [](const auto& notch) { return notch.second.value * (notch.first < 2 ? 1 - 1e-9 : 1); };
    return rank(a) > rank(b);
  });
  return tabulate<8>(notches.size(), [&](py::ssize_t i) {
    return peak_row(notches[i].first, notches[i].second, result.field, solved.surface,
                    solved.surface.either_sign);
  });
}

struct Surveyed {
  Survey survey;
  SurfaceModel surface;
  std::array<double, 2> span;
};

// In a plate a notch counts with either sign, since bending closes those on one side. So does one of a
// verdict.
Surveyed survey(const Model& model, double nu, double tolerance, std::array<double, 2> span,
                bool whole_surface) {
  const Problem problem = model.problem(nu);
  const bool is_pulled = whole_surface && model.physics == Physics::kRingTension;
  const SurfaceModel surface{problem.material, 0, model.physics == Physics::kPlane || is_pulled};
  BeamStress beam;
  if (whole_surface && model.beam_stress)
    beam = [&](double x) { return model.beam_stress(model.origin.x + model.scale * x); };
  return {survey_notches(problem, surface, tolerance, span, beam), surface, span};
}

Doubles surface_table(const Surveyed& surveyed, const Doubles& points) {
  const std::vector<SurfaceStress> stresses = surface_stresses(
      surveyed.survey.field, surveyed.surface, to_points(points, surveyed.surface.material.axis));
  return tabulate<3>(stresses.size(), [&](py::ssize_t i) {
    return std::array{stresses[i].along, stresses[i].hoop, stresses[i].shear};
  });
}

std::array<Complex, 2> notch_box(const Surveyed& surveyed, int feature) {
  const auto [low, high] = box_of_notch(surveyed.survey.field.problem, feature);
  const double axis = surveyed.surface.material.axis;
  return {Complex(low.x, low.y - axis), Complex(high.x, high.y - axis)};
}

// With y = 0 on the axis.
std::vector<Segment> segments_of(const Model& model) {
  std::vector<Segment> segments = model.segments;
  for (Segment& segment : segments) {
    for (Point* point : {&segment.curve.start, &segment.curve.middle, &segment.curve.end})
      point->y -= model.axis;
  }
  return segments;
}

void bind_segment(py::module_& module) {
  py::enum_<Support>(module, "Support")
      .value("FREE", Support::kFree)
      .value("LOADED", Support::kLoaded)
      .value("MIRROR", Support::kMirror)
      .value("JOINED", Support::kJoined);
  const auto of_curve = [](Point Curve::* member) {
    return [member](const Segment& s) { return Complex((s.curve.*member).x, (s.curve.*member).y); };
  };
  py::class_<Segment>(module, "ModelSegment")
      .def_property_readonly("start", of_curve(&Curve::start))
      .def_property_readonly("middle", of_curve(&Curve::middle))
      .def_property_readonly("end", of_curve(&Curve::end))
      .def_property_readonly("velocity", of_curve(&Curve::velocity))
      .def_property_readonly("acceleration", of_curve(&Curve::acceleration))
      .def_property_readonly("turn", [](const Segment& s) { return s.curve.turn; })
      .def_property_readonly("is_concave", [](const Segment& s) { return s.curve.concave(); })
      .def_readonly("support", &Segment::support)
      .def_readonly("held", &Segment::held)
      .def_readonly("constant", &Segment::constant)
      .def_readonly("slope", &Segment::slope)
      .def_readonly("next", &Segment::next);
}

// The doublet and force influences of one panel, as [kind, source component, term, target component, target].
Doubles influence(Physics physics, double nu, const py::tuple& segment, int terms, const Doubles& array) {
  if (terms < 1 || terms > kMostTerms) throw py::value_error("too many or too few terms");
  const std::vector<Point> points = to_points(array, 0);
  const int size = components(physics), count = static_cast<int>(points.size());
  Doubles out(std::vector<int>{2, size, terms, size, count});
  kernels().panel_influence({{physics, nu, 0, 0},
                             30,
                             to_curve(segment),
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
  py::enum_<Physics>(module, "Physics")
      .value("PLANE", Physics::kPlane)
      .value("ANTI_PLANE", Physics::kAntiPlane)
      .value("RING_TENSION", Physics::kRingTension)
      .value("RING_BENDING", Physics::kRingBending)
      .value("RING_TORSION", Physics::kRingTorsion)
      .def_property_readonly("is_ring", [](Physics physics) { return is_ring(physics); })
      .def_property_readonly("is_scalar", [](Physics physics) { return components(physics) == 1; });
  bind_segment(module);
  module.def("panel_influence", &influence);
  module.def("usual_recipe", &usual_recipe);

  py::class_<Field>(module, "Field")
      .def_property_readonly("unknowns", [](const Field& f) { return count_unknowns(f.problem, f.mesh); })
      .def("panels", &panel_table)
      .def("boundary", &boundary_values)
      .def("displacement", &displacement)
      .def("nearest", &nearest)
      .def("enriched", &enriched, without_gil);

  py::class_<Solved>(module, "Result")
      .def_property_readonly("field", [](const Solved& s) -> const Field& { return s.result.field; })
      .def_property_readonly("kt", [](const Solved& s) { return s.result.peak.value; })
      .def_property_readonly("kt_von_mises", [](const Solved& s) { return s.result.von_mises_peak.value; })
      .def_property_readonly("error", [](const Solved& s) { return s.result.error; })
      .def(
          "sharpened",
          [](const Solved& s) { return Solved{sharpened(s.result, s.surface), s.surface, s.drawn_ends}; },
          without_gil)
      .def("notches", &notch_table)
      .def("disturbance_at_drawn_ends",
           [](const Solved& s) { return disturbance_beyond(s.result.field, s.surface, s.drawn_ends); })
      .def_property_readonly("sizes", [](const Solved& s) { return s.result.sizes; })
      .def_property_readonly("seconds", [](const Solved& s) {
        const Timing& t = s.result.timing;
        return std::tuple(t.assembly - t.near_quadrature, t.near_quadrature, t.factorisation);
      });

  py::class_<Surveyed>(module, "Survey")
      .def_property_readonly("field", [](const Surveyed& s) -> const Field& { return s.survey.field; })
      .def_property_readonly("error", [](const Surveyed& s) { return s.survey.error; })
      .def_property_readonly("sizes", [](const Surveyed& s) { return s.survey.sizes; })
      .def("stresses", &surface_table)
      .def("box", &notch_box)
      .def(
          "sharpened",
          [](const Surveyed& s) {
            return Surveyed{sharpened(s.survey, s.surface, s.span), s.surface, s.span};
          },
          without_gil)
      .def("notches", [](const Surveyed& s) {
        auto notch = s.survey.peaks.begin();
        return tabulate<8>(s.survey.peaks.size(), [&](py::ssize_t) {
          const auto& [feature, peak] = *notch++;
          return peak_row(feature, peak, s.survey.field, s.surface, false);
        });
      });

  py::class_<Model>(module, "Model")
      .def(py::init([](const Outline& outline, Load load, bool lengthen, std::optional<double> nominal,
                       std::optional<double> feature, std::optional<double> tip_height, bool may_mirror_x,
                       bool may_mirror_y) {
        std::optional<Point> tip;
        if (tip_height) tip = Point{0, *tip_height};
        return Model(outline, load, {lengthen, nominal, feature, tip, may_mirror_x, may_mirror_y});
      }))
      .def_property_readonly("origin", [](const Model& m) { return std::complex(m.origin.x, m.origin.y); })
      .def_readonly("physics", &Model::physics)
      .def_readonly("scale", &Model::scale)
      .def_readonly("distortion", &Model::distortion)
      .def_readonly("x_mirror", &Model::x_mirror)
      .def_readonly("y_mirror", &Model::y_mirror)
      .def_readonly("flanks", &Model::flanks)
      .def("segments", &segments_of)
      .def_property_readonly("recipe_index", [](const Model& m) { return recipe_index(m.problem(0)); })
      .def("solve", &solve, without_gil)
      .def("survey", &survey, without_gil)
      .def("ligament", [](const Model& model, Complex mouth,
                          Complex heading) { return model.ligament(to_point(mouth), to_point(heading)); })
      .def("cracked",
           [](const Model& model, Complex mouth, Complex heading, double depth,
              const std::vector<double>& pressure) {
             return model.cracked(to_point(mouth), to_point(heading), depth, pressure);
           })
      .def(
          "solve_tip",
          [](const Model& model, double nu, const std::vector<Probe>& probes,
             const std::vector<Probe>& checks, double tolerance) {
            if (model.flanks.empty()) throw py::value_error("the model has no tip");
            const TipResult result =
                solve_for_tip(model.problem(nu), model.flanks, probes, checks, tolerance);
            return std::tuple(result.values, result.checks, result.error);
          },
          without_gil);

  py::enum_<Motion>(module, "Motion")
      .value("ACROSS", Motion::kAcross)
      .value("ALONG", Motion::kAlong)
      .value("OUT_OF_PLANE", Motion::kOutOfPlane);
  py::class_<Probe>(module, "Probe")
      .def(py::init([](Motion motion, double near, double far, double scale, std::vector<double> opposed,
                       std::vector<double> common) {
        if (opposed.empty()) throw py::value_error("a probe needs a power to read");
        return Probe{motion, near, far, scale, opposed, common};
      }));
}

}  // namespace stressraiser
