// The crack face as a map of the square -1 <= a, b <= 1, with a product basis.
#pragma once

#include "crack/body.hpp"
#include "kernels/space.hpp"
#include "quadrature/rules.hpp"

namespace stressraiser::SR_ISA {

struct SourcePoints {
  Vec3 place, normal;
  Vec area;
};

// The half of the face with x >= 0. Sines take the square root out of the density.
class FaceSource {
 public:
  static constexpr int kMostEachWay = kMostCrackDegree + 1;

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

  SR_INLINE void basis(Vec along, Vec down, Vec* first, Vec* second) const {
    const Vec x = along / end_, doubled = 2.0 * x * x - 1.0;
    const Vec y = down * (face_.scaled_y(1) - face_.scaled_y(0)) + face_.scaled_y(0);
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
