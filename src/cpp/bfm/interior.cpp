#include "bfm/interior.hpp"

#include <algorithm>

#include "simd/dispatch.hpp"

namespace stressraiser {

void displacement_at(const Field& field, const std::vector<Point>& points, double* out) {
  constexpr std::size_t kBatch = 256;
  constexpr double kLogAccuracy = 32;  // stress takes differences of these values
  const int size = components(field.problem.material.physics);
  std::vector<double> doublets(kBatch * size * size * kMostTerms), forces(doublets.size());
  std::fill_n(out, size * points.size(), 0.0);
  for (std::size_t first = 0; first < points.size(); first += kBatch) {
    const int count = static_cast<int>(std::min(kBatch, points.size() - first));
    for (std::size_t p = 0; p < field.mesh.size(); ++p) {
      const Panel& panel = field.mesh[p];
      const Support support = field.problem.segments[panel.segment].support;
      if (support != Support::kFree && support != Support::kLoaded) continue;
      kernels().panel_influence({field.problem.material, kLogAccuracy, panel.curve, panel.terms,
                                 &points[first], count, -1, doublets.data(),
                                 support == Support::kLoaded ? forces.data() : nullptr, nullptr});
      for (int j = 0, entry = 0; j < size; ++j) {
        for (int k = 0; k < panel.terms; ++k) {
          const double u = field.densities[p].displacement[j][k], t = field.densities[p].traction[j][k];
          for (int i = 0; i < size; ++i) {
            double* row = out + i * points.size() + first;
            for (int n = 0; n < count; ++n, ++entry) row[n] += forces[entry] * t - doublets[entry] * u;
          }
        }
      }
    }
  }
}

Nearest nearest_boundary(const Field& field, Point point) {
  Nearest nearest{-1, {0, HUGE_VAL}};
  for (int p = 0; p < static_cast<int>(field.mesh.size()); ++p) {
    const Curve& curve = field.mesh[p].curve;
    const Support support = field.problem.segments[field.mesh[p].segment].support;
    if (support != Support::kFree && support != Support::kLoaded) continue;
    if ((point - curve.middle).length() - curve.chord() > nearest.foot.distance) continue;
    for (const Projection foot : {curve.project(point), Projection{-1, (point - curve.start).length()},
                                  Projection{1, (point - curve.end).length()}}) {
      if (foot.distance < nearest.foot.distance) nearest = {p, foot};
    }
  }
  return nearest;
}

}  // namespace stressraiser
