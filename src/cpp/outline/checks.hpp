// The ways in which a drawing can fail to be a part. Each check throws an OutlineError that names the
// segment. Points nearer to each other than `gap` count as one.
#pragma once

#include "outline/outline.hpp"

namespace stressraiser {

void check_closed(const Loop& loop, double gap);
void check_above_axis(const Edge& edge, double gap);
void check_no_crossing(const std::vector<Loop>& loops, double gap);
// These two need the body on the left.
void check_corners(const Loop& loop);
void check_nesting(const std::vector<Loop>& loops);

}  // namespace stressraiser
