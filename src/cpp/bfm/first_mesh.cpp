#include "bfm/first_mesh.hpp"

#include "bfm/first_mesh_table.hpp"

namespace stressraiser {
namespace {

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

int recipe_index(const Problem& problem) {
  const auto& segments = problem.segments;
  const bool has_root = std::any_of(segments.begin(), segments.end(), [&](const Segment& s) {
    return s.next >= 0 && (is_root(s, segments[s.next]) || is_root(segments[s.next], s));
  });
  return 2 * (components(problem.material.physics) - 1) + has_root;
}

const Recipe& usual_recipe(int index) { return kRecipes.at(index); }

Mesh first_mesh_for_peak(const Problem& problem, double tolerance, const Recipe& recipe) {
  const double more_digits = std::clamp(-std::log10(tolerance), 3.0, 8.0) - 4;
  const Grading grading{4,
                        recipe[kCornerFraction] * std::pow(0.4, more_digits),
                        recipe[kGrowth],
                        {},
                        recipe[kSquareCorner],
                        recipe[kObtuseCorner],
                        recipe[kRootFraction]};
  Mesh mesh = split_at_feet(make_mesh(problem, grading));
  for (Panel& panel : mesh) {
    double remoteness = 1e6;  // from the nearest notch, in the panels there
    for (const Panel& other : mesh) {
      if (other.curve.concave())
        remoteness = std::min(remoteness,
                              1 + (other.curve.middle - panel.curve.middle).length() / other.curve.chord());
    }
    const double size = std::log(std::clamp(panel.curve.chord(), 0.01, 10.0));
    const double terms = recipe[role_of(panel, problem, mesh)] +
                         recipe[kPerLogRemoteness] * std::log(remoteness) + recipe[kPerLogSize] * size +
                         more_digits;
    panel.terms = std::clamp(static_cast<int>(std::lround(terms)), 4, kMostTerms - 2);
  }
  return count_unknowns(problem, mesh) > kMostUnknowns ? make_mesh(problem, {5, 0.6, 1.6, {}}) : mesh;
}

}  // namespace stressraiser
