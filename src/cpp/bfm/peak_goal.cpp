#include "bfm/peak_goal.hpp"

#include <algorithm>

namespace stressraiser {
namespace {

bool touch(const Curve& a, const Curve& b) {
  return std::min((a.start - b.end).length(), (a.end - b.start).length()) <
         1e-6 * std::min(a.chord(), b.chord());
}

Assessment assess(const System& system, const Field& field, const SurfaceModel& model, Peak& peak) {
  const std::vector<Peak> peaks = model.panel_peaks(field, Measure::kPrincipal);
  peak = highest(peaks);
  if (peak.panel < 0) return {NAN, {}};
  const Panel& critical = field.mesh[peak.panel];
  std::vector<Series> functional(field.mesh.size());
  functional[peak.panel] =
      model.leading_functional(critical, field.densities[peak.panel].displacement, peak.t);
  std::vector<double> shares = weighted_residuals(field, system.sensitivity(functional));
  // At a rough vertex a series converges slowly, so the terms after the first missing one count too.
  if (critical.rough()) shares[peak.panel] *= 3;
  for (std::size_t p = 0; p < shares.size(); ++p) {
    const Panel& panel = field.mesh[p];
    if (model.material.physics != Physics::kPlane && panel.rough()) shares[p] *= 2;
    // A panel's own error could hide a higher peak.
    const double strain_error =
        missing_term(panel, field.densities[p]) * panel.terms / panel.curve.velocity.length();
    const double hidden = peaks[p].value + 2 / (1 - model.material.nu) * strain_error - peak.value;
    shares[p] = std::max(shares[p], hidden) / peak.value;
  }
  // A short panel shows its long neighbour's error as a false peak, which splitting it again only raises.
  for (std::size_t p = 0; p < shares.size(); ++p) {
    const Curve& curve = field.mesh[p].curve;
    if (curve.chord() > 40 * critical.curve.chord() && touch(curve, critical.curve))
      shares[p] = std::max(shares[p], shares[peak.panel]);
  }
  return {peak.value, shares, peak.panel};
}

// Where a fillet leaves the surface along the load, as a shoulder's does, the peak lies close by.
Mesh split_at_fillet_feet(const Mesh& mesh) {
  Mesh finer;
  for (const Panel& panel : mesh) {
    const Point heading = panel.curve.velocity_at(panel.rough_end ? 1 : -1);
    if (panel.rough() && !panel.curve.straight() && std::abs(heading.y) < 1e-6 * std::abs(heading.x)) {
      append_split(panel, panel.terms, finer);
    } else {
      finer.push_back(panel);
    }
  }
  return finer;
}

// The peak is likeliest on the most curved part of the surface, where stress needs the most terms. The
// counts are those that gave random shapes the least time over all their solves.
Mesh first_mesh(const Problem& problem, double tolerance) {
  const double digits = std::clamp(-std::log10(tolerance), 3.0, 8.0);
  const Physics physics = problem.material.physics;
  const bool mirrored =
      std::any_of(problem.segments.begin(), problem.segments.end(),
                  [](const Segment& segment) { return segment.support == Support::kMirror; });
  const double growth = is_ring(physics) && mirrored ? 1.4 : 1.6;
  Mesh mesh =
      make_mesh(problem, {static_cast<int>(1.5 + digits), 0.6 * std::pow(0.4, digits - 4), growth, {}});
  // A simple round part is often done in one solve if its lines have spare terms too.
  const bool simple = is_ring(physics) && mesh.size() <= 30, torsion = physics == Physics::kRingTorsion;
  const int on_surface = !simple ? 0 : torsion ? 2 : 3, on_mirror = simple && !torsion ? 2 : 0;
  for (Panel& panel : mesh) {
    const bool by_arc = std::any_of(mesh.begin(), mesh.end(), [&](const Panel& other) {
      return !other.curve.straight() && touch(other.curve, panel.curve);
    });
    const Support support = problem.segments[panel.segment].support;
    if (support == Support::kMirror) panel.terms += by_arc ? 5 : on_mirror;
    if (support == Support::kFree)
      panel.terms += panel.curve.straight() ? std::max<int>(on_surface, by_arc) : 3;
  }
  return simple ? split_at_fillet_feet(mesh) : mesh;
}

}  // namespace

Result solve_for_peak(const Problem& problem, const SurfaceModel& model, double tolerance) {
  Mesh mesh = first_mesh(problem, tolerance);
  if (count_unknowns(problem, mesh) > kMostUnknowns) mesh = make_mesh(problem, {5, 0.6, 1.6, {}});
  Peak last;
  const Goal goal = [&](const System& system, const Field& field) {
    return assess(system, field, model, last);
  };
  Result result{refine(problem, std::move(mesh), tolerance, goal), {}, {}};
  // Short of the tolerance, the best field need not be the last.
  result.peak =
      result.error <= tolerance ? last : highest(model.panel_peaks(result.field, Measure::kPrincipal));
  const bool shear_alone = components(problem.material.physics) == 1;
  result.von_mises_peak =
      shear_alone ? result.peak : highest(model.panel_peaks(result.field, Measure::kVonMises));
  return result;
}

}  // namespace stressraiser
