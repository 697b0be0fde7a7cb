#include "outline/checks.hpp"

#include <cstdio>

#include "outline/sections.hpp"

namespace stressraiser {
namespace {

constexpr double kKink = 1e-6;  // radians; a re-entrant kink this slight moves Kt by under 1e-5

std::string text(double value, int digits) {
  char buffer[32];
  std::snprintf(buffer, sizeof buffer, "%.*g", digits, value + 0.0);
  return buffer;
}
std::string text(Point p) { return "(" + text(p.x, 8) + ", " + text(p.y, 8) + ")"; }

double distance_to_chord(Point p, const Curve& curve) {
  return Curve::line(curve.start, curve.end).project(p).distance;
}

double distance_of_chords(const Curve& a, const Curve& b) {
  const auto straddles = [](const Curve& one, const Curve& other) {
    const Point along = one.end - one.start;
    return (along.cross(other.start - one.start) < 0) != (along.cross(other.end - one.start) < 0);
  };
  Box first, second;  // chords in one line can seem to straddle each other by rounding
  first.add(a.start), first.add(a.end), second.add(b.start), second.add(b.end);
  if (straddles(a, b) && straddles(b, a) && first.reaches(second, 0)) return 0;
  return std::min({distance_to_chord(a.start, b), distance_to_chord(a.end, b), distance_to_chord(b.start, a),
                   distance_to_chord(b.end, a)});
}

// No point of a curve is further than this from its chord.
double bulge(const Curve& curve) { return (curve.middle - (curve.start + curve.end) * 0.5).length(); }

// Whether `a`, which ends where `b` starts, lies in other directions from there than `b` does.
bool part_ways(const Curve& a, const Curve& b) {
  const auto angle = [](Point from, Point to) { return std::abs(std::atan2(from.cross(to), from.dot(to))); };
  const double spread = angle(a.end - a.start, a.velocity_at(1)) + angle(b.end - b.start, b.velocity_at(-1));
  return angle(a.start - a.end, b.end - b.start) > spread + 1e-9;
}

// Halves the curves until their chords tell. Ends that neighbours share do not count as touching.
bool touch(const Curve& a, const Curve& b, bool a_then_b, bool b_then_a, double gap) {
  const bool flat = std::max(bulge(a), bulge(b)) <= gap / 2;
  if (a.turn < 1 && b.turn < 1) {
    if (a_then_b != b_then_a && (a_then_b ? part_ways(a, b) : part_ways(b, a))) return false;
    if (distance_of_chords(a, b) > bulge(a) + bulge(b) + gap) return false;
    if (flat) return true;
  }
  if (b.turn >= 1 ? a.turn < b.turn : a.turn < 1 && bulge(a) < bulge(b))
    return touch(b, a, b_then_a, a_then_b, gap);
  return touch(a.part(-1, 0), b, false, b_then_a, gap) || touch(a.part(0, 1), b, a_then_b, false, gap);
}

}  // namespace

void check_closed(const Loop& loop, double gap) {
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Edge &edge = loop[i], &after = loop[(i + 1) % loop.size()];
    if ((edge.curve.end - after.curve.start).length() > gap) {
      throw OutlineError(edge, "leaves the loop open: it ends at " + text(edge.curve.end) + ", but segment " +
                                   std::to_string(after.position) + " starts at " + text(after.curve.start));
    }
    if (edge.curve.velocity.length() < gap)
      throw OutlineError(edge, "is too short to matter beside the rest: leave it out");
  }
}

void check_above_axis(const Edge& edge, double gap) {
  const std::vector<Curve> parts = edge.curve.monotonic_parts(kY);
  for (const Curve& part : parts) {
    if (part.start.y < -gap || part.end.y < -gap || (&part != &parts[0] && part.start.y <= gap))
      throw OutlineError(edge, "crosses the axis: a round part is drawn in y >= 0");
  }
}

void check_no_crossing(const std::vector<Loop>& loops, double gap) {
  struct Entry {
    const Edge *edge, *next;
    Box box;
  };
  std::vector<Entry> entries;
  for (const Loop& loop : loops) {
    for (std::size_t i = 0; i < loop.size(); ++i) {
      if (!loop[i].on_axis) entries.push_back({&loop[i], &loop[(i + 1) % loop.size()], loop[i].curve.box()});
    }
  }
  for (auto a = entries.begin(); a != entries.end(); ++a) {
    for (auto b = a + 1; b != entries.end(); ++b) {
      if (a->box.reaches(b->box, gap) &&
          touch(a->edge->curve, b->edge->curve, a->next == b->edge, b->next == a->edge, gap))
        throw OutlineError(*a->edge, "crosses or touches " + name_of(*b->edge));
    }
  }
}

void check_corners(const Loop& loop) {
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Edge &edge = loop[i], &after = loop[(i + 1) % loop.size()];
    if (edge.on_axis && after.on_axis) continue;
    Point in = edge.curve.velocity_at(1), out = after.curve.velocity_at(-1);
    // On the axis a surface meets its own mirror image.
    if (edge.on_axis) in = {-out.x, out.y};
    if (after.on_axis) out = {-in.x, in.y};
    const double turn = std::atan2(in.cross(out), in.dot(out));
    if (turn >= -kKink && turn <= M_PI - kKink) continue;
    throw OutlineError(edge,
                       "meets segment " + std::to_string(after.position) +
                           " in a sharp re-entrant corner of " + text(std::abs(turn) * 180 / M_PI, 3) +
                           " degrees at " + text(edge.curve.end) +
                           ", where stress is infinite: round it with a tangent arc (Profile.polygon "
                           "does), or use stressraiser.corner.solve",
                       Fault::kSharpCorner);
  }
}

void check_nesting(const std::vector<Loop>& loops) {
  for (std::size_t j = 0; j < loops.size() && loops.size() > 1; ++j) {
    const Sections around({loops[j]}, false);
    const bool is_outline = loops[j][0].hole < 0;
    for (const Loop& hole : loops) {
      if (&hole == &loops[j] || hole[0].hole < 0) continue;
      const Edge& edge = *std::min_element(
          hole.begin(), hole.end(), [](const Edge& a, const Edge& b) { return a.on_axis < b.on_axis; });
      if (around.encloses(edge.curve.at(0.123)) !=
          is_outline)  // not the middle, which often lines up with a vertex
        throw OutlineError(edge, is_outline ? "lies outside the outline" : "lies inside another hole");
    }
  }
}

}  // namespace stressraiser
