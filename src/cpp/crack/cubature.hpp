// Rules on a source's square for a target that is near it.
#pragma once

#include <algorithm>
#include <vector>

#include "crack/sources.hpp"

namespace stressraiser::SR_ISA {

struct Cubature {
  std::vector<double> a, b, weight;

  void clear() { a.clear(), b.clear(), weight.clear(); }
  void add(double at_a, double at_b, double w) { a.push_back(at_a), b.push_back(at_b), weight.push_back(w); }
  void pad() {
    while (a.size() % kLanes) add(a.back(), b.back(), 0);
  }
};

inline double distance(const Point3& p, const Point3& q) {
  return std::sqrt((p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]) +
                   (p[2] - q[2]) * (p[2] - q[2]));
}

template <class Source>
Point3 place_of(const Source& source, double a, double b) {
  const Vec3 place = source.at(splat(a), splat(b)).place;
  return {place[0][0], place[1][0], place[2][0]};
}

// Halves the square until plain Gauss rules serve. Cells are kept from one target to the next.
template <class Source>
class CellTree {
 public:
  CellTree(const Source& source, double log_accuracy) : source_(source), log_accuracy_(log_accuracy) {
    cells_.push_back(make_cell({0, 0}, {1, 1}));
  }

  void append(const Point3& target, Cubature& rule, int index = 0, int depth = 0) {
    const Cell cell = cells_[index];
    const auto points = points_for(cell, target);
    if (std::max(points[0], points[1]) > std::max(12, source_.fewest_points()) && depth < 40) {
      if (cell.children < 0) {
        cells_[index].children = static_cast<int>(cells_.size());
        const int axis = cell.reach[1] > cell.reach[0] ? 1 : 0;
        for (const double side : {-0.5, 0.5}) {
          auto centre = cell.centre, half = cell.half;
          centre[axis] += side * half[axis];
          half[axis] /= 2;
          cells_.push_back(make_cell(centre, half));
        }
      }
      for (int child = 0; child < 2; ++child) append(target, rule, cells_[index].children + child, depth + 1);
      return;
    }
    const Rule first = gauss_rule(std::min(points[0], 32)), second = gauss_rule(std::min(points[1], 32));
    for (int i = 0; i < first.size; ++i) {
      for (int j = 0; j < second.size; ++j) {
        rule.add(cell.centre[0] + cell.half[0] * first.nodes[i],
                 cell.centre[1] + cell.half[1] * second.nodes[j],
                 cell.half[0] * cell.half[1] * first.weights[i] * second.weights[j]);
      }
    }
  }

 private:
  struct Cell {
    std::array<double, 2> centre, half, reach;  // reach is half the length in each direction, in space
    Point3 samples[9];
    int children = -1;
  };

  Cell make_cell(std::array<double, 2> centre, std::array<double, 2> half) const {
    Cell cell{centre, half, {}, {}};
    for (int k = 0; k < 9; ++k)
      cell.samples[k] =
          place_of(source_, centre[0] + (k / 3 - 1) * half[0], centre[1] + (k % 3 - 1) * half[1]);
    for (int k = 0; k < 6; ++k) {
      cell.reach[0] = std::max(cell.reach[0], distance(cell.samples[k], cell.samples[k + 3]));
      cell.reach[1] = std::max(cell.reach[1], distance(cell.samples[k + k / 2], cell.samples[k + k / 2 + 1]));
    }
    return cell;
  }

  // In each direction, the kernel's pole lies on a Bernstein ellipse round the nearest of three lines across
  // the cell.
  std::array<int, 2> points_for(const Cell& cell, const Point3& target) const {
    double gaps[9];
    for (int k = 0; k < 9; ++k) gaps[k] = distance(cell.samples[k], target);
    const double nearest = *std::min_element(gaps, gaps + 9);
    std::array<int, 2> points;
    for (int axis = 0; axis < 2; ++axis) {
      // Between two lines the target may be nearer still.
      const double along = cell.reach[axis] / 2, across = cell.reach[1 - axis] / 2;
      const double height = std::sqrt(std::max(nearest * nearest - along * along - across * across, 0.0)) /
                            (2 * along + 1e-300);
      const double rate =
          std::log(static_cast<float>(std::min(height + std::sqrt(1 + height * height), 1e9))) + 1e-3;
      const double needed = 0.5 * log_accuracy_ / rate + source_.extra_points() * std::sqrt(cell.half[axis]);
      points[axis] = static_cast<int>(std::ceil(std::max(needed, source_.fewest_points() * cell.half[axis])));
    }
    return points;
  }

  const Source& source_;
  double log_accuracy_;
  std::vector<Cell> cells_;
};

}  // namespace stressraiser::SR_ISA
