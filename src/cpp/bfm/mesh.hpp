// Panels that grow geometrically away from corners and small arcs.
#pragma once

#include "bfm/problem.hpp"

namespace stressraiser {

struct Feature {
  Point place;
  double size;  // of the panels there
};

struct Grading {
  int terms;
  double corner_fraction;  // panel size at a rough vertex, over the size of what meets there
  double growth;           // the logarithm of the ratio of neighbouring panels
  std::vector<Feature> features;
};

// Throws std::length_error past kMostUnknowns.
Mesh make_mesh(const Problem& problem, const Grading& grading);

// Appends the panel's two parts: a short one at a rough end, or else halves.
void append_split(const Panel& panel, int terms, Mesh& mesh);

}  // namespace stressraiser
