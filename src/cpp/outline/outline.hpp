// A part as it was drawn: closed loops of curves, each with the body on its left.
#pragma once

#include <array>
#include <stdexcept>
#include <string>
#include <vector>

#include "outline/curve.hpp"

namespace stressraiser {

enum class Kind { kLine, kArc, kEllipticalArc };

struct Edge {
  Curve curve;
  Kind kind;
  int hole, position;  // as the user counts them; hole is -1 in the outline
  bool on_axis = false;
};
using Loop = std::vector<Edge>;

enum class Fault { kSharpCorner, kUnfitEnd, kOther };

struct OutlineError : std::invalid_argument {
  OutlineError(const Edge& edge, const std::string& words, Fault kind = Fault::kOther);
  int position;
  Fault fault;
};
std::string name_of(const Edge& edge);

struct Outline {
  // Turns the loops the right way, and finds the ends. If `check`, throws OutlineError unless they make a
  // part.
  Outline(std::vector<Loop> loops, bool round, bool check);

  bool bounded() const { return loops[0][0].hole < 0; }

  std::vector<Loop> loops;  // the outline, if there is one, and then the holes
  bool round;
  Box box;
  std::array<int, 2> ends{};  // the positions in loops[0] of the left and the right end
  // The peak and the net section are sought here alone: not where a tapered end was prolonged, or at one
  // notch.
  Box watched{{-HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, HUGE_VAL}};
};

}  // namespace stressraiser
