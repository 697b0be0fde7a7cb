// K of a crack from polynomials that were fitted to the solver:
//     K = sqrt(pi a) (sin^2 phi + (a / c)^2 cos^2 phi)^(1/4) 2^scale sum(weight response).
// The root is Irwin's embedded ellipse, and the scale holds the steep rise as a ligament thins.
#pragma once

#include <array>

#include "formulas/surrogate.hpp"

namespace stressraiser {

enum class CrackBody { kPlate, kBar, kBarEmbedded, kPipeCircumferential, kPipeAxial, kEdge, kThrough };

// The inputs are the four sizes of the crack's class, phi and nu, and then a weight for each response.
inline constexpr int kCrackInputs = 6;
// Each runs from -1 to 1: along the front, the crack's aspect, its size, the body's proportions, one that
// follows from these, and nu.
inline constexpr int kCrackCoordinates = 6;

struct CrackTable {
  CrackBody body;
  Polynomial scale;
  std::vector<Polynomial> responses;
  std::array<int, kCrackCoordinates> columns;  // each one's place in the polynomials, from the innermost
  int shown;                                   // a coordinate to give instead of K, or -1
};

}  // namespace stressraiser
