#include "bfm/peak_goal.hpp"

#include <algorithm>

namespace stressraiser {
namespace {

bool touch(const Curve& a, const Curve& b) {
  return std::min((a.start - b.end).length(), (a.end - b.start).length()) <
         1e-6 * std::min(a.chord(), b.chord());
}

std::map<int, Peak> notch_peaks(const Field& field, const std::vector<Peak>& peaks) {
  std::map<int, Peak> notches;
  for (const Peak& peak : peaks) {
    if (peak.panel < 0) continue;
    const Panel& panel = field.mesh[peak.panel];
    const bool lower = panel.curve.velocity.x > 1e-9 * panel.curve.chord();
    Peak& best = notches[2 * field.problem.segments[panel.segment].notch + lower];
    if (peak.value > best.value) best = peak;
  }
  return notches;
}

// Each panel's share of the error of the stress at a peak.
std::vector<double> shares_of(const Peak& peak, const System& system, const Field& field,
                              const SurfaceModel& model) {
  const Panel& critical = field.mesh[peak.panel];
  std::vector<Series> functional(field.mesh.size());
  functional[peak.panel] =
      model.leading_functional(critical, field.densities[peak.panel].displacement, peak.t);
  std::vector<double> shares = weighted_residuals(field, system.sensitivity(functional));
  // At a rough vertex a series converges slowly, so the terms after the first missing one count too.
  if (critical.rough()) shares[peak.panel] *= 3;
  for (std::size_t p = 0; p < shares.size(); ++p) {
    if (model.material.physics != Physics::kPlane && field.mesh[p].rough()) shares[p] *= 2;
  }
  return shares;
}

Assessment assess(const System& system, const Field& field, const SurfaceModel& model, double rivalry,
                  std::vector<Peak>& peaks) {
  peaks = model.panel_peaks(field, Measure::kPrincipal);
  const Peak peak = highest(peaks);
  if (peak.panel < 0) return {NAN, {}};
  const Panel& critical = field.mesh[peak.panel];
  std::vector<double> shares = shares_of(peak, system, field, model);
  for (const auto& [notch, rival] : rivalry > 0 ? notch_peaks(field, peaks) : std::map<int, Peak>()) {
    const double weight = 1 / (1 + std::pow((1 - rival.value / peak.value) / rivalry, 2));
    if (notch < 2 || rival.panel == peak.panel || weight < 0.05) continue;
    const std::vector<double> own = shares_of(rival, system, field, model);
    for (std::size_t p = 0; p < shares.size(); ++p) shares[p] = std::max(shares[p], weight * own[p]);
  }
  for (std::size_t p = 0; p < shares.size(); ++p) {
    const Panel& panel = field.mesh[p];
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

Result solve_for_peak(const Problem& problem, const SurfaceModel& model, const PeakRequest& request) {
  Mesh mesh = first_mesh(problem, request.tolerance);
  if (count_unknowns(problem, mesh) > kMostUnknowns) mesh = make_mesh(problem, {5, 0.6, 1.6, {}});
  std::vector<Peak> peaks;
  const Goal goal = [&](const System& system, const Field& field) {
    return assess(system, field, model, request.rivalry, peaks);
  };
  Result result{refine(problem, std::move(mesh), request.tolerance, goal), {}, {}, {}};
  // Short of the tolerance, the best field need not be the last.
  if (!(result.error <= request.tolerance)) peaks = model.panel_peaks(result.field, Measure::kPrincipal);
  result.peak = highest(peaks);
  result.notches = notch_peaks(result.field, peaks);
  const bool shear_alone = components(problem.material.physics) == 1;
  result.von_mises_peak =
      shear_alone ? result.peak : highest(model.panel_peaks(result.field, Measure::kVonMises));
  return result;
}

Result sharpened(const Result& result, const SurfaceModel& model) {
  const Curve& critical = result.field.mesh[result.peak.panel].curve;
  Mesh mesh = result.field.mesh;
  for (Panel& panel : mesh) {
    const bool near =
        (panel.curve.middle - critical.middle).length() < panel.curve.chord() + critical.chord();
    if (near && count_unknowns(result.field.problem, mesh) + 12 <= kMostUnknowns)
      panel.terms = std::min(panel.terms + 4, kMostTerms);
  }
  Result finer = result;
  finer.field = solved_on(result.field.problem, std::move(mesh), 1e-6);
  const std::vector<Peak> peaks = model.panel_peaks(finer.field, Measure::kPrincipal);
  finer.peak = highest(peaks), finer.notches = notch_peaks(finer.field, peaks);
  return finer;
}

double disturbance_beyond(const Field& field, const SurfaceModel& model, std::array<double, 2> span) {
  double largest = 0;
  for (const Segment& end : field.problem.segments) {
    if (end.support != Support::kLoaded) continue;
    const double side = end.curve.velocity.y > 0 ? 1 : -1, limit = span[side > 0];
    for (std::size_t p = 0; p < field.mesh.size(); ++p) {
      const Curve& curve = field.mesh[p].curve;
      if (field.problem.segments[field.mesh[p].segment].support != Support::kFree) continue;
      if (std::max(side * curve.start.x, side * curve.end.x) <= side * limit || curve.velocity.x == 0)
        continue;
      const double beam = side * (end.constant + end.slope * (curve.middle.y - model.material.axis));
      const double edge = std::clamp(curve.crossing(kX, limit), -1.0, 1.0);
      const double outermost = side * curve.velocity.x > 0 ? 1 : -1;
      for (const double share : {0.0, 0.25, 0.5, 0.75}) {
        const SurfaceStress s =
            model.stress(field.mesh[p], field.densities[p].displacement, edge + share * (outermost - edge));
        const bool scalar = components(model.material.physics) == 1;
        largest = std::max(largest, std::abs(scalar ? std::abs(s.shear) - std::abs(beam) : s.along - beam));
      }
    }
  }
  return largest;
}

}  // namespace stressraiser
