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
  double square_corner = 3, obtuse_corner = 0.4;  // factors on corner_fraction
  double root_fraction = 0.4;                     // panel size where an arc meets a mirror, over the arc's
};

// Whether an arc meets its mirror image here, across the part.
bool is_root(const Segment& arc, const Segment& section);

// Throws std::length_error past kMostUnknowns.
Mesh make_mesh(const Problem& problem, const Grading& grading);

// Whether two panels share an end.
bool touch(const Curve& a, const Curve& b);

// Appends the panel's two parts: a short one at a rough end, or else halves.
void append_split(const Panel& panel, int terms, Mesh& mesh);

}  // namespace stressraiser
