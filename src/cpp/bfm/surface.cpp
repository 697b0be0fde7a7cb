#include "bfm/surface.hpp"

#include <algorithm>

#include "quadrature/rules.hpp"

namespace stressraiser {
namespace {

using Triple = std::array<double, 3>;

// Hooke's law at one point of a traction-free surface.
struct SurfacePoint {
  double basis[kMostTerms], slopes[kMostTerms];
  Point tangent;
  double per_speed, per_radius;

  SurfacePoint(const Material& material, const Panel& panel, double t) {
    legendre(t, panel.terms, basis, slopes);
    const Point velocity = panel.curve.velocity_at(t);
    per_speed = 1 / velocity.length();
    tangent = velocity * per_speed;
    per_radius = is_ring(material.physics) ? 1 / (panel.curve.at(t).y - material.axis) : 0;
  }

  SurfaceStress stress(const SurfaceModel& model, const Triple& u, const Triple& slope) const {
    const Physics physics = model.material.physics;
    if (components(physics) == 1) return {0, 0, slope[0] * per_speed - u[0] * tangent.y * per_radius};
    const double nu = model.material.nu, modulus = 2 / (1 - nu);
    const double along = tangent.dot({slope[0], slope[1]}) * per_speed, hoop = (u[1] + u[2]) * per_radius;
    if (physics == Physics::kPlane) return {modulus * along, model.thickness_ratio * modulus * along, 0};
    const double shear = slope[2] * per_speed - (u[2] * tangent.y + tangent.dot({u[0], u[1]})) * per_radius;
    return {modulus * (along + nu * hoop), modulus * (hoop + nu * along),
            physics == Physics::kRingBending ? shear : 0};
  }
};

// Hoop strain is 0 / 0 on the axis, so stay just off it.
double off_axis(const Material& material, const Curve& curve, double t) {
  if (!is_ring(material.physics)) return t;
  const double close = material.axis + 1e-9 * curve.chord(), edge = 0.998;
  return std::clamp(t, curve.start.y < close ? -edge : -1.0, curve.end.y < close ? edge : 1.0);
}

}  // namespace

SurfaceStress SurfaceModel::stress(const Panel& panel, const Series& displacement, double t) const {
  const SurfacePoint point(material, panel, off_axis(material, panel.curve, t));
  Triple u{}, slope{};
  for (int j = 0; j < components(material.physics); ++j) {
    for (int k = 0; k < panel.terms; ++k) {
      u[j] += displacement[j][k] * point.basis[k];
      slope[j] += displacement[j][k] * point.slopes[k];
    }
  }
  return point.stress(*this, u, slope);
}

double SurfaceModel::measure(SurfaceStress s, Measure measure) const {
  const double shear = std::abs(s.shear);
  if (components(material.physics) == 1) return shear;
  if (measure == Measure::kVonMises) {
    return std::sqrt(std::max(s.along * s.along - s.along * s.hoop + s.hoop * s.hoop, 3 * shear * shear));
  }
  if (either_sign) return std::max(std::abs(s.along), std::abs(s.hoop));
  if (material.physics != Physics::kRingBending) return std::max(s.along, s.hoop);
  // Normal stresses vary as cos(theta) and shear as sin(theta): the maximum may lie between the two.
  const double mean = std::abs(s.along + s.hoop) / 2, half = std::abs(s.along - s.hoop) / 2;
  const double excess = shear * shear - half * half;
  return excess > mean * half ? shear * std::sqrt(1 + mean * mean / excess) : mean + half;
}

Series SurfaceModel::leading_functional(const Panel& panel, const Series& displacement, double t) const {
  const SurfaceStress now = stress(panel, displacement, t);
  auto leading = &SurfaceStress::along;
  for (const auto other : {&SurfaceStress::hoop, &SurfaceStress::shear}) {
    if (std::abs(now.*other) > std::abs(now.*leading)) leading = other;
  }
  const SurfacePoint point(material, panel, off_axis(material, panel.curve, t));
  Series functional{};
  for (int j = 0; j < components(material.physics); ++j) {
    for (int k = 0; k < panel.terms; ++k) {
      Triple u{}, slope{};
      u[j] = point.basis[k];
      slope[j] = point.slopes[k];
      functional[j][k] = point.stress(*this, u, slope).*leading;
    }
  }
  return functional;
}

// On a free surface, equilibrium and compatibility turn derivatives along the normal n into ones along the
// tangent, so no point inside the body is needed. With the rotation w and the curvature k:
//     d(strain along)/dn = k along / 2 - dw/ds,      d(normal stress)/dn = n_y hoop / radius - k along.
double SurfaceModel::relative_gradient(const Panel& panel, const Series& displacement, double t) const {
  t = off_axis(material, panel.curve, t);
  const SurfacePoint point(material, panel, t);
  const Point tangent = point.tangent, normal{-tangent.y, tangent.x};
  const double curvature = panel.curve.curvature_at(t), nu = material.nu;
  if (components(material.physics) == 1) return -curvature - normal.y * point.per_radius;

  Triple u{}, slope{}, bend{};
  double second = 0;  // derivative of P_k
  for (int k = 0; k < panel.terms; second = t * second + (k + 2) * point.slopes[k], ++k) {
    for (int j = 0; j < 3; ++j) {
      u[j] += displacement[j][k] * point.basis[k];
      slope[j] += displacement[j][k] * point.slopes[k];
      bend[j] += displacement[j][k] * second;
    }
  }
  const SurfaceStress s = point.stress(*this, u, slope);
  const Point by_length = Point{slope[0], slope[1]} * point.per_speed;
  const double strain = tangent.dot(by_length), rotation = normal.dot(by_length);
  const double speeding = tangent.dot(panel.curve.acceleration_at(t));
  const double turning =
      (normal.dot({bend[0], bend[1]}) - rotation * speeding) * point.per_speed * point.per_speed -
      curvature * strain;

  const double of_along = curvature * s.along / 2 - turning;
  const double of_radial = (strain - s.along / 2) * normal.y - rotation * tangent.y;
  const double of_circling = material.physics == Physics::kRingBending
                                 ? (normal.y * u[2] + normal.dot({u[0], u[1]})) * point.per_radius
                                 : 0;
  const double of_hoop =
      (of_radial + of_circling - normal.y * (u[1] + u[2]) * point.per_radius) * point.per_radius;
  const double of_normal = normal.y * s.hoop * point.per_radius - curvature * s.along;
  const bool hoop_leads = std::abs(s.hoop) > std::abs(s.along);
  const double own = hoop_leads ? of_hoop : of_along, other = hoop_leads ? of_along : of_hoop;
  return -(2 * (own + nu * other) + nu * of_normal) / ((1 - nu) * (hoop_leads ? s.hoop : s.along));
}

std::vector<Peak> SurfaceModel::panel_peaks(const Field& field, Measure kind, double share) const {
  std::vector<Peak> peaks(field.mesh.size());
  const auto improve = [&](int p, double t) {
    const double value = measure(stress(field.mesh[p], field.densities[p].displacement, t), kind);
    if (value > peaks[p].value) peaks[p] = {value, t, p};
  };
  for (int p = 0; p < static_cast<int>(peaks.size()); ++p) {
    const Segment& segment = field.problem.segments[field.mesh[p].segment];
    if (segment.support != Support::kFree || !segment.is_watched) continue;
    for (int i = 0; i <= 8; ++i) improve(p, i / 4.0 - 1);
  }
  const double sampled = highest(peaks).value;
  for (int p = 0; p < static_cast<int>(peaks.size()); ++p) {
    for (double step = 0.125; peaks[p].value > share * sampled && step > 2e-4; step /= 2) {
      const double centre = peaks[p].t;
      if (centre - step > -1) improve(p, centre - step);
      if (centre + step < 1) improve(p, centre + step);
    }
  }
  return peaks;
}

Peak highest(const std::vector<Peak>& peaks) {
  return *std::max_element(peaks.begin(), peaks.end(),
                           [](const Peak& a, const Peak& b) { return a.value < b.value; });
}

}  // namespace stressraiser
