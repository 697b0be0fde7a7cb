// Patches and the crack face as maps of the square -1 <= a, b <= 1, each with a product basis.
#pragma once

#include "crack/body.hpp"
#include "kernels/space.hpp"
#include "quadrature/rules.hpp"

namespace stressraiser::SR_ISA {

struct SourcePoints {
  Vec3 place, normal;
  Vec area;
};

class PatchSource {
 public:
  static constexpr int kFirstComponent = 0, kMostEachWay = kMostPatchOrder;

  explicit PatchSource(const Patch& patch)
      : patch_(patch),
        first_((patch.flat + 1) % 3),
        second_((patch.flat + 2) % 3),
        gauss_(gauss_rule(patch.order)) {
    for (int i = 0; i < patch.order; ++i) {
      scales_[i] = 1;
      for (int k = 0; k < patch.order; ++k) scales_[i] /= k == i ? 1 : gauss_.nodes[i] - gauss_.nodes[k];
    }
  }

  int rows() const { return patch_.order; }
  int row_length(int) const { return patch_.order; }
  // How many Gauss points the basis and the map cost, beyond what the kernel needs.
  double extra_points() const { return 0.25 * patch_.order + 0.5; }
  int fewest_points() const { return patch_.order; }

  SR_INLINE SourcePoints at(Vec a, Vec b) const {
    Vec3 c;
    c[patch_.flat] = splat(patch_.low[patch_.flat]);
    c[first_] = patch_.low[first_] + half(first_) * (a + 1.0);
    c[second_] = patch_.low[second_] + half(second_) * (b + 1.0);
    SourcePoints p{c, {}, splat(half(first_) * half(second_))};
    if (patch_.axis < 0) {
      p.normal[patch_.flat] = splat(patch_.outward);
      return p;
    }
    Vec sine, cosine;
    sine_cosine(c[1] * (0.5 / kPi), sine, cosine);
    p.place[patch_.axis] = c[2];
    p.place[1] = patch_.centre + patch_.side * c[0] * cosine;
    p.place[2 - patch_.axis] = c[0] * sine;
    p.area *= c[0];
    if (patch_.flat == 2) {
      p.normal[patch_.axis] = splat(patch_.outward);
    } else {
      p.normal[1] = patch_.outward * patch_.side * cosine;
      p.normal[2 - patch_.axis] = patch_.outward * sine;
    }
    return p;
  }

  SR_INLINE void basis(Vec a, Vec b, const SourcePoints&, Vec* first, Vec* second) const {
    lagrange(a, first);
    lagrange(b, second);
  }

 private:
  double half(int k) const { return (patch_.high[k] - patch_.low[k]) / 2; }

  SR_INLINE void lagrange(Vec t, Vec* values) const {
    Vec before = splat(1), after = splat(1);
    for (int i = 0; i < patch_.order; before *= t - gauss_.nodes[i++]) values[i] = before * scales_[i];
    for (int i = patch_.order - 1; i >= 0; after *= t - gauss_.nodes[i--]) values[i] *= after;
  }

  Patch patch_;
  int first_, second_;
  Rule gauss_;
  double scales_[kMostPatchOrder];
};

// The half of the face with x >= 0. Sines take the square root out of the density.
class FaceSource {
 public:
  static constexpr int kFirstComponent = 2, kMostEachWay = kMostCrackDegree + 1;

  explicit FaceSource(const CrackFace& face) : face_(face), end_(face.end()) {}

  int rows() const { return (face_.degree - face_.parity) / 2 + 1; }
  int row_length(int row) const { return face_.degree - face_.parity - 2 * row + 1; }
  double extra_points() const { return 0.2 * face_.degree + 1.5; }
  int fewest_points() const { return face_.degree + 4; }

  // `area` includes the square root.
  SR_INLINE SourcePoints at(Vec a, Vec b) const {
    Vec sine, cosine;
    sine_cosine((a + 1.0) * 0.125, sine, cosine);
    const Vec x = end_ * sine,
              front = sqrt(max(1.0 - x * x / (face_.half_length * face_.half_length), Vec{}));
    Vec start = splat(face_.breaks_surface ? kPi / 2 : kPi);  // the angle from the front to the mouth
    if (face_.breaks_surface && face_.curvature != 0) {
      const Vec bent = face_.curvature * x,
                mouth = bent * x / (face_.depth * (1.0 + sqrt(1.0 - bent * bent)));
      start = kPi / 2 - atan(mouth / sqrt(max(front * front - mouth * mouth, splat(1e-300))));
    }
    const Vec length = end_ * cosine * (kPi / 4);
    sine_cosine(start * (1.0 - b) * (0.25 / kPi), sine, cosine);
    const Vec root = front * sine;
    return {{x, face_.depth * front * cosine, Vec{}},
            {Vec{}, Vec{}, splat(1)},
            length * face_.depth * 0.5 * start * root * root};
  }

  SR_INLINE void basis(Vec, Vec, const SourcePoints& p, Vec* first, Vec* second) const {
    const Vec x = p.place[0] / end_, doubled = 2.0 * x * x - 1.0;
    const Vec y = p.place[1] * (face_.scaled_y(1) - face_.scaled_y(0)) + face_.scaled_y(0);
    first[0] = face_.parity ? x : splat(1);
    first[1] = face_.parity ? x * (2.0 * doubled - 1.0) : doubled;
    for (int i = 2; i < rows(); ++i) first[i] = 2.0 * doubled * first[i - 1] - first[i - 2];
    second[0] = splat(1);
    second[1] = y;
    for (int j = 2; j <= face_.degree; ++j) second[j] = 2.0 * y * second[j - 1] - second[j - 2];
  }

 private:
  CrackFace face_;
  double end_;
};

}  // namespace stressraiser::SR_ISA
