#include "bfm/peak_goal.hpp"

#include <algorithm>

namespace stressraiser {
namespace {

Assessment assess(const System& system, const Field& field, const SurfaceModel& model) {
  const std::vector<Peak> peaks = model.panel_peaks(field, Measure::kPrincipal);
  const Peak peak = highest(peaks);
  if (peak.panel < 0) return {NAN, {}};
  const Panel& critical = field.mesh[peak.panel];
  std::vector<Series> functional(field.mesh.size());
  functional[peak.panel] =
      model.leading_functional(critical, field.densities[peak.panel].displacement, peak.t);
  std::vector<double> shares = weighted_residuals(field, system.sensitivity(functional));
  // At a rough vertex a series converges slowly, so the terms after the first missing one count too.
  if (critical.rough_start || critical.rough_end) shares[peak.panel] *= 3;
  for (std::size_t p = 0; p < shares.size(); ++p) {
    // A panel's own error could hide a higher peak.
    const Panel& panel = field.mesh[p];
    const double strain_error =
        missing_term(panel, field.densities[p]) * panel.terms / panel.curve.velocity.length();
    const double hidden = peaks[p].value + 2 / (1 - model.material.nu) * strain_error - peak.value;
    shares[p] = std::max(shares[p], hidden) / peak.value;
  }
  return {peak.value, shares, peak.panel};
}

// The peak is likeliest on the most curved part of the surface, where stress needs the most terms.
Mesh first_mesh(const Problem& problem, double tolerance) {
  const double digits = std::clamp(-std::log10(tolerance), 3.0, 8.0);
  Mesh mesh = make_mesh(problem, {static_cast<int>(1.5 + digits), 0.6 * std::pow(0.4, digits - 4), 1.6, {}});
  std::vector<Curve> arcs;
  for (const Panel& panel : mesh) {
    if (!panel.curve.straight()) arcs.push_back(panel.curve);
  }
  for (Panel& panel : mesh) {
    const bool touches_arc = std::any_of(arcs.begin(), arcs.end(), [&](const Curve& arc) {
      return std::min((arc.start - panel.curve.end).length(), (arc.end - panel.curve.start).length()) <
             1e-6 * arc.chord();
    });
    const bool on_mirror = problem.segments[panel.segment].support == Support::kMirror;
    panel.terms += on_mirror && touches_arc ? 5 : !panel.curve.straight() ? 3 : touches_arc ? 1 : 0;
  }
  return mesh;
}

}  // namespace

Result solve_for_peak(const Problem& problem, const SurfaceModel& model, double tolerance) {
  Mesh mesh = first_mesh(problem, tolerance);
  if (count_unknowns(problem, mesh) > kMostUnknowns) mesh = make_mesh(problem, {5, 0.6, 1.6, {}});
  const Goal goal = [&](const System& system, const Field& field) { return assess(system, field, model); };
  Result result{refine(problem, std::move(mesh), tolerance, goal), {}, {}};
  result.peak = highest(model.panel_peaks(result.field, Measure::kPrincipal));
  result.von_mises_peak = highest(model.panel_peaks(result.field, Measure::kVonMises));
  return result;
}

}  // namespace stressraiser
