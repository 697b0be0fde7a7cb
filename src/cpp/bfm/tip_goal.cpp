#include "bfm/tip_goal.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <stdexcept>

#include "quadrature/rules.hpp"

namespace stressraiser {
namespace {

struct Sample {
  int panel;
  double t, log_distance, root_weight, side;
};

std::vector<Sample> samples_in_window(const Probe& probe, const Mesh& mesh, const std::vector<int>& flanks) {
  std::vector<Sample> samples;
  const double window = std::log(probe.far / probe.near);
  for (int p = 0; p < static_cast<int>(mesh.size()); ++p) {
    const Panel& panel = mesh[p];
    if (panel.segment != flanks.front() && panel.segment != flanks.back()) continue;
    const Rule gauss = gauss_rule(panel.terms);
    for (int q = 0; q < gauss.size; ++q) {
      const double s = panel.curve.at(gauss.nodes[q]).length(), logarithm = std::log(s / probe.far),
                   z = -logarithm / window;
      if (z <= 0 || z >= 1) continue;
      // Dividing by s^lambda makes the fit one of relative errors.
      const double weight =
          std::sqrt(gauss.weights[q] * panel.curve.chord() / s) * std::exp(-probe.opposed[0] * logarithm);
      samples.push_back({p, gauss.nodes[q], logarithm, weight * z * z * (1 - z) * (1 - z),
                         panel.curve.velocity.dot(panel.curve.middle) < 0 ? 1.0 : -1.0});
    }
  }
  return samples;
}

std::vector<Series> functional_of(const Probe& probe, const Field& field, const std::vector<int>& flanks) {
  const std::vector<Sample> samples = samples_in_window(probe, field.mesh, flanks);
  const std::size_t opposed = probe.opposed.size(),
                    columns = opposed + (flanks.size() > 1 ? probe.common.size() : 0);
  if (samples.size() <= columns) throw std::runtime_error("the flanks have too few nodes near the tip");
  Eigen::MatrixXd design(samples.size(), columns);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    for (std::size_t j = 0; j < columns; ++j) {
      const double power = j < opposed ? probe.opposed[j] : probe.common[j - opposed];
      design(i, j) = samples[i].root_weight * (j < opposed ? samples[i].side : 1) *
                     std::exp(power * samples[i].log_distance);
    }
  }
  // What the other columns cannot explain of the first, by Gram-Schmidt. Two of them may coincide.
  for (std::size_t j = columns - 1; j > 0; --j) {
    if (design.col(j).norm() < 1e-11) continue;
    design.col(j).normalize();
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 0; k < j; ++k) design.col(k) -= design.col(j).dot(design.col(k)) * design.col(j);
    }
  }
  const Eigen::VectorXd weights = design.col(0) * (probe.scale / design.col(0).squaredNorm());

  std::vector<Series> functional(field.mesh.size());
  double basis[kMostTerms];
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Panel& panel = field.mesh[samples[i].panel];
    const Point outward = panel.curve.middle * (1 / panel.curve.middle.length());
    const Point direction = probe.motion == Motion::kAlong ? outward : Point{-outward.y, outward.x};
    std::array<double, 3> parts{direction.x, direction.y, 0};
    if (probe.motion == Motion::kOutOfPlane)
      parts = {}, parts[components(field.problem.material.physics) - 1] = 1;
    legendre(samples[i].t, panel.terms, basis);
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < panel.terms; ++k)
        functional[samples[i].panel][j][k] += parts[j] * weights[i] * samples[i].root_weight * basis[k];
    }
  }
  return functional;
}

double value_of(const std::vector<Series>& functional, const Field& field) {
  double value = 0;
  for (std::size_t p = 0; p < functional.size(); ++p) {
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < field.mesh[p].terms; ++k)
        value += functional[p][j][k] * field.densities[p].displacement[j][k];
    }
  }
  return value;
}

// The counts are those that gave random bars the least time over all their solves.
Mesh first_mesh(const Problem& problem, const std::vector<int>& flanks, const Probe& probe,
                double tolerance) {
  const double digits = std::clamp(-std::log10(tolerance), 3.0, 8.0), innermost = 2 * probe.near;
  const Grading grading{
      static_cast<int>(2.5 + digits), std::pow(0.4, digits - 3), 1.5, {{{0, 0}, innermost}}};
  Mesh mesh;
  for (Panel panel : make_mesh(problem, grading)) {
    const bool starts_at_tip = panel.curve.start.length() < 1e-3 * innermost;
    const bool ends_at_tip = panel.curve.end.length() < 1e-3 * innermost;
    const bool on_flank = panel.segment == flanks.front() || panel.segment == flanks.back();
    panel.rough_start |= starts_at_tip;
    panel.rough_end |= ends_at_tip;
    if (problem.segments[panel.segment].support == Support::kFree)
      panel.terms += on_flank && panel.curve.middle.length() > probe.far ? 3 : 4;
    if (starts_at_tip || ends_at_tip) {
      append_split(panel, grading.terms + 2, mesh);
    } else if (panel.rough() && !on_flank && !problem.unbounded && panel.curve.chord() > 2.5) {
      append_split(panel, panel.terms, mesh);
    } else {
      mesh.push_back(panel);
    }
  }
  return mesh;
}

}  // namespace

TipResult solve_for_tip(const Problem& problem, const std::vector<int>& flanks,
                        const std::vector<Probe>& probes, const std::vector<Probe>& checks,
                        double tolerance) {
  const Goal goal = [&](const System& system, const Field& field) {
    Assessment assessment{0, std::vector<double>(field.mesh.size())};
    for (const Probe& probe : probes) {
      const std::vector<Series> functional = functional_of(probe, field, flanks);
      assessment.value = std::max(assessment.value, std::abs(value_of(functional, field)));
      std::vector<Series> sensitivity = system.sensitivity(functional);
      // The fit samples the nodes, where the missing term vanishes: take off the free term's share of the
      // response.
      for (std::size_t p = 0; p < functional.size(); ++p) {
        for (int j = 0; j < 3; ++j) {
          for (int k = 0; k < kMostTerms; ++k) sensitivity[p][j][k] -= 2 * functional[p][j][k];
        }
      }
      const std::vector<double> residuals = weighted_residuals(field, sensitivity);
      for (std::size_t p = 0; p < residuals.size(); ++p)
        assessment.shares[p] = std::max(assessment.shares[p], residuals[p]);
    }
    for (double& share : assessment.shares) share /= assessment.value;
    return assessment;
  };
  TipResult result{
      refine(problem, first_mesh(problem, flanks, probes.at(0), tolerance), tolerance, goal), {}, {}};
  for (const Probe& probe : probes)
    result.values.push_back(value_of(functional_of(probe, result.field, flanks), result.field));
  for (const Probe& probe : checks)
    result.checks.push_back(value_of(functional_of(probe, result.field, flanks), result.field));
  return result;
}

}  // namespace stressraiser
