#include "bfm/notch_goal.hpp"

#include <numeric>

namespace stressraiser {
namespace {

constexpr double kFaintest = 0.05;  // a peak below this share of the highest is judged as if it were so high
constexpr double kLenience = 10;    // of the tolerance, away from the peaks
constexpr int kLineTerms = 6;
constexpr double kOnPanel = 1e-6, kNearPanel = 1e-2;  // of its chord; see Boundary::absorb_slivers

int feature_of(const Field& field, int panel) {
  return field.problem.segments[field.mesh[panel].segment].feature;
}

std::map<int, Peak> peaks_within(const Field& field, const std::vector<Peak>& peaks,
                                 std::array<double, 2> span) {
  std::map<int, Peak> found;
  for (const Peak& peak : peaks) {
    if (peak.panel < 0 || feature_of(field, peak.panel) == 0) continue;
    const double x = field.mesh[peak.panel].curve.middle.x;
    if (x < span[0] || x > span[1]) continue;
    Peak& best = found[feature_of(field, peak.panel)];
    if (peak.value > best.value) best = peak;
  }
  return found;
}

// A panel's share is its largest in any notch, scaled so that the shares add up to the worst notch's error.
Assessment assess_notches(const System& system, const Field& field, const SurfaceModel& model,
                          std::array<double, 2> span) {
  const std::vector<Peak> peaks = model.panel_peaks(field, Measure::kPrincipal, 0);
  const std::map<int, Peak> notches = peaks_within(field, peaks, span);
  Assessment all{notches.empty() ? highest(peaks).value : 0, std::vector<double>(peaks.size(), 1e-300)};
  for (const auto& notch : notches) all.value = std::max(all.value, notch.second.value);
  double worst = 0;
  for (const auto& [feature, peak] : notches) {
    std::vector<double> shares = error_shares(peak, system, field, model);
    for (std::size_t p = 0; p < shares.size(); ++p) {
      if (feature_of(field, p) == feature)
        shares[p] = std::max(shares[p], peaks[p].value + strain_doubt(field, p) - peak.value);
      shares[p] /= std::max(peak.value, kFaintest * all.value);
      all.shares[p] = std::max(all.shares[p], shares[p]);
    }
    const double error = std::accumulate(shares.begin(), shares.end(), 0.0);
    if (error > worst) worst = error, all.critical_panel = peak.panel;
  }
  const double total = std::accumulate(all.shares.begin(), all.shares.end(), 0.0);
  for (double& share : all.shares) share *= worst / total;
  return all;
}

// Of either sign, since the load may be reversed.
double largest_stress(const Field& field, const SurfaceModel& model, int panel) {
  double largest = 0;
  for (const double t : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
    const SurfaceStress s = model.stress(field.mesh[panel], field.densities[panel].displacement, t);
    largest = std::max({largest, std::abs(s.along), std::abs(s.hoop), std::abs(s.shear)});
  }
  return largest;
}

bool reaches(const Curve& curve, std::array<double, 2> span) {
  return std::max(curve.start.x, curve.end.x) > span[0] && std::min(curve.start.x, curve.end.x) < span[1];
}

// The true stress has no jumps, and a series is at its worst at its ends, so they tell each panel's error.
std::vector<double> errors_at_joints(const Field& field, const SurfaceModel& model) {
  const Mesh& mesh = field.mesh;
  std::vector<double> errors(mesh.size());
  for (std::size_t p = 0; p < mesh.size(); ++p) {
    const int segment = mesh[p].segment, next = field.problem.segments[segment].next;
    const bool is_last = p + 1 == mesh.size() || mesh[p + 1].segment != segment;
    const auto starts_next = [&](const Panel& panel) { return panel.segment == next; };
    const std::size_t q =
        is_last ? std::find_if(mesh.begin(), mesh.end(), starts_next) - mesh.begin() : p + 1;
    if (q == mesh.size()) continue;
    const Point in = mesh[p].curve.velocity_at(1), out = mesh[q].curve.velocity_at(-1);
    if (std::abs(in.cross(out)) > 1e-6 * in.dot(out)) continue;  // a corner
    const SurfaceStress a = model.stress(mesh[p], field.densities[p].displacement, 1);
    const SurfaceStress b = model.stress(mesh[q], field.densities[q].displacement, -1);
    const double jump =
        std::max({std::abs(a.along - b.along), std::abs(a.hoop - b.hoop), std::abs(a.shear - b.shear)});
    // The divisors come from comparing random shafts with much finer solves.
    const double error = jump / (mesh[p].rough_end ? 3 : 1.5);
    const std::size_t worse = strain_doubt(field, p) > strain_doubt(field, q) ? p : q;
    errors[worse] = std::max(errors[worse], error);
  }
  return errors;
}

// These errors do not add up, so only a panel that misses by itself has a share.
void add_rest_of_surface(Assessment& all, const Field& field, const SurfaceModel& model,
                         std::array<double, 2> span, const BeamStress& beam, double tolerance) {
  const std::vector<double> errors = errors_at_joints(field, model);
  for (std::size_t p = 0; p < field.mesh.size(); ++p) {
    const Curve& curve = field.mesh[p].curve;
    const Segment& segment = field.problem.segments[field.mesh[p].segment];
    if (segment.support != Support::kFree || !segment.is_watched || !reaches(curve, span)) continue;
    const double stress = largest_stress(field, model, p);
    const double level =
        std::max(stress, std::min({beam(curve.start.x), beam(curve.middle.x), beam(curve.end.x)}));
    const double doubt = (stress + std::max(errors[p], strain_doubt(field, p))) / level - 1;
    if (doubt > kLenience * tolerance) all.shares[p] += doubt / kLenience;
  }
}

// The mesh for the peaks alone is too coarse for the lines along the part. Their stress has an infinite slope
// where they meet a notch, so they need panels as short as the notch's own there.
Mesh with_finer_lines(const Mesh& mesh, std::array<double, 2> span) {
  Mesh finer, pending(mesh.rbegin(), mesh.rend());
  while (!pending.empty()) {
    Panel panel = pending.back();
    pending.pop_back();
    const Curve& curve = panel.curve;
    const auto is_shorter_notch = [&](const Panel& other) {
      return other.curve.concave() && 1.5 * other.curve.chord() < curve.chord() && touch(other.curve, curve);
    };
    if (curve.straight() && reaches(curve, span) &&
        std::abs(curve.velocity.x) > 0.3 * std::abs(curve.velocity.y)) {
      panel.terms = std::max(panel.terms, kLineTerms);
      if (panel.rough() && std::any_of(mesh.begin(), mesh.end(), is_shorter_notch)) {
        Mesh halves;
        append_split(panel, kLineTerms, halves);
        pending.insert(pending.end(), halves.rbegin(), halves.rend());
        continue;
      }
    }
    finer.push_back(panel);
  }
  return finer;
}

}  // namespace

Survey survey_notches(const Problem& problem, const SurfaceModel& model, double tolerance,
                      std::array<double, 2> span, const BeamStress& beam) {
  const Goal goal = [&](const System& system, const Field& field) {
    Assessment all = assess_notches(system, field, model, span);
    if (beam) add_rest_of_surface(all, field, model, span, beam, tolerance);
    return all;
  };
  Mesh mesh = first_mesh_for_peak(problem, tolerance, usual_recipe(recipe_index(problem)));
  if (const Mesh finer = beam ? with_finer_lines(mesh, span) : mesh;
      count_unknowns(problem, finer) <= kMostUnknowns)
    mesh = finer;
  Survey survey{refine(problem, mesh, (1 - kQuadratureShare) * tolerance, goal), {}};
  survey.error += kQuadratureShare * tolerance;
  survey.peaks = peaks_within(survey.field, model.panel_peaks(survey.field, Measure::kPrincipal, 0), span);
  return survey;
}

Survey sharpened(const Survey& survey, const SurfaceModel& model, std::array<double, 2> span) {
  std::vector<Peak> peaks;
  for (const auto& notch : survey.peaks) peaks.push_back(notch.second);
  Survey finer = survey;
  finer.field = sharpened_at(survey.field, peaks);
  finer.peaks = peaks_within(finer.field, model.panel_peaks(finer.field, Measure::kPrincipal, 0), span);
  return finer;
}

Box box_of_notch(const Problem& problem, int feature) {
  Box box;
  for (const Segment& segment : problem.segments) {
    if (segment.feature == feature) box.add(segment.curve.box());
  }
  return box;
}

std::vector<SurfaceStress> surface_stresses(const Field& field, const SurfaceModel& model,
                                            const std::vector<Point>& points) {
  std::vector<SurfaceStress> stresses;
  const std::size_t count = field.mesh.size();
  std::size_t last = 0;
  for (const Point point : points) {
    Projection nearest{0, kNearPanel};
    for (std::size_t step = 0, start = last; step < count && nearest.distance > kOnPanel; ++step) {
      const std::size_t p = (start + step) % count;
      const Curve& curve = field.mesh[p].curve;
      if (field.problem.segments[field.mesh[p].segment].support != Support::kFree) continue;
      const double chord = curve.chord();
      if ((point - curve.middle).length() > chord) continue;
      const Projection foot = curve.project(point);
      if (foot.distance < nearest.distance * chord) nearest = {foot.t, foot.distance / chord}, last = p;
    }
    stresses.push_back(nearest.distance < kNearPanel
                           ? model.stress(field.mesh[last], field.densities[last].displacement, nearest.t)
                           : SurfaceStress{NAN, NAN, NAN});
  }
  return stresses;
}

}  // namespace stressraiser
