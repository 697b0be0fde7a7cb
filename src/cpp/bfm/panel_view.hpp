// A panel as several targets see it, one in each SIMD lane.
#pragma once

#include "outline/curve.hpp"
#include "quadrature/near_rules.hpp"

namespace stressraiser::SR_ISA {

// A point of the curve less the target, and the curve's velocity and acceleration there.
struct PanelView {
  Vec x, y, vx, vy, ax, ay;

  static SR_INLINE PanelView of_middle(const Curve& curve, Vec target_x, Vec target_y) {
    return {curve.middle.x - target_x, curve.middle.y - target_y,   splat(curve.velocity.x),
            splat(curve.velocity.y),   splat(curve.acceleration.x), splat(curve.acceleration.y)};
  }

  // The view of the point `step` further along.
  SR_INLINE PanelView moved(Vec step, double turn) const {
    if (turn == 0) return {x + vx * step, y + vy * step, vx, vy, ax, ay};
    const Vec angle = turn * step, squared = angle * angle, versine = versine_ratio(squared);
    const Vec along = step * sine_ratio(squared), across = step * step * versine;
    const Vec cosine = 1.0 - squared * versine, back = turn * turn * along;
    return {x + vx * along + ax * across, y + vy * along + ay * across, vx * cosine + ax * along,
            vy * cosine + ay * along,     ax * cosine - vx * back,      ay * cosine - vy * back};
  }

  SR_INLINE Vec speed_squared() const { return vx * vx + vy * vy; }
};

// The complex parameter at which the curve would pass through each target.
SR_INLINE Poles poles_of(const PanelView& middle, const Curve& curve) {
  const double per_squared = 1 / curve.velocity.dot(curve.velocity);
  const Poles of_tangent{(middle.x * middle.vx + middle.y * middle.vy) * -per_squared,
                         abs(middle.x * middle.vy - middle.y * middle.vx) * per_squared};
  if (curve.straight()) return of_tangent;

  Vec distance = hypot(of_tangent.centre, of_tangent.height), centre{};
  if (const Mask close = distance < 3; any(close)) {  // Newton's method for the foot of the perpendicular
    Vec t = clamp(of_tangent.centre, -1.5, 1.5);
    PanelView foot = middle.moved(t, curve.turn);
    for (int iteration = 0; iteration < 12; ++iteration) {
      const Vec speed = foot.speed_squared(), before = t;
      const Vec slope = max(speed + foot.x * foot.ax + foot.y * foot.ay, 0.3 * speed);
      t = clamp(t - (foot.x * foot.vx + foot.y * foot.vy) * reciprocal(slope), -1.5, 1.5);
      foot = middle.moved(t, curve.turn);
      if (!any(close & ((t - before) * (t - before) * speed > 1e-3 * (foot.x * foot.x + foot.y * foot.y))))
        break;
    }
    centre = select(close, t, centre);
    distance = select(close, hypot(foot.x, foot.y) * rsqrt(foot.speed_squared()), distance);
  }
  // Exact outside a circle, and safe inside.
  const Vec bend = distance * curve.turn;
  return {centre, select(bend < 0.01, distance, quick_log2(1.0 + bend) * (kLn2 / curve.turn))};
}

}  // namespace stressraiser::SR_ISA
