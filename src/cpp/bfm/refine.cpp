#include "bfm/refine.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace stressraiser {
namespace {

constexpr std::size_t kMostSolves = 20;

// The length of the free surface along the part, in local half-widths. Those of a model are 1 at the neck.
double slenderness(const Field& field) {
  double sum = 0;
  for (const Panel& panel : field.mesh) {
    if (field.problem.segments[panel.segment].support != Support::kFree) continue;
    const double height = std::abs(panel.curve.middle.y - field.problem.material.axis);
    sum += std::abs(panel.curve.end.x - panel.curve.start.x) / std::max(height, 1.0);
  }
  return sum;
}

// Stress is a slope of displacement, so small panels magnify quadrature error. So do a nearly incompressible
// solid, a long neck that bends like a beam, and the large motion of a half-plane's far side.
double log_accuracy_for(const Field& field, double tolerance) {
  tolerance *= std::clamp(10 * (1 - 2 * field.problem.material.nu), 1e-6, 1.0);
  tolerance /= field.problem.unbounded ? 50 : std::pow(std::max(slenderness(field) / 10, 1.0), 3);
  double smallest = 1;
  for (const Panel& panel : field.mesh) smallest = std::min(smallest, panel.curve.chord());
  const double margin = components(field.problem.material.physics) == 1 ? 4.5 : 7;
  return std::clamp(margin - std::log(tolerance * smallest), 9 + margin, 34.0);
}

// The size of the first Legendre coefficient that a series leaves out, from the decay of its last ones.
double next_coefficient(const std::array<double, kMostTerms>& sizes, int terms) {
  const double last = sizes[terms - 1], before = sizes[terms - 2];
  const double ratio = std::sqrt((last + before) / (sizes[terms - 3] + sizes[terms - 4] + 1e-300));
  const double decay = std::clamp(ratio, 0.2, 1.0);
  return decay * std::max(last, decay * before);
}

std::array<double, kMostTerms> magnitudes(const Series& series) {
  std::array<double, kMostTerms> sizes{};
  for (int k = 0; k < kMostTerms; ++k) {
    sizes[k] =
        std::sqrt(series[0][k] * series[0][k] + series[1][k] * series[1][k] + series[2][k] * series[2][k]);
  }
  return sizes;
}

Mesh refined(const Mesh& mesh, const std::vector<double>& shares, int critical_panel, double tolerance) {
  // Leave alone the best panels, as many as fit in a part of the tolerance.
  std::vector<double> sorted = shares;
  std::sort(sorted.begin(), sorted.end());
  double kept = 0, allowed = sorted.back() / 2;
  for (const double share : sorted) {
    if ((kept += share) < 0.3 * tolerance) continue;
    allowed = share * 0.999;
    break;
  }
  Mesh finer;
  for (std::size_t p = 0; p < mesh.size(); ++p) {
    Panel panel = mesh[p];
    const double excess = shares[p] / allowed;
    const int more = std::clamp(static_cast<int>(std::ceil(1 + 0.7 * std::log(std::max(excess, 1.0)))), 2, 5);
    if (excess <= 1) {
      finer.push_back(panel);
    } else if (panel.rough() && (excess > 10 || static_cast<int>(p) == critical_panel || panel.terms >= 10)) {
      append_split(panel, std::min(panel.terms + 1, 11), finer);
    } else if (panel.terms + more > kMostTerms - 2) {
      append_split(panel, panel.terms - 2, finer);
    } else {
      panel.terms += more;
      finer.push_back(panel);
    }
  }
  return finer;
}

}  // namespace

double missing_term(const Panel& panel, const Density& density) {
  return next_coefficient(magnitudes(density.displacement), panel.terms) +
         next_coefficient(magnitudes(density.traction), panel.terms) * panel.curve.velocity.length() /
             panel.terms;
}

std::vector<double> weighted_residuals(const Field& field, const std::vector<Series>& sensitivity) {
  // This factor, like those of the goals, comes from comparing random shapes with much finer solves.
  const double safety = components(field.problem.material.physics) == 1 ? 3.8 : 1;
  std::vector<double> residuals(field.mesh.size());
  for (std::size_t p = 0; p < residuals.size(); ++p) {
    const int terms = field.mesh[p].terms;
    const auto weights = magnitudes(sensitivity[p]);
    residuals[p] = safety * missing_term(field.mesh[p], field.densities[p]) *
                   std::max(weights[terms - 1], weights[terms - 2]);
  }
  return residuals;
}

Refinement refine(const Problem& problem, Mesh mesh, double tolerance, const Goal& goal) {
  Refinement best;
  Field field{problem, std::move(mesh), {}};
  double best_value = 0;
  for (int stalled = 0; best.sizes.size() < kMostSolves && stalled < 5 &&
                        count_unknowns(problem, field.mesh) <= kMostUnknowns;) {
    const System system(problem, field.mesh, log_accuracy_for(field, tolerance), best.timing);
    best.sizes.push_back(count_unknowns(problem, field.mesh));
    field.densities = system.solve();
    Assessment now = goal(system, field);
    if (!(now.value > 0 && std::isfinite(now.value))) break;
    double error = std::accumulate(now.shares.begin(), now.shares.end(), 0.0);
    // Refinement removes the error that the estimate sees, so a large gain leaves mostly what it does not
    // see.
    if (best.sizes.size() > 1) error = std::max(error, std::min(best.error / 5, 0.95 * tolerance));
    // A finer mesh that disagrees shows an earlier estimate to have been too low, unless rounding spoilt it.
    if (error < 0.02) best.error = std::max(best.error, std::abs(best_value / now.value - 1) - error);
    stalled = error < 0.8 * best.error ? 0 : stalled + 1;
    if (error < best.error) best.field = field, best.error = error, best_value = now.value;
    if (!(error > tolerance)) break;
    for (std::size_t p = 0; p < field.mesh.size(); ++p) {  // joined panels must stay alike
      if (const int twin = system.twin(p); twin >= 0)
        now.shares[p] = std::max(now.shares[p], now.shares[twin]);
    }
    field.mesh = refined(field.mesh, now.shares, now.critical_panel, tolerance);
  }
  if (best.field.mesh.empty())
    throw std::runtime_error("the solver found no finite stress: the shape is too extreme");
  return best;
}

Field solved_on(const Problem& problem, Mesh mesh, double tolerance) {
  Field field{problem, std::move(mesh), {}};
  Timing timing;
  field.densities = System(field.problem, field.mesh, log_accuracy_for(field, tolerance), timing).solve();
  return field;
}

Field enriched(const Field& field, int least_terms, int corner_levels) {
  Mesh mesh = field.mesh, finer = field.mesh;
  for (Panel& panel : finer) panel.terms = std::clamp(panel.terms + 2, least_terms, kMostTerms);
  for (int level = 0; level <= corner_levels && count_unknowns(field.problem, finer) <= kMostUnknowns;
       ++level) {
    mesh = std::exchange(finer, {});
    for (const Panel& panel : mesh) {
      if (panel.rough()) {
        append_split(panel, least_terms, finer);
      } else {
        finer.push_back(panel);
      }
    }
  }
  return solved_on(field.problem, std::move(mesh), 1e-8);
}

}  // namespace stressraiser
