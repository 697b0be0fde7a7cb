// The stress at a spot, with a cycle in each lane.
#pragma once

#include <cmath>

#include "damage/problem.hpp"
#include "verdict/equivalent.hpp"

namespace stressraiser::SR_ISA {

using UnitLoads = std::array<Mohr, kChannels>;

inline UnitLoads turned(const UnitStresses& unit, double angle) {
  const double cosine = std::cos(angle), sine = std::sin(angle);
  Mohr bending;
  for (int c = 0; c < 3; ++c) bending[c] = unit.bending[c] * cosine + unit.sideways[c] * sine;
  return {unit.tension, bending, unit.torsion};
}

// Times a Mohr, this gives the normal stress on the plane.
inline Mohr normal_of(double plane) { return {1, std::cos(2 * plane), std::sin(2 * plane)}; }

struct Stress {
  Vec centre, half, shear;

  static SR_INLINE Stress of(const UnitLoads& unit, const Vec* loads) {
    const auto component = [&](int c) {
      return loads[0] * unit[0][c] + loads[1] * unit[1][c] + loads[2] * unit[2][c];
    };
    return {component(0), component(1), component(2)};
  }
  SR_INLINE Vec equivalent() const { return equivalent_stress(abs(centre), half, shear); }
  SR_INLINE Vec on(const Mohr& normal) const { return centre + half * normal[1] + shear * normal[2]; }
  // So that its largest principal stress is the equivalent one.
  SR_INLINE Stress scaled() const {
    const Vec principal = abs(centre) + square_root(half * half + shear * shear);
    const Vec factor = select(principal > 1e-100, equivalent() / principal, Vec{});
    return {factor * centre, factor * half, factor * shear};
  }
};

}  // namespace stressraiser::SR_ISA
