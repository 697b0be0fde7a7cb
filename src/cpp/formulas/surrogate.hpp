// A formula fitted on demand: a tree of pieces, each with polynomials in coordinates of its own.
#pragma once

#include <vector>

#include "formulas/block.hpp"

namespace stressraiser {

// With form = sign inputs[first] - inputs[second] + shift, and level = log2(form) or the form itself, the
// coordinate is scale (level - the level of `reference`) + offset. It lies within -1 to 1 on its piece.
struct Coordinate {
  int first, second;  // second may be -1
  double sign, shift;
  bool logarithmic;
  int reference;  // another coordinate, or -1
  double scale, offset;
};

// The value is offset + 2^p, and p is in nested Horner form with the last coordinate outermost. `counts`
// holds the length of each sum as it is met, and each sum starts at its highest power.
struct Polynomial {
  double offset;
  std::vector<int> counts;
  std::vector<double> coefficients;
};

// Of a piece's branches, the one with the highest rank gives the value. Without values, the rank is the
// value.
struct Piece {
  std::vector<Coordinate> coordinates;
  std::vector<Polynomial> ranks, values;
};

// Points with inputs[input] <= at go on to node `below`, and others to `above`. A leaf has input -1, and
// `below` is then its piece.
struct Node {
  int input;
  double at;
  int below, above;
};

// A point beyond the inputs' ranges or its piece's coordinates, or in a piece without branches, gives NaN and
// counts as outside.
struct Surrogate {
  std::vector<double> low, high;
  std::vector<Node> nodes;
  std::vector<Piece> pieces;
};

}  // namespace stressraiser
