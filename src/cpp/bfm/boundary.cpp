#include "bfm/boundary.hpp"

namespace stressraiser {
namespace {

// At least the true distance, and equal to it for a point on or near the curve.
double distance_to(const Curve& curve, Point point) {
  if (curve.straight()) return curve.project(point).distance;
  // The offset from the middle is velocity sin / turn + acceleration (1 - cos) / turn^2.
  const Point offset = point - curve.middle;
  const double scale = curve.turn / curve.velocity.cross(curve.acceleration);
  const double sine = offset.cross(curve.acceleration) * scale;
  const double cosine = 1 - curve.velocity.cross(offset) * scale * curve.turn;
  return (point - curve.at(std::clamp(std::atan2(sine, cosine) / curve.turn, -1.0, 1.0))).length();
}

// The arc with its end moved along the tangent there, by a shear that keeps both tangents.
Curve stretched_to(const Curve& arc, Point end) {
  const Point heading = arc.velocity_at(-1), move = end - arc.end;
  const auto sheared = [&](Point v) {
    return v + move * (heading.cross(v) / heading.cross(arc.end - arc.start));
  };
  return {arc.start,
          end,
          arc.start + sheared(arc.middle - arc.start),
          sheared(arc.velocity),
          sheared(arc.acceleration),
          arc.turn};
}

// The line's length over the arc's, if it runs on from the arc's end; else infinity.
double stretch_over(const Curve& arc, const Curve& line) {
  const Point heading = arc.velocity_at(1);
  const bool tangent = std::abs(heading.cross(line.velocity)) < 1e-4 * heading.dot(line.velocity);
  return arc.concave() && line.straight() && tangent ? line.chord() / arc.chord() : HUGE_VAL;
}

}  // namespace

std::vector<double> crossings(const Curve& curve, Mirror line, double tolerance) {
  std::vector<double> found;
  double from = -1;
  for (const Curve& part : curve.monotonic_parts(line.direction)) {
    const double share = curve.straight() ? 1 : part.turn / curve.turn;
    const auto [low, high] = std::minmax({part.start[line.direction], part.end[line.direction]});
    if (low + tolerance < line.at && line.at < high - tolerance)
      found.push_back(from + share * (1 + part.crossing(line.direction, line.at)));
    from += 2 * share;
  }
  return found;
}

Boundary::Boundary(std::vector<Segment> linked) : segments(std::move(linked)) {
  for (const Segment& segment : segments) shortest_ = std::min(shortest_, segment.curve.velocity.length());
}

// Far too little to move Kt, and yet more than rounding.
double Boundary::tolerance_at(double coordinate) const {
  return 1e-7 * shortest_ + 1e-14 * std::abs(coordinate);
}

bool Boundary::is_symmetric(Mirror mirror) const {
  // By points and not by segments, since the two sides may be divided differently.
  for (const Segment& segment : segments) {
    for (const double t : {-1.0, -0.52, 0.03, 0.47, 1.0}) {
      const Point point = segment.curve.at(t);
      Point image = point;
      image[mirror.direction] = 2 * mirror.at - point[mirror.direction];
      const double tolerance = tolerance_at(point.length() + image.length());
      const auto holds_image = [&](const Segment& other) {
        const Curve& curve = other.curve;
        const double reach = curve.velocity.length() + curve.acceleration.length() + tolerance;
        return (image - curve.middle).length() <= reach &&
               distance_to(curve, image) <= tolerance + 1e-14 * curve.velocity.length();
      };
      if (std::none_of(segments.begin(), segments.end(), holds_image)) return false;
    }
  }
  return true;
}

int Boundary::append(const Segment& segment) {
  segments.push_back(segment);
  return static_cast<int>(segments.size()) - 1;
}

int Boundary::split(int segment, double t) {
  const Curve whole = segments[segment].curve;
  const int second = append(Segment(segments[segment]));
  segments[segment].curve = whole.part(-1, t), segments[segment].next = second;
  segments[second].curve = whole.part(t, 1);
  return second;
}

void Boundary::halve(Mirror mirror, int held) {
  const Direction direction = mirror.direction, along = direction == kX ? kY : kX;
  const double tolerance = tolerance_at(mirror.at);
  for (int s = static_cast<int>(segments.size()); s-- > 0;) {
    const std::vector<double> cuts = crossings(segments[s].curve, mirror, tolerance);
    double end = 1;
    for (auto cut = cuts.rbegin(); cut != cuts.rend(); end = *cut++) split(s, 2 * (*cut + 1) / (end + 1) - 1);
  }

  const double heading = direction == kX ? -1 : 1;  // along the mirror, with the kept side on the left
  std::vector<int> index(segments.size(), -1);
  std::vector<Segment> kept;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const Curve& curve = segments[s].curve;
    const double side = curve.middle[direction] - mirror.at;
    // A crack's faces lie on the mirror itself.
    if (std::abs(side) > tolerance ? side < 0 : curve.velocity[along] * heading < 0) continue;
    index[s] = static_cast<int>(kept.size());
    kept.push_back(segments[s]);
  }
  std::vector<int> exits, entries;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const int next = segments[s].next < 0 ? -1 : index[segments[s].next];
    if (index[s] >= 0) kept[index[s]].next = next;
    if (index[s] >= 0 && next < 0 && segments[s].next >= 0) exits.push_back(index[s]);
    if (index[s] < 0 && next >= 0) entries.push_back(next);
  }
  segments = std::move(kept);

  for (const int exit : exits) {
    Point from = segments[exit].curve.end, to{};  // the axis, unless an entry comes first
    int next = -1;
    for (const int entry : entries) {
      const Point place = segments[entry].curve.start;
      if ((place - from)[along] * heading > 0 && (next < 0 || (place - to)[along] * heading < 0))
        to = place, next = entry;
    }
    from[direction] = to[direction] = mirror.at;
    Segment closing{Curve::line(from, to), Support::kMirror, held};
    closing.next = next;
    const int appended = append(closing);
    segments[exit].next = appended;
  }
}

double Boundary::absorb_slivers() {
  constexpr double kSliver = 4e-5;
  double largest = 0;
  for (int s = static_cast<int>(segments.size()); s-- > 0;) {
    const Segment line = segments[s];
    if (line.support != Support::kFree || !line.curve.straight() || line.next < 0) continue;
    const auto before =
        std::find_if(segments.begin(), segments.end(), [&](const Segment& b) { return b.next == s; });
    if (before == segments.end()) continue;
    Segment& after = segments[line.next];
    // Beside a convex corner there is no stress to swamp.
    const auto bears_stress = [&](const Segment& other) {
      return other.support == Support::kMirror || other.curve.concave();
    };
    if (!bears_stress(*before) || !bears_stress(after)) continue;
    const double forwards = stretch_over(before->curve, line.curve);
    const double backwards = stretch_over(after.curve.reversed(), line.curve.reversed());
    if (std::min(forwards, backwards) > kSliver) continue;
    largest = std::max(largest, std::min(forwards, backwards));
    if (forwards < backwards) {
      before->curve = stretched_to(before->curve, line.curve.end);
    } else {
      after.curve = stretched_to(after.curve.reversed(), line.curve.start).reversed();
    }
    before->next = line.next;
    segments.erase(segments.begin() + s);
    for (Segment& segment : segments) segment.next -= segment.next > s;
  }
  return 5 * largest;
}

}  // namespace stressraiser
