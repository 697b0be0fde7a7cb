#include "bfm/cuts.hpp"

#include <stdexcept>

namespace stressraiser {
namespace {

constexpr double kPi = 3.141592653589793;

struct Hit {
  int segment = -1;  // or the axis
  double t = 0, distance = HUGE_VAL, sine = 1;
};

// The curve as seen from a point, with `heading` along y.
Curve seen_from(const Curve& curve, Point from, Point heading) {
  const auto turned = [&](Point v) { return Point{v.cross(heading), v.dot(heading)}; };
  return {turned(curve.start - from), turned(curve.end - from),   turned(curve.middle - from),
          turned(curve.velocity),     turned(curve.acceleration), curve.turn};
}

// Only a boundary that the ray leaves the body by counts, and so none that it starts on.
Hit cast(const std::vector<Segment>& segments, double axis, Point from, Point heading) {
  Hit hit;
  if (heading.y < 0) hit = {-1, 0, (axis - from.y) / heading.y, -heading.y};
  for (int s = 0; s < static_cast<int>(segments.size()); ++s) {
    const Curve curve = seen_from(segments[s].curve, from, heading);
    const double margin = 1e-10 * curve.velocity.length();
    for (const double t : crossings(curve, {kX, 0}, -margin)) {
      const double distance = curve.at(t).y, sine = -curve.velocity_at(t).x / curve.velocity_at(t).length();
      if (distance > 10 * margin && distance < hit.distance && sine > 1e-9) hit = {s, t, distance, sine};
    }
  }
  return hit;
}

// The mirror along which a crack from this point runs, or -1.
int mirror_along(const std::vector<Segment>& segments, Point mouth, Point heading) {
  for (int s = 0; s < static_cast<int>(segments.size()); ++s) {
    const Curve& curve = segments[s].curve;
    const double gap = ((curve.velocity.dot(heading) > 0 ? curve.start : curve.end) - mouth).length();
    if (segments[s].support == Support::kMirror && gap < 1e-4 * curve.chord() &&
        std::abs(curve.velocity.cross(heading)) < 3e-3 * curve.velocity.length())
      return s;
  }
  return -1;
}

// Which segments are linked to this one.
std::vector<bool> chain_of(const std::vector<Segment>& segments, int first) {
  std::vector<bool> linked(segments.size());
  linked[first] = true;
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t s = 0; s < segments.size(); ++s) {
      const int next = segments[s].next;
      if (next >= 0 && linked[s] != linked[next]) linked[s] = linked[next] = grew = true;
    }
  }
  return linked;
}

// Negative for a hole. A chain that ends on the axis is closed by it.
double area_within(const std::vector<Segment>& segments, const std::vector<bool>& chain, double level) {
  constexpr int kSteps = 32;
  double area = 0;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    for (int k = 0; chain[s] && k < kSteps; ++k) {
      const Point a = segments[s].curve.at(2.0 * k / kSteps - 1),
                  b = segments[s].curve.at(2.0 * (k + 1) / kSteps - 1);
      area += (a.x - b.x) * ((a.y + b.y) / 2 - level);
    }
  }
  return area;
}

bool encloses(const std::vector<Segment>& segments, const std::vector<bool>& chain, Point point) {
  bool inside = false;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    if (!chain[s]) continue;
    for (const double t : crossings(segments[s].curve, {kX, point.x}, 0))
      inside ^= segments[s].curve.at(t).y > point.y;
  }
  return inside;
}

// Returns the segment that ends at the point of the free surface nearest to `mouth`.
int vertex_at(Boundary& boundary, Point mouth, Point heading) {
  int nearest = -1;
  double at = 0, least = HUGE_VAL;
  for (int s = 0; s < static_cast<int>(boundary.segments.size()); ++s) {
    const Curve curve = seen_from(boundary.segments[s].curve, mouth, heading);
    for (const double t : crossings(curve, {kX, 0}, -1e-9 * curve.velocity.length())) {
      if (std::abs(curve.at(t).y) < least) nearest = s, at = t, least = std::abs(curve.at(t).y);
    }
  }
  if (nearest < 0) throw std::invalid_argument("the crack's mouth is not on the outline");
  constexpr double kSliver = 1e-4;
  for (int s = 0; at < kSliver - 1 && s < static_cast<int>(boundary.segments.size()); ++s) {
    if (boundary.segments[s].next == nearest) return s;
  }
  if (at < 1 - kSliver || boundary.segments[nearest].next < 0) boundary.split(nearest, at);
  return nearest;
}

// Roughly the panels that a cut costs: by its length, and by thin wedges and slivers at its ends.
double cost_of(const Hit& hit, double angle, double depth) {
  return std::log(1 + hit.distance / depth) + 2 / std::abs(angle) + 1 / hit.sine -
         std::log(std::max(1 - std::abs(hit.t), 1e-300)) / 2;
}

}  // namespace

double free_path(const std::vector<Segment>& segments, double axis, Point from, Point heading) {
  const int mirror = mirror_along(segments, from, heading);
  return mirror < 0 ? cast(segments, axis, from, heading).distance : segments[mirror].curve.chord();
}

bool cut_in_two(Boundary& boundary, double axis, int segment, Point heading) {
  std::vector<Segment>& segments = boundary.segments;
  const Point tip = segments[segment].curve.end;
  const int leaving = segments[segment].next;
  const Hit hit = cast(segments, axis, tip, heading);
  const int beyond = hit.segment < 0 ? -1 : boundary.split(hit.segment, hit.t);
  const Point foot =
      beyond < 0 ? Point{tip.x + hit.distance * heading.x, axis} : segments[beyond].curve.start;
  const int out = boundary.append({Curve::line(tip, foot), Support::kJoined});
  const int back = boundary.append({Curve::line(foot, tip), Support::kJoined});
  segments[segment].next = out, segments[out].next = beyond, segments[out].twin = back;
  segments[back].next = leaving, segments[back].twin = out;
  if (hit.segment >= 0) segments[hit.segment].next = back;

  std::vector<bool> inner = chain_of(segments, back), outer = chain_of(segments, out);
  if (inner[out]) return false;
  const double level = std::isfinite(axis) ? axis : tip.y;
  const double areas[] = {area_within(segments, inner, level), area_within(segments, outer, level)};
  if (areas[0] < 0 || (areas[1] > 0 && areas[1] < 0.1 * areas[0])) std::swap(inner, outer);
  for (std::size_t s = 0; s < segments.size(); ++s)
    segments[s].region = inner[s] || (!outer[s] && encloses(segments, inner, segments[s].curve.at(0.137)));
  return true;
}

std::vector<int> open_crack(Boundary& boundary, double axis, Point mouth, Point heading, double depth) {
  std::vector<Segment>& segments = boundary.segments;
  if (!(depth > 0 && depth < free_path(segments, axis, mouth, heading)))
    throw std::invalid_argument("the crack is longer than the ligament");
  if (const int mirror = mirror_along(segments, mouth, heading); mirror >= 0) {
    const Curve whole = segments[mirror].curve;
    const bool forwards = whole.velocity.dot(heading) > 0;
    const Point step = whole.velocity * (depth / whole.velocity.length());
    const Point tip = forwards ? whole.start + step : whole.end - step;
    const int second = boundary.split(mirror, 0), flank = forwards ? mirror : second;
    segments[mirror].curve = Curve::line(whole.start, tip),
    segments[second].curve = Curve::line(tip, whole.end);
    segments[flank].support = Support::kFree, segments[flank].held = 0;
    return {flank};
  }
  const int before = vertex_at(boundary, mouth, heading), after = segments[before].next;
  const Point start = segments[before].curve.end, tip = start + heading * depth;
  const int in = boundary.append({Curve::line(start, tip), Support::kFree});
  const int out = boundary.append({Curve::line(tip, start), Support::kFree});
  segments[before].next = in, segments[in].next = out, segments[out].next = after;

  std::vector<Segment> best;
  double least = HUGE_VAL;
  for (const double degrees : {180., 135., 90., 60., 45., 30., 20., 10., 5., 2., 1., 0.3}) {
    for (const double angle : {degrees * kPi / 180, -degrees * kPi / 180}) {  // from the flanks
      const Point direction = heading * -std::cos(angle) + Point{-heading.y, heading.x} * std::sin(angle);
      const double cost = cost_of(cast(segments, axis, tip, direction), angle, depth);
      if (Boundary trial = boundary; cost < least && cut_in_two(trial, axis, in, direction))
        best = std::move(trial.segments), least = cost;
    }
  }
  if (best.empty()) throw std::runtime_error("the crack is too long for the hole that it starts from");
  segments = std::move(best);
  return {in, out};
}

}  // namespace stressraiser
