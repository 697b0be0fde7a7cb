#include "outline/outline.hpp"

#include "outline/checks.hpp"

namespace stressraiser {
namespace {

constexpr double kGap = 1e-9;  // of the drawing's size: nearer points count as one

double twice_the_area(const Loop& loop) {
  double sum = 0;
  const Point origin = loop[0].curve.start;
  for (const Edge& edge : loop) {
    const Curve& c = edge.curve;
    const double bulge = c.turn < 1e-3 ? 4.0 / 3 : (2 * c.turn - std::sin(2 * c.turn)) / std::pow(c.turn, 3);
    sum += (c.start - origin).cross(c.end - origin) + bulge * c.velocity.cross(c.acceleration);
  }
  return sum;
}

void put_body_on_left(Loop& loop) {
  if ((twice_the_area(loop) < 0) == (loop[0].hole >= 0)) return;
  std::reverse(loop.begin(), loop.end());
  for (Edge& edge : loop) edge.curve = edge.curve.reversed();
}

// The position of the one vertical line, between two horizontal ones, that lies at x.
int end_at(const Loop& loop, double x, double gap, const std::string& side) {
  const int count = static_cast<int>(loop.size());
  const auto distance = [&](int i) {
    const Curve& c = loop[i].curve;
    return std::abs(c.start.x - x) + std::abs(c.middle.x - x) + std::abs(c.end.x - x);
  };
  const auto horizontal = [&](int i) {
    const Curve& c = loop[i % count].curve;
    return c.straight() && std::abs(c.end.y - c.start.y) <= gap;
  };
  int nearest = 0;
  for (int i = 1; i < count; ++i) nearest = distance(i) < distance(nearest) ? i : nearest;
  int found = 0;
  for (int i = 0; i < count; ++i) found += distance(i) <= 3 * gap;
  if (found == 1 && horizontal(nearest + count - 1) && horizontal(nearest + 1)) return nearest;
  throw OutlineError(loop[nearest],
                     "is at the " + side +
                         " end, which carries the load and must be one vertical Line between two "
                         "horizontal ones",
                     Fault::kUnfitEnd);
}

}  // namespace

std::string name_of(const Edge& edge) {
  constexpr const char* kKinds[] = {"Line", "Arc", "EllipticalArc"};
  const std::string owner = edge.hole < 0 ? "the outline" : "hole " + std::to_string(edge.hole);
  return "segment " + std::to_string(edge.position) + " of " + owner + " (" +
         kKinds[static_cast<int>(edge.kind)] + ")";
}

OutlineError::OutlineError(const Edge& edge, const std::string& words, Fault kind)
    : std::invalid_argument(name_of(edge) + " " + words), position(edge.position), fault(kind) {}

Outline::Outline(std::vector<Loop> drawn, bool is_round, bool check)
    : loops(std::move(drawn)), round(is_round) {
  for (const Loop& loop : loops) {
    for (const Edge& edge : loop) box.add(edge.curve.box());
  }
  // A named shape is exact, and its sizes may be further apart than a drawing's gap allows.
  const double gap = check ? kGap * std::max(box.size().x, box.size().y) : 0;
  for (Loop& loop : loops) {
    if (check) check_closed(loop, gap);
    for (Edge& edge : loop) {
      const Curve& c = edge.curve;
      edge.on_axis = round && std::max({std::abs(c.start.y), std::abs(c.middle.y), std::abs(c.end.y)}) <= gap;
      if (check && round && !edge.on_axis) check_above_axis(edge, gap);
    }
    put_body_on_left(loop);
  }
  if (check) {
    check_no_crossing(loops, gap);
    for (const Loop& loop : loops) check_corners(loop);
    check_nesting(loops);
  }
  if (!bounded()) return;
  const double slack = check ? kGap * box.size().x : 0;
  ends = {end_at(loops[0], box.low.x, slack, "left"), end_at(loops[0], box.high.x, slack, "right")};
}

}  // namespace stressraiser
