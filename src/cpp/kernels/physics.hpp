// Notation of the two-dimensional solver.
//
// x runs along the part and y across it; y - axis is the radius of a body of revolution. Displacements have
// the components (x, y, hoop); torsion and anti-plane shear have the out-of-plane one alone. In bending the
// first two vary as cos(theta) round the axis and the third as sin(theta). The shear modulus is 1.
//
// Point forces t (kernel U) and force doublets u (kernel T) on the boundary give the displacement
//     c u(target) = integral of (U t - T u) ds,      c = 1 inside, 1/2 on a smooth boundary (Somigliana),
// and the densities are then the traction and the displacement themselves.
#pragma once

namespace stressraiser {

enum class Physics { kPlane, kAntiPlane, kRingTension, kRingBending, kRingTorsion };

constexpr int components(Physics physics) {
  if (physics == Physics::kRingBending) return 3;
  return physics == Physics::kPlane || physics == Physics::kRingTension ? 2 : 1;
}
constexpr bool is_ring(Physics physics) {
  return physics != Physics::kPlane && physics != Physics::kAntiPlane;
}

struct Material {
  Physics physics;
  double nu;          // as in plane strain
  double log_length;  // the plane logarithm is zero at this length, which must exceed the body's size
  double axis;        // the y of the axis of revolution
};

}  // namespace stressraiser
