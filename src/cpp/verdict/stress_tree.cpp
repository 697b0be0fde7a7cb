#include "verdict/stress_tree.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace stressraiser {
namespace {

constexpr int kTension = 0, kBending = 1, kLoads = 3;

struct Bearing {
  double cosine, sine;
};

const std::array<Bearing, kPlanes> kBearings = [] {
  std::array<Bearing, kPlanes> bearings{};
  for (int plane = 0; plane < kPlanes; ++plane)
    bearings[plane] = {std::cos(StressTree::angle_of(plane)), std::sin(StressTree::angle_of(plane))};
  return bearings;
}();

std::array<Range, 2> halves(Range range) {
  const int middle = (range.first + range.last) / 2;
  return {Range{range.first, middle}, Range{middle, range.last}};
}

}  // namespace

// The first half of the planes is the side that bending stretches.
double StressTree::angle_of(int plane) { return 2 * M_PI * (plane - kPlanes / 4) / kPlanes; }

StressTree::StressTree(std::vector<UnitStresses> points, std::vector<Weights> factors,
                       std::vector<Weights> stations, bool is_round)
    : points_(std::move(points)),
      factors_(std::move(factors)),
      stations_(std::move(stations)),
      order_(points_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  const Range planes = is_round ? Range{0, kPlanes} : Range{kPlanes / 4, kPlanes / 4 + 1};
  const Cell root =
      make_cell({0, static_cast<int>(points_.size())}, planes, {0, static_cast<int>(stations_.size())});
  for (int w = 0; w < kWeights; ++w) {
    double largest = 0;
    for (int c = 0; c < 3; ++c) largest = std::max(largest, std::abs(root.centre[w][c]) + root.spread[w][c]);
    importance_[w] = largest > 0 ? 1 / largest : 0;
  }
  cells_.push_back(root);
}

std::vector<int> StressTree::alike_together(const std::array<const double*, kWeights>& weights,
                                            int size) const {
  // A key has three digits: the signs of the six shares, and then two binary places of their sizes.
  constexpr int kDigits = 3, kRadix = 1 << kWeights;
  Weights stresses{};
  for (int w = 0; w < kWeights; ++w) stresses[w] = importance_[w] > 0 ? 1 / importance_[w] : 0;
  std::vector<std::array<unsigned char, kDigits>> keys(size);
  for (int i = 0; i < size; ++i) {
    double largest = 1e-300;
    for (int w = 0; w < kWeights; ++w) largest = std::max(largest, std::abs(weights[w][i]) * stresses[w]);
    const double scale = 3.99 / largest;
    for (int w = 0; w < kWeights; ++w) {
      const double share = std::abs(weights[w][i]) * stresses[w] * scale;
      const int quarters = share < 4 ? static_cast<int>(share) : 0;  // a NaN has none
      // Reversing all amplitudes, or all means, changes nothing.
      const bool opposes_bending = weights[w][i] * weights[w - w % kLoads + kBending][i] < 0;
      keys[i][0] |= (quarters & 1) << w, keys[i][1] |= (quarters >> 1) << w,
          keys[i][2] |= opposes_bending << w;
    }
  }
  std::vector<int> order(size), sorted(size);
  std::iota(order.begin(), order.end(), 0);
  for (int digit = 0; digit < kDigits; ++digit) {
    std::array<int, kRadix + 1> starts{};
    for (const auto& key : keys) ++starts[key[digit] + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const int i : order) sorted[starts[keys[i][digit]]++] = i;
    order.swap(sorted);
  }
  return order;
}

StressTree::Interval StressTree::interval(int point, int weight, int component, Range planes) const {
  const UnitStresses& unit = points_[point];
  const double factor = factors_[point][weight];
  if (weight % kLoads != kBending) {
    const double stress = factor * (weight % kLoads == kTension ? unit.tension : unit.torsion)[component];
    return {stress, stress};
  }
  const double a = factor * unit.bending[component], b = factor * unit.sideways[component];
  const auto crest = [&] { return std::sqrt(a * a + b * b); };
  if (2 * planes.size() > kPlanes) return {-crest(), crest()};
  // Within half a turn a sine wave turns back once at most, and then its slope changes sign.
  const Bearing from = kBearings[planes.first], to = kBearings[planes.last - 1];
  const double start = a * from.cosine + b * from.sine, end = a * to.cosine + b * to.sine;
  const double first_slope = b * from.cosine - a * from.sine, last_slope = b * to.cosine - a * to.sine;
  return {first_slope < 0 && last_slope > 0 ? -crest() : std::min(start, end),
          first_slope > 0 && last_slope < 0 ? crest() : std::max(start, end)};
}

Cell StressTree::make_cell(Range points, Range planes, Range stations) const {
  Cell cell{{}, {}, points, planes, stations, true};
  for (int w = 0; w < kWeights; ++w) {
    double least = HUGE_VAL, most = -HUGE_VAL;
    for (int s = stations.first; s < stations.last; ++s)
      least = std::min(least, stations_[s][w]), most = std::max(most, stations_[s][w]);
    if (least == 0 && most == 0) continue;
    std::array<Interval, 3> all;
    all.fill({HUGE_VAL, -HUGE_VAL});
    for (int k = points.first; k < points.last; ++k) {
      for (int c = 0; c < 3; ++c) {
        const Interval own = interval(order_[k], w, c, planes);
        all[c] = {std::min(all[c].low, own.low), std::max(all[c].high, own.high)};
      }
    }
    for (int c = 0; c < 3; ++c) {
      const auto [low, high] =
          std::minmax({least * all[c].low, least * all[c].high, most * all[c].low, most * all[c].high});
      cell.centre[w][c] = (high + low) / 2;
      cell.spread[w][c] = (high - low) / 2;
      cell.is_leaf = cell.is_leaf && high == low;
    }
  }
  cell.is_leaf = cell.is_leaf || (points.size() == 1 && planes.size() == 1 && stations.size() == 1);
  return cell;
}

double StressTree::size_of(const Cell& cell) const {
  double size = 0;
  for (int w = 0; w < kWeights; ++w)
    size += importance_[w] * (cell.spread[w][0] + cell.spread[w][1] + cell.spread[w][2]);
  return size;
}

// By the stress that differs most among them, half-way between its extremes.
std::array<Range, 2> StressTree::halve_points(const Cell& cell) {
  const int middle_plane = (cell.planes.first + cell.planes.last) / 2;
  const auto stress = [&](int point, int w, int c) {
    return interval(point, w, c, {middle_plane, middle_plane + 1}).low;
  };
  double widest = 0, divide = 0;
  int weight = 0, component = 0;
  for (int w = 0; w < kWeights; ++w) {
    const double scale = importance_[w] * std::abs(stations_[cell.stations.first][w]);
    for (int c = 0; c < 3 && scale > 0; ++c) {
      double low = HUGE_VAL, high = -HUGE_VAL;
      for (int k = cell.points.first; k < cell.points.last; ++k) {
        const double own = stress(order_[k], w, c);
        low = std::min(low, own), high = std::max(high, own);
      }
      if (scale * (high - low) > widest)
        widest = scale * (high - low), divide = (low + high) / 2, weight = w, component = c;
    }
  }
  const int first = static_cast<int>(order_.size()), last = first + cell.points.size();
  order_.resize(last);
  std::copy_n(order_.begin() + cell.points.first, cell.points.size(), order_.begin() + first);
  const auto is_low = [&](int point) { return stress(point, weight, component) < divide; };
  const int middle =
      static_cast<int>(std::partition(order_.begin() + first, order_.end(), is_low) - order_.begin());
  if (middle == first || middle == last) return halves({first, last});
  return {Range{first, middle}, Range{middle, last}};
}

// Halves the points, the planes or the stations: whichever leaves the smaller cells.
int StressTree::split(int index) {
  const Cell parent = cells_[index];
  std::array<Cell, 2> best{};
  double least = HUGE_VAL;
  bool is_found = false;
  const auto consider = [&](const Cell& one, const Cell& other) {
    const double size = size_of(one) + size_of(other);
    if (!is_found || size < least) best = {one, other}, least = size, is_found = true;
  };
  if (parent.planes.size() > 1) {
    const auto [one, other] = halves(parent.planes);
    consider(make_cell(parent.points, one, parent.stations),
             make_cell(parent.points, other, parent.stations));
  }
  if (parent.stations.size() > 1) {
    const auto [one, other] = halves(parent.stations);
    consider(make_cell(parent.points, parent.planes, one), make_cell(parent.points, parent.planes, other));
  }
  if (parent.points.size() > 1) {
    const auto [one, other] = halve_points(parent);
    consider(make_cell(one, parent.planes, parent.stations),
             make_cell(other, parent.planes, parent.stations));
  }
  cells_[index].children = static_cast<int>(cells_.size());
  cells_.insert(cells_.end(), best.begin(), best.end());
  return cells_[index].children;
}

}  // namespace stressraiser
