// The stresses of a surface, in nested cells, so that the worst point under any loads is found without
// visiting them all.
//
// A case has six weights: the amplitude and then the mean of tension, bending and torsion. The stress is
// linear in them, so a cell's range of stress for each weight bounds every stress in it.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace stressraiser {

inline constexpr int kWeights = 6;
// Planes of bending in a turn. Between two of them a stress is under 0.1 % higher.
inline constexpr int kPlanes = 72;

// A stress in a free surface: the centre of Mohr's circle, half the difference of the normal stresses, and
// the shear.
using Mohr = std::array<double, 3>;
using Weights = std::array<double, kWeights>;

// A moment in the plane at an angle gives `bending` times its cosine and `sideways` times its sine.
struct UnitStresses {
  Mohr tension, bending, torsion, sideways;
};

struct Range {
  int first, last;  // the last is not in it
  int size() const { return last - first; }
};

// Some points, in some planes of bending, under the loads of some stations.
struct Cell {
  std::array<Mohr, kWeights> centre, spread;
  Range points, planes, stations;
  bool is_leaf;       // it has one stress for each weight
  int children = -1;  // the first of two, once they are needed
};

// With a the amplitude and m the mean, each over its limit, a part just endures where
//     linear[0] a + linear[1] m + quadratic[0] a^2 + quadratic[1] a m + quadratic[2] m^2 = 1.
// With `at_cycle_ends` it is instead the larger von Mises stress of the two ends of a cycle that may reach 1.
struct Criterion {
  std::array<double, 2> linear;
  std::array<double, 3> quadratic;
  bool at_cycle_ends;
};

// It grows as it is searched, so one thread alone may use it.
class StressTree {
 public:
  // A weight acts on a point times the point's own factor, and times that of each of the `stations` in turn.
  StressTree(std::vector<UnitStresses> points, std::vector<Weights> factors, std::vector<Weights> stations,
             bool is_round);

  const Cell& cell(int index) const { return cells_[index]; }
  int children_of(int index) { return cells_[index].children < 0 ? split(index) : cells_[index].children; }

  int point_of(const Cell& leaf) const { return order_[leaf.points.first]; }
  static double angle_of(int plane);
  // The cases, so ordered that neighbours have their loads in like proportions and so visit the same cells.
  std::vector<int> alike_together(const std::array<const double*, kWeights>& weights, int size) const;

 private:
  struct Interval {
    double low, high;
  };
  // Of one component at one point, for one weight.
  Interval interval(int point, int weight, int component, Range planes) const;
  Cell make_cell(Range points, Range planes, Range stations) const;
  double size_of(const Cell& cell) const;
  std::array<Range, 2> halve_points(const Cell& cell);
  int split(int index);

  std::vector<UnitStresses> points_;
  std::vector<Weights> factors_, stations_;
  std::vector<int> order_;  // each cell's points lie together in it
  std::vector<Cell> cells_;
  Weights importance_{};  // 1 over the largest stress of each weight
};

struct LoadCases {
  std::array<const double*, kWeights> weights;
  std::size_t size;
  double* usage;  // 1 over the safety factor; it is raised where the tree has a higher one
  int* leaves;    // if not null: the cell that did so
};

}  // namespace stressraiser
