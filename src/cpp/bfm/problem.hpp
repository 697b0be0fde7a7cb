// A boundary value problem, its panels and its solution. See kernels/physics.hpp for the notation.
#pragma once

#include <array>
#include <vector>

#include "bfm/influence.hpp"
#include "outline/curve.hpp"

namespace stressraiser {

// A dense matrix of this order and its copy take 580 MB.
inline constexpr int kMostUnknowns = 6000;

enum class Support {
  kFree,    // the part's own surface
  kLoaded,  // an end, with a given traction
  kMirror,  // a plane of symmetry, on which some components are held at zero
  kJoined,  // a cut between two regions, each of which has its own copy
};

// The body lies on the left of the curve.
struct Segment {
  Curve curve;
  Support support;
  int held = 0;  // one bit a component, for kMirror
  // The first component of the traction is constant + slope (y - axis), for kLoaded.
  double constant = 0, slope = 0;
  int region = 0;
  int twin = -1;           // the other region's copy, for kJoined
  int next = -1;           // the segment that starts where this one ends
  int notch = 0;           // counts the outline's concave arcs from 1
  int feature = 0;         // counts the runs of such arcs that are tangent to each other
  bool pressed = false;    // a flank of the crack, which bears Problem::pressure
  bool is_watched = true;  // and so may hold the peak; see Outline::watched
};

struct Problem {
  Material material;
  std::vector<Segment> segments;
  // The body stands in for an infinite one: displacements are taken from the origin, not from its bulk.
  bool unbounded = false;
  // A Chebyshev series from the mouth of a crack of this depth to its tip at the origin.
  std::vector<double> pressure{};
  double crack_depth = 0;
};

struct Panel {
  Curve curve;
  int segment;
  int terms;
  bool rough_start, rough_end;  // at a corner or a jump in curvature

  bool rough() const { return rough_start || rough_end; }
};
using Mesh = std::vector<Panel>;

using Series = std::array<std::array<double, kMostTerms>, 3>;  // Legendre coefficients of each component
struct Density {
  Series displacement{}, traction{};
};

struct Timing {
  double assembly = 0, near_quadrature = 0, factorisation = 0;  // assembly includes near_quadrature
};

struct Field {
  Problem problem;
  Mesh mesh;
  std::vector<Density> densities;
};

inline int count_unknowns(const Problem& problem, const Mesh& mesh) {
  int nodes = 0;
  for (const Panel& panel : mesh) nodes += panel.terms;
  return nodes * components(problem.material.physics);
}

}  // namespace stressraiser
