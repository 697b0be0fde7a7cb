#include "bfm/mesh.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace stressraiser {
namespace {

// Splits an arc until its parts turn little and, on an ellipse, run at an even speed.
void append_gentle_parts(const Curve& curve, std::vector<Curve>& parts, int depth = 0) {
  const Point first = curve.velocity_at(-1), last = curve.velocity_at(1);
  const double change = std::max((first - curve.velocity).length(), (last - curve.velocity).length());
  const double slowest = std::min({first.length(), last.length(), curve.velocity.length()});
  if (depth > 24 || (curve.turn < 0.42 && change < 0.42 * slowest)) return parts.push_back(curve);
  append_gentle_parts(curve.part(-1, 0), parts, depth + 1);
  append_gentle_parts(curve.part(0, 1), parts, depth + 1);
}

bool is_rough(const Segment& before, const Segment& after) {
  if (before.support != Support::kFree || after.support != Support::kFree) return false;
  const Point a = before.curve.velocity_at(1), b = after.curve.velocity_at(-1);
  const double bend_before = before.curve.curvature_at(1), bend_after = after.curve.curvature_at(-1);
  return std::abs(a.cross(b)) > 1e-9 * a.dot(b) ||
         std::abs(bend_before - bend_after) > 1e-9 * std::abs(bend_before);
}

// Parameters that cut a curve into panels of the size that the nearest features ask for.
std::vector<double> breaks(const Curve& curve, const std::vector<Feature>& features, double growth) {
  constexpr double kStep = 0.2;
  std::vector<double> marks{-1};
  double count = 0;
  for (double t = -1; t < 1;) {
    const Point place = curve.at(t);
    double size = HUGE_VAL;
    for (const Feature& f : features) size = std::min(size, f.size + growth * (place - f.place).length());
    const double step = std::clamp(kStep * size / curve.velocity_at(t).length(), 1e-15, 2.0);
    count += kStep * std::min(1.0, (1 - t) / step);
    marks.push_back(t += step);
  }
  const int panels = std::max(1, static_cast<int>(std::ceil(count - 0.15)));
  std::vector<double> cuts{-1};
  for (int i = 1; i < panels; ++i) {
    const double position = count * i / panels / kStep;
    const auto mark = static_cast<std::size_t>(position);
    cuts.push_back(marks[mark] + (position - mark) * (marks[mark + 1] - marks[mark]));
  }
  cuts.push_back(1);
  return cuts;
}

}  // namespace

bool is_root(const Segment& arc, const Segment& section) {
  return arc.notch && section.support == Support::kMirror && section.curve.velocity.x == 0;
}

Mesh make_mesh(const Problem& problem, const Grading& grading) {
  const auto& segments = problem.segments;
  const int count = static_cast<int>(segments.size());
  std::vector<std::vector<Curve>> parts(count);
  std::vector<Feature> features = grading.features;
  for (int s = 0; s < count; ++s) {
    append_gentle_parts(segments[s].curve, parts[s]);
    for (const Curve& part : parts[s]) {
      if (!part.straight()) features.push_back({part.middle, part.chord()});
    }
  }
  std::vector<char> rough_start(count), rough_end(count);
  for (int s = 0; s < count; ++s) {
    const int next = segments[s].next;
    // The peak lies at such a root, where both panels end and their series are at their worst.
    if (next >= 0 && is_root(segments[s], segments[next]))
      features.push_back({segments[s].curve.end, grading.root_fraction * parts[s].back().chord()});
    if (next >= 0 && is_root(segments[next], segments[s]))
      features.push_back({segments[next].curve.start, grading.root_fraction * parts[next].front().chord()});
    if (next < 0 || !is_rough(segments[s], segments[next])) continue;
    rough_end[s] = rough_start[next] = true;
    const Curve &before = parts[s].back(), &after = parts[next].front();
    // Little stress reaches a square convex corner; an obtuse one is the roughest kind.
    const Point a = before.velocity_at(1), b = after.velocity_at(-1);
    const bool smooth = std::abs(a.cross(b)) < 1e-6 * a.dot(b);
    const double fraction = grading.corner_fraction * (a.cross(b) > std::abs(a.dot(b)) ? grading.square_corner
                                                       : smooth ? 1
                                                                : grading.obtuse_corner);
    features.push_back({before.end, fraction * std::min(before.chord(), after.chord())});
  }

  Mesh mesh;
  for (int s = 0; s < count; ++s) {
    const std::size_t first = mesh.size();
    if (const int twin = segments[s].twin; twin >= 0 && twin < s) {
      for (std::size_t i = first; i-- > 0;) {
        if (mesh[i].segment == twin)
          mesh.push_back({mesh[i].curve.reversed(), s, mesh[i].terms, false, false});
      }
    } else {
      for (const Curve& part : parts[s]) {
        const std::vector<double> cuts = breaks(part, features, grading.growth);
        for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
          mesh.push_back({part.part(cuts[i], cuts[i + 1]), s, grading.terms, false, false});
        }
      }
    }
    mesh[first].rough_start = rough_start[s];
    mesh.back().rough_end = rough_end[s];
    if (count_unknowns(problem, mesh) > kMostUnknowns) {
      throw std::length_error("the outline needs more than the limit of " + std::to_string(kMostUnknowns) +
                              " unknowns: simplify it, or model one feature at a time");
    }
  }
  return mesh;
}

bool touch(const Curve& a, const Curve& b) {
  return std::min((a.start - b.end).length(), (a.end - b.start).length()) <
         1e-6 * std::min(a.chord(), b.chord());
}

void append_split(const Panel& panel, int terms, Mesh& mesh) {
  const double cut = panel.rough_start == panel.rough_end ? 0 : panel.rough_start ? -0.55 : 0.55;
  mesh.push_back({panel.curve.part(-1, cut), panel.segment, terms, panel.rough_start, false});
  mesh.push_back({panel.curve.part(cut, 1), panel.segment, terms, false, panel.rough_end});
}

}  // namespace stressraiser
