// The cycles of a repeated history of several loads, and their damage at one spot.
#include <algorithm>
#include <memory>

#include "damage/curves.hpp"
#include "damage/planes.hpp"
#include "rainflow/rainflow.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

struct Turn {
  double value;
  int sample;
  int number;  // among the turns
};

// Two turns, by their numbers and by their samples.
struct Branch {
  int from, to, from_sample, to_sample;
};

// Room that is not cleared, since most of it may never be touched.
template <class Item>
std::unique_ptr<Item[]> room_for(std::size_t size) {
  return std::unique_ptr<Item[]>(new Item[size]);
}

// Keeps the samples at which a weighted sum of the channels may reverse, and returns how many there are.
std::size_t keep_bends(const LoadHistory& history, const Point3& weights, double* values, int* samples) {
  constexpr std::size_t kChunk = 1024;  // stays in the fastest cache
  double sums[kChunk + 2 + kLanes] = {};
  std::size_t kept = 0;
  for (std::size_t first = 0; first < history.size; first += kChunk) {
    // The two that were last in the chunk before lead this one.
    const std::size_t size = std::min(kChunk, history.size - first);
    sums[0] = sums[kChunk], sums[1] = sums[kChunk + 1];
    std::fill_n(sums + 2, size, 0.0);
    for (int k = 0; k < kChannels; ++k) {
      if (!history.channels[k]) continue;
      for (std::size_t i = 0; i < size; ++i) sums[2 + i] += weights[k] * history.channels[k][first + i];
    }
    if (first == 0) sums[0] = sums[1] = sums[2];
    for (std::size_t i = 0; i < size; i += kLanes) {
      const Vec middle = load(sums + i + 1);
      const unsigned bends = lanes_set((middle - load(sums + i)) * (load(sums + i + 2) - middle) <= 0.0);
      for (std::size_t lane = 0; bends && lane < std::min<std::size_t>(kLanes, size - i); ++lane) {
        values[kept] = sums[i + 1 + lane];
        samples[kept] = std::max(static_cast<int>(first + i + lane) - 1, 0);
        kept += (bends >> lane) & 1;
      }
    }
    values[kept] = sums[size + 1], samples[kept] = static_cast<int>(first + size) - 1;
  }
  return kept + 1;
}

// The reversals of one pass, from the one that is farthest from 0 round to it again.
class Pass {
 public:
  Pass(const LoadHistory& history, const Point3& weights) {
    const auto values = room_for<double>(2 * history.size + 4);
    const auto samples = room_for<int>(2 * history.size + 4);
    const std::size_t bends = keep_bends(history, weights, values.get(), samples.get());
    std::size_t top = 0;
    double farthest = 0;
    for (std::size_t i = 0; i < bends; ++i) {
      if (std::abs(values[i]) > farthest) farthest = std::abs(values[i]), top = i;
    }
    std::copy_n(values.get(), top + 1, values.get() + bends);
    std::copy_n(samples.get(), top + 1, samples.get() + bends);
    turns_ = room_for<Turn>(bends + 2);
    size = find_reversals(values.get() + top, bends + 1, [&](std::size_t slot, std::size_t place) {
      turns_[slot] = {values[top + place], samples[top + place], static_cast<int>(slot)};
    });
  }

  // It can be counted once, since the turns serve as the stack.
  template <class Found, class Reached = Ignore>
  void count(const Found& found, const Reached& reached = {}) {
    count_cycles(turns_.get(), size, true, [](const Turn& turn) { return turn.value; }, found, reached);
  }

  std::size_t size;

 private:
  std::unique_ptr<Turn[]> turns_;
};

Branch joining(const Turn& from, const Turn& to) { return {from.number, to.number, from.sample, to.sample}; }

std::vector<Branch> cycles_of(const LoadHistory& history, const Point3& weights) {
  Pass pass(history, weights);
  std::vector<Branch> cycles;
  cycles.reserve(pass.size / 2);
  pass.count([&](const Turn& from, const Turn& to, double) { cycles.push_back(joining(from, to)); });
  return cycles;
}

class HistoryAtSpot {
 public:
  HistoryAtSpot(const DamageProblem& problem, const LoadHistory& history, const Spot& spot)
      : problem_(problem),
        history_(history),
        curve_(problem.curves[problem.sites.curves[spot.site]]),
        normal_(normal_of(spot.plane)) {
    const UnitLoads unit = turned(problem.sites.stresses[spot.site], spot.angle);
    const Weights& factors = problem.sites.factors[spot.site];
    for (int k = 0; k < kChannels; ++k) {
      for (int c = 0; c < 3; ++c) {
        of_amplitude_[k][c] = unit[k][c] * factors[k] * curve_.gains[k];
        of_mean_[k][c] = unit[k][c] * factors[k] * curve_.gains[kChannels + k];
        weights[k] += of_amplitude_[k][c] * normal_[c];
      }
    }
  }

  double by_stress(Ledger* ledger) const {
    const std::vector<Branch> cycles = cycles_of(history_, weights);
    Vec total{};
    for (std::size_t first = 0; first < cycles.size(); first += kLanes) {
      Vec loads[kWeights];
      halve(cycles, first, loads);
      const Vec amplitude = abs(Stress::of(of_amplitude_, loads).scaled().on(normal_));
      const Vec mean = Stress::of(of_mean_, loads + kChannels).equivalent();
      const Vec damage = stress_damage(problem_, curve_, amplitude, mean);
      total += entered(cycles, first, {amplitude, Vec{}}, mean, damage, ledger);
    }
    return sum(total);
  }

  // Masing's memory is the rainflow's stack: a reversal lies on the doubled curve from the turn under it.
  double by_strain(Ledger* ledger) const {
    Pass pass(history_, weights);
    std::vector<Branch> cycles, branches;
    cycles.reserve(pass.size / 2), branches.reserve(pass.size);
    Branch outer{};
    double widest = 0, farthest = 0;
    pass.count(
        [&](const Turn& from, const Turn& to, double) {
          cycles.push_back(joining(from, to));
          const double range = std::abs(to.value - from.value);
          if (range > widest) widest = range, outer = cycles.back();
        },
        [&](const Turn* under, const Turn& turn) {
          branches.push_back(joining(under ? *under : turn, turn));
          if (!under) farthest = turn.value;
        });

    const LocalStrain local(problem_);
    std::vector<double> stresses(branches.size() + kLanes), strains(stresses.size());
    Vec loads[kWeights];
    const double tip = tip_of(outer, farthest > 0, local);
    for (std::size_t first = 0; first < branches.size(); first += kLanes) {
      halve(branches, first, loads);
      const Vec elastic = Stress::of(of_amplitude_, loads).scaled().on(normal_);
      const LocalStrain::State half = local.at(abs(elastic));
      store(&stresses[first], 2.0 * select(elastic < 0.0, -half.stress, half.stress));
      store(&strains[first], half.strain);
    }
    for (const Branch& branch : branches)
      stresses[branch.to] = branch.from == branch.to ? tip : stresses[branch.from] + stresses[branch.to];

    Vec total{};
    for (std::size_t first = 0; first < cycles.size(); first += kLanes) {
      Vec start{}, end{}, strain{};
      for (int lane = 0; lane < kLanes; ++lane) {
        const Branch& cycle = cycles[std::min(first + lane, cycles.size() - 1)];
        start[lane] = stresses[cycle.from], end[lane] = stresses[cycle.to], strain[lane] = strains[cycle.to];
      }
      const LocalStrain::State amplitude{0.5 * abs(end - start), strain};
      const Vec mean = 0.5 * (start + end);
      total += entered(cycles, first, amplitude, mean, local.damage(curve_, amplitude, mean), ledger);
    }
    return sum(total);
  }

  Point3 weights{};  // of the channels in the plane's normal stress

 private:
  // The stress at one end of the loop round all others. Its range and its mean are scaled apart, as a block's
  // are.
  double tip_of(const Branch& outer, bool is_upper, const LocalStrain& local) const {
    Vec loads[kWeights];
    halve({outer}, 0, loads);
    const double amplitude = std::abs(Stress::of(of_amplitude_, loads).scaled().on(normal_)[0]);
    const double mean = Stress::of(of_mean_, loads + kChannels).scaled().on(normal_)[0];
    // The tip that is farther from 0 lies on the cyclic curve.
    const Vec stresses = local.at(Vec{std::abs(mean) + amplitude, amplitude}).stress;
    return std::copysign(1.0, mean) * (stresses[0] - stresses[1]) + (is_upper ? stresses[1] : -stresses[1]);
  }

  // Half the change of each load along some branches, and then its mean.
  SR_INLINE void halve(const std::vector<Branch>& branches, std::size_t first, Vec* loads) const {
    for (int k = 0; k < kChannels; ++k) {
      Vec from{}, to{};
      if (const double* channel = history_.channels[k]) {
#pragma GCC unroll 8
        for (int lane = 0; lane < kLanes; ++lane) {
          const Branch& branch = branches[std::min(first + lane, branches.size() - 1)];
          from[lane] = channel[branch.from_sample], to[lane] = channel[branch.to_sample];
        }
      }
      loads[k] = 0.5 * (to - from), loads[kChannels + k] = 0.5 * (to + from);
    }
  }

  // The damage of the lanes that hold a cycle.
  static SR_INLINE Vec entered(const std::vector<Branch>& cycles, std::size_t first,
                               LocalStrain::State amplitude, Vec mean, Vec damage, Ledger* ledger) {
    for (int lane = 0; ledger && lane < kLanes && first + lane < cycles.size(); ++lane) {
      const Branch& cycle = cycles[first + lane];
      ledger->push_back({static_cast<double>(cycle.from_sample), static_cast<double>(cycle.to_sample),
                         amplitude.stress[lane], mean[lane], amplitude.strain[lane], damage[lane]});
    }
    return select(lane_numbers() < static_cast<double>(cycles.size() - first), damage, Vec{});
  }

  const DamageProblem& problem_;
  const LoadHistory& history_;
  const LifeCurve& curve_;
  Mohr normal_;
  UnitLoads of_amplitude_, of_mean_;
};

}  // namespace

double history_damage(const DamageProblem& problem, const LoadHistory& history, const Spot& spot,
                      Ledger* ledger) {
  const HistoryAtSpot own(problem, history, spot);
  return problem.by_strain ? own.by_strain(ledger) : own.by_stress(ledger);
}

Point3 plane_weights(const DamageProblem& problem, const Spot& spot) {
  const LoadHistory none{};
  return HistoryAtSpot(problem, none, spot).weights;
}

// Cycles are drawn at even steps of the fifth power of their range, a usual slope, and each stands for those
// that were passed over. The largest is always kept.
std::vector<LoadBlock> sample_cycles(const LoadHistory& history, const Point3& weights, std::size_t most) {
  struct Cycle {
    int from, to;
    double harm;
  };
  Pass pass(history, weights);
  const auto cycles = room_for<Cycle>(pass.size / 2 + 1);
  std::size_t size = 0;
  double total = 0;
  pass.count([&](const Turn& from, const Turn& to, double) {
    const double range = std::abs(to.value - from.value), square = range * range;
    total += (cycles[size++] = {from.sample, to.sample, square * square * range}).harm;
  });
  const double step = size <= most ? 0 : total / (most - 1);
  const auto by_harm = [](const Cycle& one, const Cycle& other) { return one.harm < other.harm; };
  const Cycle* largest = std::max_element(cycles.get(), cycles.get() + size, by_harm);
  std::vector<LoadBlock> blocks;
  double owed = step / 2;
  for (const Cycle* cycle = cycles.get(); cycle < cycles.get() + size; ++cycle) {
    const bool stands_alone = cycle->harm >= step || cycle == largest;
    if (!stands_alone && (owed += cycle->harm) < step) continue;
    if (!stands_alone) owed -= step;
    LoadBlock& block = blocks.emplace_back(LoadBlock{stands_alone ? 1 : step / cycle->harm, {}, 0});
    for (int k = 0; k < kChannels; ++k) {
      if (!history.channels[k]) continue;
      const double from = history.channels[k][cycle->from], to = history.channels[k][cycle->to];
      block.loads[k] = (to - from) / 2, block.loads[kChannels + k] = (to + from) / 2;
    }
  }
  return blocks;
}

}  // namespace stressraiser::SR_ISA
