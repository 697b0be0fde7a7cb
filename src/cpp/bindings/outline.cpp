#include "bindings/outline.hpp"

#include <pybind11/complex.h>

#include "outline/sections.hpp"

namespace stressraiser {
namespace {

Curve ellipse(Point centre, double a, double b, double first, double last, double rotation) {
  constexpr double kDegree = M_PI / 180;
  const double middle = (first + last) / 2 * kDegree, half = (last - first) / 2 * kDegree;
  const Point along{std::cos(rotation * kDegree), std::sin(rotation * kDegree)}, across{-along.y, along.x};
  const Point spoke = along * (a * std::cos(middle)) + across * (b * std::sin(middle));
  const Point tangent = across * (b * std::cos(middle)) - along * (a * std::sin(middle));
  return Curve::arc(centre + spoke, tangent * half, spoke * (-half * half), std::abs(half));
}

Kind kind_of(const py::tuple& segment) {
  return segment.size() == 4 ? Kind::kLine : segment.size() == 5 ? Kind::kArc : Kind::kEllipticalArc;
}

std::vector<Loop> to_loops(const py::list& drawn, bool bounded) {
  std::vector<Loop> loops;
  for (const py::handle segments : drawn) {
    const int hole = static_cast<int>(loops.size()) - bounded;
    Loop& loop = loops.emplace_back();
    for (const py::handle item : segments) {
      const auto segment = item.cast<py::tuple>();
      loop.push_back({to_curve(segment), kind_of(segment), hole, static_cast<int>(loop.size())});
    }
    if (loop.empty()) throw py::value_error("a loop is empty");
  }
  if (loops.empty()) throw py::value_error("there is no loop");
  return loops;
}

Outline make_outline(const py::list& drawn, bool bounded, bool round, bool check) {
  try {
    return Outline(to_loops(drawn, bounded), round, check);
  } catch (const OutlineError& error) {
    const py::object kind = py::module_::import("stressraiser._core").attr("OutlineError");
    const py::object raised = kind(error.what());
    raised.attr("fault") = error.fault;
    raised.attr("position") = error.position;
    PyErr_SetObject(kind.ptr(), raised.ptr());
    throw py::error_already_set();
  }
}

}  // namespace

Curve to_curve(const py::tuple& segment) {
  const auto at = [&](int i) { return segment[i].cast<double>(); };
  const Point first{at(0), at(1)};
  if (kind_of(segment) == Kind::kLine) return Curve::line(first, {at(2), at(3)});
  if (kind_of(segment) == Kind::kArc) return Curve::circular(first, {at(2), at(3)}, at(4));
  return ellipse(first, at(2), at(3), at(4), at(5), at(6));
}

void bind_outline(py::module_& module) {
  py::enum_<Fault>(module, "Fault")
      .value("SHARP_CORNER", Fault::kSharpCorner)
      .value("UNFIT_END", Fault::kUnfitEnd)
      .value("OTHER", Fault::kOther);
  py::exception<OutlineError>(module, "OutlineError", PyExc_ValueError);
  PYBIND11_NUMPY_DTYPE(Section, area, centre, inertia, reach, lowest);
  // The loops have the body on their left, and need not make an Outline.
  module.def("sections", [](const py::list& loops, bool round, const Doubles& x) {
    const Sections sections(to_loops(loops, true), round);
    py::array_t<Section> found(x.size());
    for (py::ssize_t i = 0; i < x.size(); ++i) found.mutable_data()[i] = sections.at(x.data()[i]);
    return found;
  });
  py::class_<Outline>(module, "Outline")
      .def(py::init(&make_outline))
      .def("watch",
           [](Outline& outline, std::complex<double> low, std::complex<double> high) {
             outline.watched = {{low.real(), low.imag()}, {high.real(), high.imag()}};
           })
      .def_property_readonly("watched_span",
                             [](const Outline& o) { return std::pair(o.watched.low.x, o.watched.high.x); })
      .def("nominal_between",
           [](const Outline& outline, Load load, const Doubles& spans) {
             const Sections sections(outline.loops, outline.round);
             return tabulate<2>(spans.size() / 2, [&](py::ssize_t i) {
               const double first = spans.data()[2 * i], last = spans.data()[2 * i + 1];
               const Section net =
                   first < last ? sections.most_stressed(load, first, last) : sections.at(first);
               return std::array<double, 2>{net.nominal(load), net.reach};
             });
           })
      .def("nominal", [](const Outline& outline, Load load, std::optional<double> x) {
        const Sections sections(outline.loops, outline.round);
        if (!x)
          return sections.most_stressed(load, outline.watched.low.x, outline.watched.high.x).nominal(load);
        const double step = 1e-11 * outline.box.size().y;  // on a step, the more stressed side counts
        return std::max(sections.at(*x - step).nominal(load), sections.at(*x + step).nominal(load));
      });
  py::enum_<Load>(module, "Load")
      .value("TENSION", Load::kTension)
      .value("BENDING", Load::kBending)
      .value("TORSION", Load::kTorsion)
      .value("ANTIPLANE", Load::kAntiPlane);
  module.def("points_along", [](const py::tuple& segment, int count) {
    const Curve curve = to_curve(segment);
    return tabulate<2>(count, [&](py::ssize_t i) {
      const Point point = curve.at(2.0 * i / (count - 1) - 1);
      return std::array<double, 2>{point.x, point.y};
    });
  });
}

}  // namespace stressraiser
