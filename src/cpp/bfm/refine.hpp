// Refinement in panel size and order until some goal meets a tolerance.
#pragma once

#include <functional>

#include "bfm/mesh.hpp"
#include "bfm/system.hpp"

namespace stressraiser {

struct Assessment {
  double value;                // the goal's size
  std::vector<double> shares;  // each panel's share of its relative error
  int critical_panel = -1;     // one that is better split than given more terms
};
using Goal = std::function<Assessment(const System&, const Field&)>;

struct Refinement {
  Field field;
  double error = HUGE_VAL;
  std::vector<int> sizes;  // the unknowns of each solve
  Timing timing;
};

Refinement refine(const Problem& problem, Mesh mesh, double tolerance, const Goal& goal);

// The size of the first Legendre term that a panel's densities leave out, as a displacement.
double missing_term(const Panel& panel, const Density& density);
// Each panel's missing term times a functional's sensitivity to it: a dual-weighted residual.
std::vector<double> weighted_residuals(const Field& field, const std::vector<Series>& sensitivity);

// One solve on this mesh, with quadrature good enough for the tolerance.
Field solved_on(const Problem& problem, Mesh mesh, double tolerance);

// A solve for the stress everywhere, not just for one goal: more terms, and more panels at rough vertices.
Field enriched(const Field& field, int least_terms, int corner_levels);

}  // namespace stressraiser
