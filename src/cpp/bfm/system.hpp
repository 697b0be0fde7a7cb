// Collocation at the Gauss nodes of every panel: assembly, factorisation and solution.
#pragma once

#include "bfm/problem.hpp"
#include "linalg/square_matrix.hpp"

namespace stressraiser {

class System {
 public:
  System(const Problem& problem, const Mesh& mesh, double log_accuracy, Timing& timing);

  std::vector<Density> solve() const;
  // Given a linear functional of the free surface's displacement, how much a residual of each Legendre
  // shape on each panel changes it.
  std::vector<Series> sensitivity(const std::vector<Series>& functional) const;
  // The other region's copy of a joined panel, or -1.
  int twin(std::size_t panel) const { return twin_[panel]; }

 private:
  struct Region {
    std::vector<int> panels;
    std::vector<Point> nodes;
    int first_row = 0;
  };
  // Where a density's coefficients are among the unknowns: coefficient k is sign flip^k times unknown first +
  // k.
  struct Slot {
    int first = -1;
    double sign = 1, flip = 1;
  };

  Slot displacement_slot(int panel, int component) const;
  Slot traction_slot(int panel, int component) const;
  Series applied_traction(int panel) const;
  void assemble(const Region& region, Timing& timing);
  void anchor(const Region& region, const std::vector<std::vector<Series>>& modes,
              std::vector<double>& defects);

  const Problem& problem_;
  const Mesh& mesh_;
  const int components_, size_;
  double log_accuracy_;
  std::vector<Region> regions_;
  std::vector<int> first_column_, first_node_, twin_;
  SquareMatrix matrix_;
  std::vector<double> right_side_;
};

}  // namespace stressraiser
