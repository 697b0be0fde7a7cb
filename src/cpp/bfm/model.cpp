#include "bfm/model.hpp"

#include "bfm/cuts.hpp"

namespace stressraiser {
namespace {

constexpr double kStandIn = 2e4;  // how much larger than its holes the stand-in for an infinite body is

Physics physics_of(bool round, Load load) {
  if (!round) return load == Load::kAntiPlane ? Physics::kAntiPlane : Physics::kPlane;
  if (load == Load::kTension) return Physics::kRingTension;
  return load == Load::kBending ? Physics::kRingBending : Physics::kRingTorsion;
}

// An end this many half-widths from the last feature changes the peak stress by under 1e-7. In torsion a
// disturbance dies away as exp(-5.1 x / radius), about twice as fast as under the other loads.
double end_distance(Load load) { return load == Load::kTorsion ? 2 : 4; }

Loop stand_in(Point centre, double size, bool round) {
  const Point low{centre.x - size, round ? 0 : centre.y - size}, high{centre.x + size, centre.y + size};
  const Point corners[] = {{low.x, high.y}, low, {high.x, low.y}, high};
  Loop loop;
  for (int i = 0; i < 4; ++i)
    loop.push_back({Curve::line(corners[i], corners[(i + 1) % 4]), Kind::kLine, -1, i, round && i == 1});
  return loop;
}

Section section_of(const Curve& end, bool round) {
  return Section::between(std::min(end.start.y, end.end.y), std::max(end.start.y, end.end.y), round);
}

// Puts each end at the same distance from the features, and returns the x of their middle.
double lengthen(std::vector<Loop>& loops, std::array<int, 2> ends, bool round, Load load) {
  Loop& outline = loops[0];
  const int count = static_cast<int>(outline.size());
  Box features;
  for (const Loop& loop : loops) {
    for (int i = 0; i < static_cast<int>(loop.size()); ++i) {
      const auto is_end = [&](int j) {
        return &loop == &outline && (j % count == ends[0] || j % count == ends[1]);
      };
      if (is_end(i) || is_end(i + count - 1)) continue;
      features.add(loop[i].curve.start);
      if (!is_end(i + 1)) features.add(loop[i].curve.box());
    }
  }
  if (features.size().x < 0)
    features.add((outline[ends[0]].curve.middle + outline[ends[1]].curve.middle) * 0.5);
  for (const int side : {0, 1}) {
    Curve &before = outline[(ends[side] + count - 1) % count].curve,
          &after = outline[(ends[side] + 1) % count].curve;
    Curve& end = outline[ends[side]].curve;
    const double distance = end_distance(load) * section_of(end, round).reach;
    const double x = side ? features.high.x + distance : features.low.x - distance;
    end = Curve::line({x, end.start.y}, {x, end.end.y});
    before = Curve::line(before.start, end.start), after = Curve::line(end.end, after.end);
  }
  return features.centre().x;
}

// Leaves out the axis, links the rest, and numbers the concave arcs.
std::vector<Segment> linked_segments(const std::vector<Loop>& loops, std::array<int, 2>& ends) {
  std::vector<Segment> segments;
  const std::array<int, 2> positions = ends;
  int notches = 0;
  for (const Loop& loop : loops) {
    const int first = static_cast<int>(segments.size()), count = static_cast<int>(loop.size());
    for (int i = 0; i < count; ++i) {
      if (loop[i].on_axis) continue;
      const int index = static_cast<int>(segments.size());
      for (const int side : {0, 1}) ends[side] = first == 0 && i == positions[side] ? index : ends[side];
      segments.push_back({loop[i].curve, Support::kFree});
      if (!loop[(i + 1) % count].on_axis) segments.back().next = i + 1 < count ? index + 1 : first;
      if (loop[i].curve.concave()) segments.back().notch = ++notches;
    }
  }
  return segments;
}

void number_features(std::vector<Segment>& segments) {
  for (Segment& segment : segments) segment.feature = segment.notch;
  for (const Segment& segment : segments) {
    if (!segment.notch || segment.next < 0 || !segments[segment.next].notch) continue;
    const Point in = segment.curve.velocity_at(1), out = segments[segment.next].curve.velocity_at(-1);
    const int kept = segment.feature, merged = segments[segment.next].feature;
    if (in.dot(out) < 0.999 * in.length() * out.length()) continue;
    for (Segment& other : segments) other.feature = other.feature == merged ? kept : other.feature;
  }
}

// Tractions are constant + slope (y - axis), in the drawing's units. A plate is pulled along the centre line
// of its wider end.
void load_ends(std::vector<Segment>& segments, std::array<int, 2> ends, bool round, Load load, double nominal,
               double axis) {
  const Section sections[] = {section_of(segments[ends[0]].curve, round),
                              section_of(segments[ends[1]].curve, round)};
  const double line_of_action = sections[sections[1].area >= sections[0].area].centre;
  for (const int side : {0, 1}) {
    const Section& section = sections[side];
    const double resultant = (side ? 1 : -1) / nominal;
    const bool pulled = load == Load::kTension || load == Load::kAntiPlane;
    const double lever = load == Load::kTension ? line_of_action - section.centre : !pulled;
    Segment& end = segments[ends[side]];
    end.support = Support::kLoaded;
    end.slope = resultant * lever / (section.inertia * (load == Load::kTorsion ? 2 : 1));
    end.constant = (pulled ? resultant / section.area : 0) - end.slope * (section.centre - axis);
  }
}

// Where the smallest panels will lie, and so where coordinates must keep their digits.
Point finest_place(const std::vector<Segment>& segments) {
  const auto size = [](const Segment& s) { return std::pair(s.notch == 0, s.curve.velocity.length()); };
  return std::min_element(segments.begin(), segments.end(),
                          [&](const Segment& a, const Segment& b) { return size(a) < size(b); })
      ->curve.end;
}

int segment_ending_at(const std::vector<Segment>& segments, Point tip) {
  for (int s = 0; s < static_cast<int>(segments.size()); ++s) {
    if ((segments[s].curve.end - tip).length() == 0) return s;
  }
  throw std::invalid_argument("the tip is no vertex of the outline");
}

// The least gap between panels shows as a false stress on the small ones beside it.
void close_gaps(std::vector<Segment>& segments) {
  for (Segment& segment : segments) {
    if (segment.next < 0) continue;
    Point &end = segment.curve.end, &start = segments[segment.next].curve.start;
    end = start = segment.support == Support::kMirror ? end : start;
  }
  for (Segment& segment : segments) segment.curve = segment.curve.through_its_ends();
}

}  // namespace

Model::Model(const Outline& outline, Load load, const ModelOptions& options)
    : physics(physics_of(outline.round, load)), unbounded(options.feature || !outline.bounded()) {
  const bool round = outline.round;
  std::vector<Loop> loops = outline.loops;
  std::array<int, 2> ends = outline.ends;
  origin = {outline.box.centre().x, round ? 0 : outline.box.centre().y};
  double nominal;
  if (outline.bounded()) {
    Sections sections(loops, round);
    const Section net = sections.most_stressed(load, outline.watched.low.x, outline.watched.high.x);
    nominal = options.nominal.value_or(net.nominal(load));
    scale = options.feature.value_or(options.tip && !unbounded ? options.tip->y - net.centre : net.reach);
    beam_stress = [sections = std::move(sections), box = outline.box, load, nominal](double x) {
      const double sliver = 1e-9 * box.size().x;
      return sections.at(std::clamp(x, box.low.x + sliver, box.high.x - sliver)).nominal(load) / nominal;
    };
    if (options.lengthen) origin.x = lengthen(loops, ends, round, load);
  } else {
    scale = std::max(outline.box.size().x / 2, outline.box.high.y - origin.y);
    loops.insert(loops.begin(), stand_in(origin, kStandIn * scale, round));
    ends = {0, 2};
    nominal = section_of(loops[0][0].curve, round).nominal(load);
  }

  Boundary boundary(linked_segments(loops, ends));
  number_features(boundary.segments);
  for (Segment& segment : boundary.segments)
    segment.is_watched = outline.watched.reaches({segment.curve.middle, segment.curve.middle}, 0);
  load_ends(boundary.segments, ends, round, load, nominal, origin.y);
  const auto is_mirror = [&](Direction direction) {
    const double low = outline.watched.low[direction], high = outline.watched.high[direction];
    const bool is_centred =
        std::isinf(low) || std::abs(low + high - 2 * origin[direction]) <= 1e-6 * (high - low);
    return is_centred && boundary.is_symmetric({direction, origin[direction]});
  };
  // An infinite body's mirrors would need more panels than they save.
  x_mirror = options.may_mirror_x && outline.bounded() && (!options.tip || options.tip->x == origin.x) &&
             is_mirror(kX);
  y_mirror = options.may_mirror_y && outline.bounded() && !round && is_mirror(kY);
  odd_in_y = y_mirror && load == Load::kBending;
  if (y_mirror) boundary.halve({kY, origin.y}, load == Load::kTension ? 0b10 : odd_in_y);
  if (x_mirror) boundary.halve({kX, origin.x}, 0b1);
  if (options.tip) {
    flanks = {segment_ending_at(boundary.segments, *options.tip)};
    if (!x_mirror) {
      flanks.push_back(boundary.segments[flanks[0]].next);
      cut_in_two(boundary, round ? 0 : -HUGE_VAL, flanks[0], {0, -1});
    }
  } else {
    distortion = boundary.absorb_slivers();
  }

  segments = std::move(boundary.segments);
  const Point focus = options.tip ? *options.tip : finest_place(segments);
  if (!x_mirror) origin.x = focus.x;
  axis = (origin.y - focus.y) * (1 / scale);
  for (Segment& segment : segments) {
    segment.curve = segment.curve.mapped({origin.x, focus.y}, scale);
    segment.slope *= scale;
  }
  close_gaps(segments);
  if (outline.bounded() && options.lengthen)
    drawn_ends = {(outline.box.low.x - origin.x) / scale, (outline.box.high.x - origin.x) / scale};
}

Problem Model::problem(double nu) const {
  double size = 0;
  for (const Segment& segment : segments) size = std::max(size, segment.curve.start.length());
  return {{physics, nu, std::log(20 * size), axis}, segments, unbounded, pressure, crack_depth};
}

double Model::ligament(Point mouth, Point heading) const {
  return free_path(segments, is_ring(physics) ? axis : -HUGE_VAL, {mouth.x, mouth.y + axis}, heading);
}

Model Model::cracked(Point mouth, Point heading, double depth, const std::vector<double>& on_flanks) const {
  Model model = *this;
  Boundary boundary(segments);
  model.flanks =
      open_crack(boundary, is_ring(physics) ? axis : -HUGE_VAL, {mouth.x, mouth.y + axis}, heading, depth);
  model.segments = std::move(boundary.segments);
  const Segment& flank = model.segments[model.flanks[0]];
  const Point tip = flank.curve.velocity.dot(heading) > 0 ? flank.curve.end : flank.curve.start;
  for (Segment& segment : model.segments) {
    segment.curve = segment.curve.mapped(tip, 1);
    if (!on_flanks.empty()) segment.constant = segment.slope = 0;
  }
  close_gaps(model.segments);
  for (const int s : model.flanks) model.segments[s].pressed = !on_flanks.empty();
  model.origin = origin + Point{tip.x, 0} * scale, model.axis -= tip.y;
  model.pressure = on_flanks, model.crack_depth = depth;
  return model;
}

}  // namespace stressraiser
