#include "solid/surface_stress.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

namespace stressraiser {
namespace {

using Eigen::Matrix2d, Eigen::Matrix3d, Eigen::Vector2d, Eigen::Vector3d;
using Tangents = Eigen::Matrix<double, 3, 2>;

Tangents tangents_of(const Jet& jet) { return Tangents::Map(jet.slopes[0].data()); }

// Of Saint-Venant's displacement of a round bar.
Matrix3d plain_gradient(const BarStress& load, double nu, const Point3& place) {
  const auto [x, y, z] = place;
  const double young = 2 * (1 + nu), axial = (load.tension + load.bending * y + load.sideways * z) / young;
  const double bend = load.bending / young, sway = load.sideways / young, twist = load.torsion;
  const double turn = nu * (bend * z - sway * y) - twist * x;
  return Matrix3d{{axial, bend * x, sway * x},
                  {-bend * x - twist * z, -nu * axial, turn},
                  {twist * y - sway * x, -turn, -nu * axial}};
}

Matrix2d plane_stress(const Matrix2d& gradient, double nu) {
  return gradient + gradient.transpose() + 2 * nu / (1 - nu) * gradient.trace() * Matrix2d::Identity();
}

}  // namespace

struct SurfaceStress::State {
  Point3 place;
  Tangents frame;  // two unit vectors along the surface
  Vector3d normal;
  Matrix2d steps;     // the coordinates' change along each
  Matrix2d stress;    // in that frame
  Matrix3d gradient;  // of the displacement

  Matrix3d tensor() const { return frame * stress * frame.transpose(); }
  double radius() const { return Vector2d((stress(0, 0) - stress(1, 1)) / 2, stress(0, 1)).norm(); }
};

SurfaceStress::SurfaceStress(const Solid& solid, int patch, int load, const Point3* solution)
    : patch_(solid.patches.at(patch)), nu_(solid.nu), is_odd_(solid.odd), load_(solid.loads.at(load)) {
  for (int before = 0; before < patch; ++before) solution += solid.patches[before].size();
  displacement_ = patch_.unfold(solution, solid.odd);
}

SurfaceStress::State SurfaceStress::state_at(double first, double second) const {
  const Jet shape = patch_.jet(patch_.controls, first, second);
  const Tangents tangents = tangents_of(shape);
  State state;
  state.place = shape.value;
  state.normal = tangents.col(0).cross(tangents.col(1)).normalized();
  state.frame.col(0) = tangents.col(0).normalized();
  state.frame.col(1) = state.normal.cross(state.frame.col(0));
  state.steps = (state.frame.transpose() * tangents).inverse();
  const Tangents along = tangents_of(patch_.jet(displacement_, first, second)) * state.steps +
                         plain_gradient(load_, nu_, shape.value) * state.frame;
  const Matrix2d within = state.frame.transpose() * along;
  state.stress = plane_stress(within, nu_);
  const Vector3d outward =
      -state.frame * (along.transpose() * state.normal) - nu_ / (1 - nu_) * within.trace() * state.normal;
  state.gradient = along * state.frame.transpose() + outward * state.normal.transpose();
  return state;
}

SurfacePoint SurfaceStress::at(double first, double second) const {
  const State state = state_at(first, second);
  const Matrix3d s = state.tensor();
  return {state.place,
          {state.normal[0], state.normal[1], state.normal[2]},
          {s(0, 0), s(1, 1), s(2, 2), s(0, 1), s(0, 2), s(1, 2)},
          state.stress.trace() / 2,
          state.radius()};
}

double SurfaceStress::measure(double first, double second, bool of_von_mises) const {
  const State state = state_at(first, second);
  const double mean = state.stress.trace() / 2, radius = state.radius();
  if (of_von_mises) return std::sqrt(mean * mean + 3 * radius * radius);
  return (is_odd_ ? std::abs(mean) : mean) + radius;
}

// Mixed derivatives commute, which gives the strain's normal derivative, and equilibrium gives the normal
// stress's.
double SurfaceStress::gradient_at(double first, double second) const {
  const State here = state_at(first, second);
  const double step = 1e-4 * std::min(patch_.splines[0].length_at(first) / here.steps.row(0).norm(),
                                      patch_.splines[1].length_at(second) / here.steps.row(1).norm());
  Matrix2d within;
  double normal_stress = 0;
  for (int b = 0; b < 2; ++b) {
    const Vector2d move = step * here.steps.col(b);
    const State ahead = state_at(first + move[0], second + move[1]),
                behind = state_at(first - move[0], second - move[1]);
    const Vector3d change = (ahead.gradient - behind.gradient) * here.normal / (2 * step);
    within.col(b) = here.frame.transpose() * change;
    normal_stress -= here.normal.dot((ahead.tensor() - behind.tensor()) * here.frame.col(b)) / (2 * step);
  }
  const Matrix2d change = plane_stress(within, nu_) + nu_ / (1 - nu_) * normal_stress * Matrix2d::Identity();
  const Matrix2d own = is_odd_ && here.stress.trace() < 0 ? Matrix2d(-here.stress) : here.stress;
  const double angle = std::atan2(2 * own(0, 1), own(0, 0) - own(1, 1)) / 2;
  const Vector2d direction(std::cos(angle), std::sin(angle));
  return std::abs(direction.dot(change * direction) / direction.dot(here.stress * direction));
}

// The best of a grid, and then a pattern search.
Peak SurfaceStress::peak(bool of_von_mises, double low, double high) const {
  constexpr int kEachElement = 3;
  const auto place = [&](int which, int k) {
    const Spline& spline = patch_.splines[which];
    const double start = spline.start(k / kEachElement);
    return start + (spline.start(k / kEachElement + 1) - start) * (k % kEachElement) / kEachElement;
  };
  Peak best{-HUGE_VAL, 0, 0};
  const auto tries = [&](double first, double second) {
    first = std::clamp(first, low, high);
    second = std::clamp(second, patch_.splines[1].low(), patch_.splines[1].high());
    const double value = measure(first, second, of_von_mises);
    return value > best.value && (best = {value, first, second}, true);
  };
  for (int i = 0; i <= kEachElement * patch_.splines[0].elements(); ++i) {
    if (place(0, std::max(i - 1, 0)) > high) continue;
    for (int j = 0; j <= kEachElement * patch_.splines[1].elements(); ++j) tries(place(0, i), place(1, j));
  }
  double steps[] = {patch_.splines[0].length_at(best.first) / (2 * kEachElement),
                    patch_.splines[1].length_at(best.second) / (2 * kEachElement)};
  for (int halvings = 0, turn = 0; halvings < 7 && turn < 200; ++turn) {
    const bool across =
        tries(best.first + steps[0], best.second) || tries(best.first - steps[0], best.second);
    const bool along = tries(best.first, best.second + steps[1]) || tries(best.first, best.second - steps[1]);
    if (!across && !along) steps[0] /= 2, steps[1] /= 2, ++halvings;
  }
  return best;
}

}  // namespace stressraiser
