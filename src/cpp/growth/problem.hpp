// The growth of many cracks at once. K comes from the caller, so that every kind of crack grows alike: a run
// says at which sizes it wants K, is given it, and goes on.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace stressraiser {

enum class LawKind { kParis, kWalker, kForman, kNasgro, kHartmanSchijve, kTable, kKeepShape };

namespace constant {
// kShape is Walker's gamma, or NASGRO's p. kOpening and its slope are Newman's A0 and A1.
enum Name {
  kC,
  kPower,
  kThreshold,
  kShortCrack,
  kCritical,
  kShape,
  kQ,
  kCth,
  kCthNegative,
  kOpening,
  kOpeningSlope,
  kCount
};
}  // namespace constant

namespace input {
// A cycle's stresses are kOffset + kScale times the problem's lows and highs.
enum Name {
  kDepth,
  kLength,
  kOffset,
  kScale,
  kToughness,
  kMostDepth,
  kMostLength,
  kLeastAspect,
  kMostAspect,
  kMostCycles,
  kFirstCycle,
  kZoneStress,
  kShutOff,
  kOverloadThreshold,
  kCount
};
}  // namespace input

namespace output {
// The last two are 1 if the law was used beyond its ranges of K, or beyond its ratios.
enum Name { kCycles, kDepth, kLength, kEnd, kError, kBeyondRanges, kBeyondRatios, kCount };
}  // namespace output

namespace end {
enum Name { kInvalid, kFracture, kDepth, kRange, kCycles, kArrest };
}  // namespace end

struct Law {
  LawKind kind;
  bool full_range;                 // whether K below zero counts
  double least_ratio, most_ratio;  // between which it holds
  // Of a table. The ranges are as [ratio][rate].
  std::vector<double> ratios, log_rates, log_ranges;
  bool peak_below_zero;  // whether its range at a negative ratio is Kmax, as in ASTM E647
};

// One value for all cracks, or one for each.
struct Spread {
  const double* values = nullptr;
  std::size_t stride = 0;
  double operator[](std::size_t i) const { return values ? values[i * stride] : 0; }
};

inline constexpr int kMostPoints = 3;

// The points of the front are one or two that drive the depth, and then perhaps one that drives the length.
struct Intensities {
  std::array<Spread, kMostPoints> applied, residual;  // for a unit stress; as it is
  Spread sine;                                        // of phi at the last point
  Spread fill;                                        // how much of some further limit is used
  Spread room;  // ln(the next depth at which K must be looked at / this depth)
};

struct GrowthProblem {
  Law law;
  int depth_points;
  bool has_length, shears;
  double surface_factor;
  double unit;  // of the sizes, in the law's unit of length
  double tol, longest_step;
  std::size_t cycles;
  const double *lows, *highs, *shares;  // without shares, every cycle is applied in its turn
  double least, most;                   // of the lows and highs
  std::size_t size;
  std::array<Spread, input::kCount> in;
  std::array<Spread, constant::kCount> constants;
  double* out;  // as [output][crack]
  bool traced;  // whether `out` is to follow each step

  int points() const { return depth_points + has_length; }
  double& result(int row, std::size_t crack) const { return out[row * size + crack]; }
};

class GrowthRun {
 public:
  virtual ~GrowthRun() = default;
  // Takes K at `depths` and `lengths`, and returns how many single cycles that let it apply.
  virtual double advance(const Intensities& k) = 0;

  std::size_t count = 0;  // of the cracks that still grow, which come first in the vectors
  std::vector<std::int64_t> cracks;
  std::vector<double> depths, lengths;
  bool wants_k = true;      // or else just more time
  bool has_stepped = true;  // so that `cracks` may have changed
};

// Gallagher's (1974) share of Willenborg's reduction, which comes off both ends of a cycle's K.
inline double willenborg_reduction(double required, double peak, double threshold, double shut_off) {
  return peak > threshold ? (1 - threshold / peak) / (shut_off - 1) * std::max(required - peak, 0.0) : 0;
}

}  // namespace stressraiser
