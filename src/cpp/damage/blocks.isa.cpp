// The spots at which blocks of cycles do most damage. A bound over all planes spares most sites the search.
#include <algorithm>
#include <numeric>

#include "damage/curves.hpp"
#include "damage/planes.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

// Steps of 30 degrees round the axis and 15 in the surface. A stress is a sine wave in both, so each summit
// of the damage is several steps wide.
constexpr int kGrid = 12;
constexpr std::size_t kMostSummits = 4;  // both sides of the part, and both diagonals of a shear stress
constexpr int kMostRounds = 200;
constexpr double kBetweenSteps = 1.08;  // a stress may be this much higher than on the grid
constexpr double kRounding = 1 + 1e-12;

struct BlockLanes {
  Vec count, given[kWeights];
  Vec loads[kWeights];  // at the site
  Stress amplitude, mean;
  Vec equivalent_mean;
};

class BlocksAtSite {
 public:
  BlocksAtSite(const DamageProblem& problem, const std::vector<LoadBlock>& blocks)
      : problem_(problem), blocks_(blocks), local_(problem), lanes_((blocks.size() + kLanes - 1) / kLanes) {
    for (std::size_t i = 0; i < lanes_.size() * kLanes; ++i) {
      lanes_[i / kLanes].count[i % kLanes] = i < blocks.size() ? blocks[i].count : 0;
      for (int w = 0; w < kWeights; ++w) lanes_[i / kLanes].given[w][i % kLanes] = block(i).loads[w];
    }
  }

  void move_to(int site) {
    const Sites& sites = problem_.sites;
    const Weights* factors = &sites.factors[static_cast<std::size_t>(site) * sites.patterns];
    unit_ = &sites.stresses[site], curve_ = &problem_.curves[sites.curves[site]], angle_ = kNaN;
    for (std::size_t k = 0; k < lanes_.size(); ++k) {
      for (int w = 0; w < kWeights; ++w) {
        Vec factor = splat(factors[0][w]);
        for (int lane = 0; lane < kLanes && sites.patterns > 1; ++lane)
          factor[lane] = factors[static_cast<int>(block(k * kLanes + lane).pattern)][w];
        lanes_[k].loads[w] = lanes_[k].given[w] * factor * curve_->gains[w];
      }
    }
  }

  // No plane of the site has more damage, nor a higher stress than `peak`.
  double bound(double& peak) {
    UnitLoads crest = {unit_->tension, unit_->bending, unit_->torsion};
    for (int c = 0; c < 3 && problem_.sites.turns; ++c)
      crest[1][c] = std::sqrt(crest[1][c] * crest[1][c] + unit_->sideways[c] * unit_->sideways[c]);
    const auto most = [&](const Vec* loads) {
      const auto component = [&](int c) {
        const Vec steady = loads[0] * crest[0][c] + loads[2] * crest[2][c], bent = loads[1] * crest[1][c];
        return problem_.sites.turns ? abs(steady) + abs(bent) : abs(steady + bent);
      };
      return equivalent_stress(component(0), component(1), component(2));
    };
    Vec highest{}, total{};
    for (const BlockLanes& own : lanes_) {
      const Vec amplitude = most(own.loads), mean = most(own.loads + kChannels);
      highest = max(highest, amplitude + mean);
      if (!problem_.by_strain) total += own.count * stress_damage(problem_, *curve_, amplitude, mean);
    }
    peak = largest(highest);
    if (!problem_.by_strain) return sum(total);
    // The deeper the trough, the higher a loop lies.
    const Vec trough = -local_.at(splat(peak)).stress;
    for (const BlockLanes& own : lanes_) {
      const Vec elastic = most(own.loads), rise = peak + elastic + most(own.loads + kChannels);
      const LocalStrain::State amplitude = local_.at(elastic);
      const Vec mean = trough + 2.0 * local_.at(0.5 * rise).stress - amplitude.stress;
      total += own.count * local_.damage(*curve_, amplitude, mean);
    }
    return sum(total);
  }

  double damage(double angle, double plane, Ledger* ledger = nullptr) {
    turn_to(angle);
    const Mohr normal = normal_of(plane);
    const Trough trough = problem_.by_strain ? lowest(normal) : Trough{};
    Vec total{};
    for (const BlockLanes& own : lanes_) {
      LocalStrain::State amplitude{abs(own.amplitude.on(normal)), Vec{}};
      Vec mean = own.equivalent_mean, each;
      if (problem_.by_strain) {
        // The order of the blocks is unknown. A loop lies highest if it hangs on the rise from the trough.
        // Or it comes first, before an overload has left any residual stress.
        const Vec middle = own.mean.on(normal), rise = max(middle + amplitude.stress - trough.elastic, Vec{});
        const Vec far_tip = local_.at(abs(middle) + amplitude.stress).stress;
        amplitude = local_.at(amplitude.stress);
        const Vec if_first = select(middle > 0.0, far_tip - amplitude.stress, amplitude.stress - far_tip);
        mean = max(trough.stress + 2.0 * local_.at(0.5 * rise).stress - amplitude.stress, if_first);
        each = own.count * local_.damage(*curve_, amplitude, mean);
      } else {
        each = own.count * stress_damage(problem_, *curve_, amplitude.stress, mean);
      }
      total += each;
      for (int lane = 0; ledger && lane < kLanes && ledger->size() < blocks_.size(); ++lane) {
        const double place = ledger->size();
        ledger->push_back(
            {place, place, amplitude.stress[lane], mean[lane], amplitude.strain[lane], each[lane]});
      }
    }
    return sum(total);
  }

  // Of the damage at a summit over that on the grid. The slope counts twice, since the mean rises too.
  double most_gain() const { return std::pow(kBetweenSteps, 2 * std::min(curve_->lower_slope, 1e3)); }

 private:
  struct Trough {
    double elastic, stress;
  };

  const LoadBlock& block(std::size_t i) const { return blocks_[std::min(i, blocks_.size() - 1)]; }

  void turn_to(double angle) {
    if (angle == angle_) return;
    const UnitLoads unit = turned(*unit_, angle_ = angle);
    for (BlockLanes& own : lanes_) {
      own.amplitude = Stress::of(unit, own.loads).scaled();
      const Stress mean = Stress::of(unit, own.loads + kChannels);
      if (problem_.by_strain) {
        own.mean = mean.scaled();
      } else {
        own.equivalent_mean = mean.equivalent();
      }
    }
  }

  // The lower tip of the loop round all blocks. The tip that is farther from 0 lies on the cyclic curve.
  Trough lowest(const Mohr& normal) const {
    Vec highs = splat(-kInfinity), depths = highs;
    for (const BlockLanes& own : lanes_) {
      const Vec amplitude = abs(own.amplitude.on(normal)), mean = own.mean.on(normal);
      highs = max(highs, mean + amplitude), depths = max(depths, amplitude - mean);
    }
    const double high = largest(highs), low = -largest(depths);
    const Vec stresses = local_.at(Vec{std::max(high, -low), (high - low) / 2}).stress;
    return {low, high > -low ? stresses[0] - 2 * stresses[1] : -stresses[0]};
  }

  const DamageProblem& problem_;
  const std::vector<LoadBlock>& blocks_;
  LocalStrain local_;
  std::vector<BlockLanes> lanes_;
  const UnitStresses* unit_ = nullptr;
  const LifeCurve* curve_ = nullptr;
  double angle_ = kNaN;
};

bool is_worse(const Spot& one, const Spot& other) { return one.damage > other.damage; }

std::vector<Spot> summits_of_grid(BlocksAtSite& blocks, int site, bool turns) {
  const int angles = turns ? kGrid : 1;
  Spot grid[kGrid][kGrid];
  for (int i = 0; i < angles; ++i) {
    for (int j = 0; j < kGrid; ++j) {
      const double angle = 2 * kPi * i / kGrid, plane = kPi * j / kGrid;
      grid[i][j] = {site, angle, plane, blocks.damage(angle, plane)};
    }
  }
  std::vector<Spot> summits;
  for (int i = 0; i < angles; ++i) {
    for (int j = 0; j < kGrid; ++j) {
      bool is_summit = true;
      for (int near = 0; near < 9; ++near) {
        const Spot& other = grid[(i + angles + near / 3 - 1) % angles][(j + kGrid + near % 3 - 1) % kGrid];
        is_summit = is_summit && !is_worse(other, grid[i][j]);
      }
      if (is_summit) summits.push_back(grid[i][j]);
    }
  }
  std::stable_sort(summits.begin(), summits.end(), is_worse);
  summits.resize(std::min(summits.size(), kMostSummits));
  return summits;
}

Spot climbed(BlocksAtSite& blocks, Spot spot, bool turns, double precision) {
  constexpr double kMoves[4][2] = {{0, 0.5}, {0, -0.5}, {1, 0}, {-1, 0}};
  double step = kPi / kGrid;
  for (int round = 0; round < kMostRounds && step > precision; ++round) {
    const double before = spot.damage;
    for (int k = 0; k < (turns ? 4 : 2); ++k) {
      const double angle = spot.angle + step * kMoves[k][0], plane = spot.plane + step * kMoves[k][1];
      const double damage = blocks.damage(angle, plane);
      if (damage > spot.damage * kRounding) spot = {spot.site, angle, plane, damage};
    }
    if (!(spot.damage > before)) step /= 2;
  }
  return spot;
}

}  // namespace

std::vector<Spot> worst_spots(const DamageProblem& problem, const SpotSearch& search, double* peaks) {
  BlocksAtSite blocks(problem, search.blocks);
  std::vector<Spot> open(problem.sites.stresses.size()), found;
  for (int site = 0; site < static_cast<int>(open.size()); ++site) {
    blocks.move_to(site);
    const double bound = blocks.bound(peaks[site]);
    open[site] = {site, 0, 0, bound == bound ? bound : kInfinity};
  }
  const auto is_later = [&](const Spot& one, const Spot& other) {
    return one.damage != other.damage ? one.damage < other.damage : peaks[one.site] < peaks[other.site];
  };
  std::make_heap(open.begin(), open.end(), is_later);
  double highest = search.floor;
  for (; !open.empty() && open[0].damage > search.share * highest * kRounding; open.pop_back()) {
    const int site = open[0].site;
    std::pop_heap(open.begin(), open.end(), is_later);
    blocks.move_to(site);
    for (const Spot& summit : summits_of_grid(blocks, site, problem.sites.turns)) {
      if (summit.damage * blocks.most_gain() < search.share * highest) break;
      found.push_back(climbed(blocks, summit, problem.sites.turns, search.precision));
      highest = std::max(highest, found.back().damage);
    }
  }
  return found;
}

double block_damage(const DamageProblem& problem, const std::vector<LoadBlock>& given, const Spot& spot,
                    Ledger* ledger) {
  BlocksAtSite blocks(problem, given);
  blocks.move_to(spot.site);
  return blocks.damage(spot.angle, spot.plane, ledger);
}

}  // namespace stressraiser::SR_ISA
