// Cracks, and the cuts that put their flanks into different regions. Flanks that faced each other within one
// region would make the equations singular.
//
// `axis` is the y of a round part's axis, and -infinity for a flat part.
#pragma once

#include "bfm/boundary.hpp"

namespace stressraiser {

// The distance from a point of the surface to the next boundary, mirror or axis.
double free_path(const std::vector<Segment>& segments, double axis, Point from, Point heading);

// Cuts from the end of a segment to the next boundary or the axis. Returns whether that makes two regions.
bool cut_in_two(Boundary& boundary, double axis, int segment, Point heading);

// Returns the flanks: the one that ends at the tip first, and only one for a crack along a mirror.
std::vector<int> open_crack(Boundary& boundary, double axis, Point mouth, Point heading, double depth);

}  // namespace stressraiser
