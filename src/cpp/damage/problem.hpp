// Miner's sum on the planes of a surface.
//
// Cycles are counted on the normal stress of a plane. Each is then scaled by the equivalent stress of its
// range over the largest principal one, so that shear counts as von Mises has it (the scaled normal stress of
// Gaier and Dannbauer). Its mean is the equivalent stress half-way between its two ends.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "verdict/stress_tree.hpp"

namespace stressraiser {

inline constexpr int kChannels = kWeights / 2;  // tension, bending and torsion

// What the sites of one notch share.
struct LifeCurve {
  Weights gains;  // on each load, such as Kf / Kt
  double limit, mean_limit;
  double slope, lower_slope;  // above and below the knee; the second is infinite if nothing counts there
  double knee;
  double b;  // Basquin's exponent in the strain-life curve
};

struct StrainLife {
  double modulus, cyclic_strength, hardening, sigma_f, eps_f, c;
  double kp;  // infinite for Neuber's own rule
};

// Points of a surface under loads. A pattern is one way in which the loads vary along the part.
struct Sites {
  std::vector<UnitStresses> stresses;
  std::vector<Weights> factors;  // [site][pattern]
  std::vector<int> curves;       // the number of each one's
  int patterns;
  bool turns;  // whether the plane of bending is to be searched
};

struct DamageProblem {
  const Sites& sites;
  std::vector<LifeCurve> curves;
  Criterion mean_rule;
  bool by_strain;
  bool is_swt;  // whose mean is held against the limit itself. By strain, the other rule is Morrow's.
  StrainLife strain;
};

// The angles are in radians: round the axis from the plane of bending, and of the normal within the surface.
struct Spot {
  int site;
  double angle, plane;
  double damage;
};

struct LoadBlock {
  double count;
  Weights loads;
  double pattern;
};

struct SpotSearch {
  const std::vector<LoadBlock>& blocks;
  double floor;      // a damage that is known to be reached
  double share;      // a site is searched if it might reach this share of the highest damage
  double precision;  // of the angles
};

// The channels are sampled together, and repeat. One that does not act is null.
struct LoadHistory {
  std::array<const double*, kChannels> channels;
  std::size_t size;
};

// One cycle or block at a spot. By strain, the stresses are the elastic-plastic ones.
struct LedgerRow {
  double start, end, amplitude, mean, strain, damage;
};
using Ledger = std::vector<LedgerRow>;

}  // namespace stressraiser
