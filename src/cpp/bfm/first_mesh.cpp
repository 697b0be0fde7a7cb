#include "bfm/first_mesh.hpp"

namespace stressraiser {
namespace {

enum Role {
  kAtRoot,
  kAtFoot,
  kOnArc,
  kBesideFoot,
  kBesideArc,
  kAtCorner,
  kOnSurface,
  kBelowRoot,
  kOnMirror,
  kOnEnd
};

// The least work at a tolerance of 1e-4, found by searching over random shapes. `tools/report_error.py`
// checks the outcome on others.
struct Recipe {
  Grading grading;
  std::array<double, kOnEnd + 1> terms;  // by role
  double per_log_remoteness, per_log_size;
};
const Recipe kOneComponent{{4, 0.65, 1.63, {}, 1.31, 0.58, 0.77},
                           {9.42, 7.97, 8.15, 6.5, 7.37, 6.52, 6.66, 8.17, 6.18, 4},
                           0.22,
                           0.03};
const Recipe kSeveralComponents{{4, 0.59, 1.3, {}, 3.12, 0.71, 0.54},
                                {8.24, 6.82, 7.5, 6.25, 6.82, 7.31, 5.4, 8.56, 7.41, 4},
                                0.26,
                                0.18};

// Where a fillet leaves the surface along the load, as a shoulder's does, the peak lies close by.
bool is_at_foot(const Panel& panel) {
  const Point heading = panel.curve.velocity_at(panel.rough_end ? 1 : -1);
  return panel.rough() && panel.curve.concave() && std::abs(heading.y) < 1e-6 * std::abs(heading.x);
}

Mesh split_at_feet(const Mesh& mesh) {
  Mesh finer;
  for (const Panel& panel : mesh) {
    if (is_at_foot(panel)) {
      append_split(panel, panel.terms, finer);
    } else {
      finer.push_back(panel);
    }
  }
  return finer;
}

Role role_of(const Panel& panel, const Problem& problem, const Mesh& mesh) {
  const auto support = [&](const Panel& one) { return problem.segments[one.segment].support; };
  const auto touches = [&](const auto& wanted) {
    return std::any_of(mesh.begin(), mesh.end(),
                       [&](const Panel& other) { return wanted(other) && touch(other.curve, panel.curve); });
  };
  if (support(panel) == Support::kLoaded) return kOnEnd;
  if (panel.curve.concave()) {
    if (touches([&](const Panel& other) { return support(other) == Support::kMirror; })) return kAtRoot;
    return is_at_foot(panel) ? kAtFoot : kOnArc;
  }
  const bool by_arc = touches([](const Panel& other) { return other.curve.concave(); });
  if (support(panel) == Support::kMirror) return by_arc ? kBelowRoot : kOnMirror;
  if (by_arc) return touches(is_at_foot) ? kBesideFoot : kBesideArc;
  return panel.rough() ? kAtCorner : kOnSurface;
}

}  // namespace

Mesh first_mesh_for_peak(const Problem& problem, double tolerance) {
  const double more_digits = std::clamp(-std::log10(tolerance), 3.0, 8.0) - 4;
  Recipe recipe = components(problem.material.physics) == 1 ? kOneComponent : kSeveralComponents;
  recipe.grading.corner_fraction *= std::pow(0.4, more_digits);
  Mesh mesh = split_at_feet(make_mesh(problem, recipe.grading));
  for (Panel& panel : mesh) {
    double remoteness = 1e6;  // from the nearest notch, in the panels there
    for (const Panel& other : mesh) {
      if (other.curve.concave())
        remoteness = std::min(remoteness,
                              1 + (other.curve.middle - panel.curve.middle).length() / other.curve.chord());
    }
    const double size = std::log(std::clamp(panel.curve.chord(), 0.01, 10.0));
    const double terms = recipe.terms[role_of(panel, problem, mesh)] +
                         recipe.per_log_remoteness * std::log(remoteness) + recipe.per_log_size * size +
                         more_digits;
    panel.terms = std::clamp(static_cast<int>(std::lround(terms)), 4, kMostTerms - 2);
  }
  return count_unknowns(problem, mesh) > kMostUnknowns ? make_mesh(problem, {5, 0.6, 1.6, {}}) : mesh;
}

}  // namespace stressraiser
