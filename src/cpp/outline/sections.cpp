#include "outline/sections.hpp"

namespace stressraiser {
namespace {

// The integrals of 1, y, y^2 and y^3 across the material, with y measured from `base`.
class Moments {
 public:
  explicit Moments(bool round) : round_(round) {}

  void add_edge(double y, double sign) {
    if (top_ == -HUGE_VAL && !round_) base_ = y;  // a plate far from y = 0 would lose its digits
    top_ = std::max(top_, y);
    bottom_ = std::min(bottom_, y);
    double power = sign;
    for (int n = 0; n < 4; ++n) sums_[n] += (power *= y - base_) / (n + 1);
  }

  Section section() const {
    if (!(sums_[0] > 0)) return {};
    if (round_) return {2 * M_PI * sums_[1], 0, M_PI * sums_[3], top_, bottom_};
    const double centre = sums_[1] / sums_[0];
    return {sums_[0], base_ + centre, sums_[2] - centre * sums_[1], top_ - base_ - centre, bottom_};
  }

 private:
  bool round_;
  double sums_[4] = {}, base_ = 0, top_ = -HUGE_VAL, bottom_ = HUGE_VAL;
};

}  // namespace

Section Section::between(double low, double high, bool round) {
  Moments moments(round);
  moments.add_edge(low, -1), moments.add_edge(high, 1);
  return moments.section();
}

double Section::nominal(Load load) const {
  if (area <= 0) return 0;
  if (load == Load::kBending) return reach / inertia;
  return load == Load::kTorsion ? reach / (2 * inertia) : 1 / area;
}

Sections::Sections(const std::vector<Loop>& loops, bool round) : round_(round) {
  for (const Loop& loop : loops) {
    const std::size_t first = strands_.size();
    for (const Edge& edge : loop) {
      for (const Curve& part : edge.curve.monotonic_parts(kX)) strands_.push_back(part);
    }
    // No section may slip through a gap that rounding left.
    for (std::size_t i = first; i < strands_.size(); ++i)
      strands_[i].end = strands_[i + 1 < strands_.size() ? i + 1 : first].start;
  }
}

template <class Visit>
void Sections::cross(double x, const Visit& visit) const {
  for (const Curve& strand : strands_) {
    if ((strand.start.x <= x) == (strand.end.x <= x)) continue;
    const double t = strand.velocity.x == 0 ? 0 : std::clamp(strand.crossing(kX, x), -1.0, 1.0);
    visit(strand.at(t).y, strand.end.x < strand.start.x ? 1.0 : -1.0);
  }
}

Section Sections::at(double x) const {
  Moments moments(round_);
  cross(x, [&](double y, double sign) { moments.add_edge(y, sign); });
  return moments.section();
}

bool Sections::encloses(Point point) const {
  double winding = 0;
  cross(point.x, [&](double y, double sign) { winding += y > point.y ? sign : 0; });
  return winding != 0;
}

Section Sections::most_stressed_between(double low, double high, Load load) const {
  const auto section = [&](double share) {
    return at(std::min(low + share * (high - low), std::nextafter(high, low)));
  };
  const bool uniform = std::none_of(strands_.begin(), strands_.end(), [&](const Curve& c) {
    return (c.start.x <= low) != (c.end.x <= low) && !(c.straight() && c.start.y == c.end.y);
  });
  if (uniform) return section(0.5);

  // The samples next to the ends tell whether the stress still rises there.
  constexpr double kShares[] = {0, 1e-4, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1 - 1e-4, 1};
  constexpr int kLast = std::size(kShares) - 1;
  Section best;
  int index = 0;
  for (int i = 0; i <= kLast; ++i) {
    if (const Section here = section(kShares[i]); here.nominal(load) > best.nominal(load))
      best = here, index = i;
  }
  if (index == 0 || index == kLast) return best;
  double left = kShares[index - 1], middle = kShares[index], right = kShares[index + 1];
  while (right - left > 1e-6) {  // golden section
    const double trial = middle + 0.382 * (right - middle > middle - left ? right - middle : left - middle);
    if (const Section here = section(trial); here.nominal(load) > best.nominal(load)) {
      (trial > middle ? left : right) = middle;
      best = here, middle = trial;
    } else {
      (trial > middle ? right : left) = trial;
    }
  }
  return best;
}

Section Sections::most_stressed(Load load, double first, double last) const {
  std::vector<double> stations;
  for (const Curve& strand : strands_) {
    for (const Curve& part : strand.monotonic_parts(kY)) stations.push_back(part.start.x);
  }
  std::sort(stations.begin(), stations.end());
  Section best;
  for (std::size_t i = 0; i + 1 < stations.size(); ++i) {
    const double low = std::max(stations[i], first), high = std::min(stations[i + 1], last);
    if (high - low <= 1e-12 * std::abs(low + high)) continue;  // between vertices that rounding parted
    const Section here = most_stressed_between(low, high, load);
    if (here.nominal(load) > best.nominal(load)) best = here;
  }
  return best;
}

}  // namespace stressraiser
