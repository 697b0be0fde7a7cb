// Solving for the peak of every notch in a stretch of the part. A notch is a run of tangent concave arcs.
#pragma once

#include "bfm/peak_goal.hpp"

namespace stressraiser {

struct Survey : Refinement {
  std::map<int, Peak> peaks;  // by Segment::feature
};

// The beam stress of the section at an x, over the nominal one.
using BeamStress = std::function<double(double)>;

// Of the notches whose x lies in `span`. With a `beam`, the rest of that surface is solved too, to about
// twenty times the tolerance, wherever its stress may pass the beam's.
Survey survey_notches(const Problem& problem, const SurfaceModel& model, double tolerance,
                      std::array<double, 2> span, const BeamStress& beam);
// After the further solve that their gradients need.
Survey sharpened(const Survey& survey, const SurfaceModel& model, std::array<double, 2> span);

Box box_of_notch(const Problem& problem, int feature);

// NaN at a point that is not on the free surface. It is fastest for points in the order of the outline.
std::vector<SurfaceStress> surface_stresses(const Field& field, const SurfaceModel& model,
                                            const std::vector<Point>& points);

}  // namespace stressraiser
