// Lives cycle by cycle, in the history's order, with the retardation that follows an overload.
//
// K is linear in the sizes until either has grown by kStretch, or the depth has used its room. Cycles share
// vector lanes in groups, through which the crack is held still: a group is so short that it hardly grows.
#include "growth/laws.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr double kStretch = 0.02;
constexpr int kLargestGroup = 128;
constexpr double kOfSize = 1e-4, kOfZone = 2e-3;  // the growth that one group aims at
constexpr double kCyclesAtOnce = 2e5;             // of each crack, between two chances to interrupt

struct Life {
  double depth, length, cycles = 0, idle = 0;
  std::array<double, kMostPoints> zones{};  // what is left of each point's overload zone
  std::size_t position;
  int group = 1, end = -1;
  bool waits = false;
  // Where K was found, and the steps from there to its two other values.
  double base[2], stretch[2], sine, room = kStretch;
  double applied[3][kMostPoints], residual[3][kMostPoints];
};

class ByCycle final : public GrowthRun {
 public:
  explicit ByCycle(const GrowthProblem& problem) : problem_(problem), lives_(problem.size) {
    count = problem.size;
    cracks.resize(count), depths.resize(count), lengths.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      Life& life = lives_[cracks[i] = i];
      life.depth = problem.in[input::kDepth][i];
      life.length = problem.has_length ? problem.in[input::kLength][i] : life.depth;
      life.position = static_cast<std::size_t>(std::fmod(problem.in[input::kFirstCycle][i], problem.cycles));
    }
    place();
  }

  double advance(const Intensities& k) override {
    has_stepped = false;
    if (wants_k) {
      for (std::size_t i = 0; i < count; ++i) take(lives_[cracks[i]], k, i);
      wants_k = ++stage_ < 2 + problem_.has_length;
      if (wants_k) place();
      return 0;
    }
    double applied = 0;
    wants_k = true;
    for (std::size_t i = 0; i < count; ++i) {
      Life& life = lives_[cracks[i]];
      const double before = life.cycles;
      while (life.end < 0 && !life.waits && life.cycles < before + kCyclesAtOnce)
        apply_group(life, cracks[i]);
      applied += life.cycles - before, wants_k &= life.end >= 0 || life.waits;
    }
    if (wants_k) {
      for (std::size_t i = count; i-- > 0;) {
        report(cracks[i]);
        if (lives_[cracks[i]].end >= 0) cracks[i] = cracks[--count];
      }
      stage_ = 0, has_stepped = true;
      place();
    }
    return applied;
  }

 private:
  void place() {
    for (std::size_t i = 0; i < count; ++i) {
      Life& life = lives_[cracks[i]];
      life.base[0] = life.depth, life.base[1] = life.length, life.waits = false;
      for (int y = 0; y < 2; ++y) {
        const double share = y == 0 ? life.room : kStretch;
        const bool fits = life.base[y] * (1 + share) < problem_.in[input::kMostDepth + y][cracks[i]];
        life.stretch[y] = life.base[y] * (fits ? share : -share);
      }
      depths[i] = life.depth + (stage_ == 1) * life.stretch[0];
      lengths[i] = life.length + (stage_ == 2) * life.stretch[1];
    }
  }

  void take(Life& life, const Intensities& k, std::size_t i) const {
    const double to_law = std::sqrt(problem_.unit);
    for (int p = 0; p < problem_.points(); ++p) {
      life.applied[stage_][p] = to_law * k.applied[p][i],
      life.residual[stage_][p] = to_law * k.residual[p][i];
      if (std::isnan(k.applied[p][i] + k.residual[p][i]))
        life.end = life.cycles ? end::kRange : end::kInvalid;
    }
    if (stage_ > 0) return;
    life.sine = k.sine[i];
    life.room = std::clamp(std::expm1(k.room[i]), kOfSize, kStretch);
    if (k.fill[i] >= 1) life.end = end::kRange;
  }

  void apply_group(Life& life, std::size_t crack) {
    const auto in = [&](int row) { return problem_.in[row][crack]; };
    const double deeper_by = (life.depth - life.base[0]) / life.stretch[0];
    const double longer_by = (life.length - life.base[1]) / life.stretch[1];
    const auto now = [&](const double (&k)[3][kMostPoints], int p) {
      return k[0][p] + deeper_by * (k[1][p] - k[0][p]) +
             (problem_.has_length ? longer_by * (k[2][p] - k[0][p]) : 0);
    };
    Vec constants[constant::kCount];
    for (int k = 0; k < constant::kCount; ++k) constants[k] = splat(problem_.constants[k][crack]);
    const Vec threshold = threshold_at(constants, splat(problem_.unit * life.depth));
    const double offset = in(input::kOffset), scale = in(input::kScale), toughness = in(input::kToughness);
    const double zone_stress = in(input::kZoneStress), shut_off = in(input::kShutOff);
    const double overload_threshold = in(input::kOverloadThreshold);
    const double per_zone = kPi * zone_stress * zone_stress * problem_.unit;  // K^2 over the size of its zone

    const int size =
        static_cast<int>(std::min<double>(life.group, std::ceil(in(input::kMostCycles) - life.cycles)));
    const int padded = (size + kLanes - 1) / kLanes * kLanes, points = problem_.points();
    std::size_t position = life.position;
    for (int j = 0; j < size; ++j) {
      lows_[j] = offset + scale * problem_.lows[position],
      highs_[j] = offset + scale * problem_.highs[position];
      if (++position == problem_.cycles) position = 0;
    }

    std::array<double, kMostPoints> advances{}, zones = life.zones;
    double haste = 0;  // the growth over its aim
    bool breaks = false;
    for (int p = 0; p < points; ++p) {
      const double applied = now(life.applied, p),
                   factor = p == problem_.depth_points ? problem_.surface_factor : 1;
      const Vec residual = splat(now(life.residual, p));
      Vec high, low, total{}, peaks{};
      for (int j = 0; j < padded; j += kLanes) {
        cycle_ends(applied * load(lows_ + j), applied * load(highs_ + j), residual, problem_.shears, high,
                   low);
        high = select(lane_numbers() < double(size - j), high, Vec{});
        store(tops_ + j, high), store(bottoms_ + j, low), peaks = max(high, peaks);
      }
      breaks |= largest(peaks) >= toughness;
      if (zone_stress > 0) {
        // A cycle whose zone reaches the end of the overload's is one whose K is at least this.
        double required = std::sqrt(per_zone * zones[p]);
        for (int j = 0; j < size; ++j) {
          required = std::max(required, tops_[j]);
          const double reduction = willenborg_reduction(required, tops_[j], overload_threshold, shut_off);
          tops_[j] -= reduction, bottoms_[j] -= reduction;
        }
        zones[p] = required * required / per_zone;
      }
      for (int j = 0; j < padded; j += kLanes) {
        const Drive found = drive(problem_.law, problem_.law.kind, constants, factor * load(tops_ + j),
                                  factor * load(bottoms_ + j), threshold);
        total += select(found.excess > 0, found.rate, Vec{});
      }
      advances[p] = sum(total) / problem_.unit;
      const double aim = kOfSize * life.depth;
      haste = std::max(haste, advances[p] / (zones[p] > 0 ? std::min(aim, kOfZone * zones[p]) : aim));
      zones[p] = std::max(zones[p] - advances[p], 0.0);
    }
    if (size > 1 && (breaks || haste > 4)) {
      life.group = size / 2;
      return;
    }
    life.group =
        std::max(1, static_cast<int>(std::min({size / (haste + 1e-9), 2.0 * size, 1.0 * kLargestGroup})));
    life.cycles += size, life.position = position, life.zones = zones;
    if (breaks) {
      life.end = end::kFracture;
      return;
    }

    const double deeper = std::max(advances[0], advances[problem_.depth_points - 1]),
                 aspect = life.depth / life.length;
    const double longer = problem_.has_length ? length_rate(splat(deeper), splat(advances[points - 1]),
                                                            splat(aspect), splat(life.sine))[0] /
                                                    aspect
                                              : deeper;
    life.depth += deeper, life.length += longer;
    life.idle = deeper + longer > 0 ? 0 : life.idle + size;
    life.waits = life.depth > life.base[0] * (1 + life.room) || life.length > life.base[1] * (1 + kStretch);
    if (life.depth >= in(input::kMostDepth)) {
      life.end = end::kDepth, life.depth = in(input::kMostDepth);
    } else if (life.length >= in(input::kMostLength) || aspect < in(input::kLeastAspect) ||
               aspect > in(input::kMostAspect)) {
      life.end = end::kRange;
    } else if (life.idle >= problem_.cycles) {
      life.end = end::kArrest;
    } else if (life.cycles >= in(input::kMostCycles)) {
      life.end = end::kCycles;
    }
  }

  void report(std::size_t crack) const {
    const Life& life = lives_[crack];
    const double cycles =
        life.end == end::kArrest ? kInfinity : std::min(life.cycles, problem_.in[input::kMostCycles][crack]);
    const double row[output::kCount] = {cycles, life.depth, life.length, 1.0 * life.end};
    for (int k = 0; k < output::kCount; ++k) problem_.result(k, crack) = row[k];
  }

  const GrowthProblem problem_;
  std::vector<Life> lives_;
  int stage_ = 0;
  double lows_[kLargestGroup] = {}, highs_[kLargestGroup] = {}, tops_[kLargestGroup], bottoms_[kLargestGroup];
};

}  // namespace

GrowthRun* growth_by_cycle(const GrowthProblem& problem) { return new ByCycle(problem); }

}  // namespace stressraiser::SR_ISA
