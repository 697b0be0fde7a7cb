// A random variable as a function of a standard normal one: a cubic on each of many even cells.
#pragma once

#include <vector>

namespace stressraiser {

// A value beyond the cells, or in one whose coefficients are NaN, gives NaN and counts as outside.
struct QuantileTable {
  struct alignas(32) Cell {
    double powers[4];  // of the place in the cell, from 0 to 1
  };
  double first, per_width;  // of the normal value
  double least, most;       // the variable's support, which round-off must not leave
  std::vector<Cell> cells;  // the first and the last stand for all that lies beyond
  // A cell of NaN may have been divided. Its second number then tells where its parts begin, and is else NaN
  // too.
  std::vector<Cell> parts;
  int parts_a_cell;
};

}  // namespace stressraiser
