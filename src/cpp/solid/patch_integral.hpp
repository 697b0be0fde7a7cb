// The integrals of a kernel against a patch's splines, by a product of two rules that are graded to the
// target. The sums are taken one direction at a time. Each SIMD lane is a point of the second direction.
//
// A source's mirror image acts on a target as the source acts on the target's mirror image. The images that
// are far from the patch share one rule, so that their kernels are added before the splines come in.
#pragma once

#include "kernels/space.hpp"
#include "solid/line_rule.hpp"
#include "solid/solid.hpp"

namespace stressraiser::SR_ISA {

// What a target's rows hold beside the splines' columns.
struct Totals {
  double rigid[9] = {};              // the response to a translation
  double loads[kMostLoads][3] = {};  // the displacement from the forces that cancel the plain bar's traction
};

template <class Kernel, class Geometry>
class PatchIntegral {
 public:
  static constexpr int kBlock = 3 * Kernel::kRows;

  PatchIntegral(const Patch& patch, const Solid& solid)
      : patch_(patch),
        solid_(solid),
        geometry_(patch),
        rules_{LineRule(patch.splines[0], solid.log_accuracy, Geometry::kIsCurved),
               LineRule(patch.splines[1], solid.log_accuracy, Geometry::kIsCurved)},
        ellipses_{Ellipses(patch.splines[0].elements()), Ellipses(patch.splines[1].elements())},
        shared_(ellipses_),
        width_((patch.splines[0].functions() * kBlock + kLanes - 1) / kLanes * kLanes),
        lines_(width_),
        line_(width_),
        sums_(width_ * patch.splines[1].functions()) {}

  // The block [row][source component] of the product of two functions, before any folding.
  const double* block(int first, int second) const { return &sums_[second * width_ + first * kBlock]; }

  // Over the patch and its images. `own` holds the target's coordinates if it lies on the patch, or is null.
  void integrate(const Point3& target, const double* own, Totals& totals) {
    std::fill(sums_.begin(), sums_.end(), 0.0);
    for (Ellipses& row : shared_) std::fill(row.begin(), row.end(), kInfinity);
    Image far[8];
    int count = 0;
    for (unsigned bits = 0; bits < 8; ++bits) {
      if (bits & ~(solid_.mirrors & Kernel::kMirrors)) continue;
      const Image image(Mirror(bits, solid_.odd), target);
      geometry_.ellipses(image.target, ellipses_);
      if ((own && bits == 0) || is_near(0) || is_near(1)) {
        const auto poles = own && bits == 0 ? own_poles(own) : geometry_.poles(image.target);
        for (int which = 0; which < 2; ++which) rules_[which].build(ellipses_[which], &poles[which]);
        add_images(&image, 1, totals);
        continue;
      }
      far[count++] = image;
      for (int which = 0; which < 2; ++which) {
        for (std::size_t e = 0; e < shared_[which].size(); ++e)
          shared_[which][e] = std::min(shared_[which][e], ellipses_[which][e]);
      }
    }
    if (count == 0) return;
    for (int which = 0; which < 2; ++which) rules_[which].build(shared_[which], nullptr);
    add_images(far, count, totals);
  }

 private:
  static constexpr double kNearEllipse = 1.35;
  static constexpr int kChunk = 16;

  struct Image {
    Point3 target;
    double signs[3], rigid_signs[3];  // of each row, and of each component of a translation

    Image() = default;
    Image(const Mirror& mirror, const Point3& place) : target(mirror.of(place)) {
      for (int i = 0; i < 3; ++i) signs[i] = mirror.parity * (Kernel::kRows == 3 ? mirror.signs[i] : 1);
      for (int j = 0; j < 3; ++j) rigid_signs[j] = mirror.parity * mirror.signs[j];
    }
  };

  bool is_near(int which) const {
    return *std::min_element(ellipses_[which].begin(), ellipses_[which].end()) < kNearEllipse;
  }

  std::array<Pole, 2> own_poles(const double* at) const {
    std::array<Pole, 2> poles = geometry_.own_poles(at[0], at[1]);
    const double depth = std::min(0.55 * solid_.log_accuracy, 8.0);
    double room = kInfinity;
    for (int which = 0; which < 2; ++which) {
      const Spline& spline = patch_.splines[which];
      const double to_end = std::min(at[which] - spline.low(), spline.high() - at[which]);
      room = std::min(room, poles[which].off * std::min(spline.length_at(at[which]), 9 * to_end));
    }
    for (Pole& pole : poles) pole.off = std::exp(-depth) * room / pole.off, pole.depth = depth;
    return poles;
  }

  void add_images(const Image* images, int count, Totals& totals) {
    rules_[1].fill_lanes();
    std::fill_n(rigid_, 9, Vec{}), std::fill_n(loads_[0], 3 * kMostLoads, Vec{});
    for (std::size_t q = 0; q < rules_[1].places.size(); q += kLanes) {
      patch_.splines[0].degree == 2 ? along_lines<3>(images, count, q) : along_lines<5>(images, count, q);
      for (int lane = 0; lane < kLanes; ++lane) spread(q, lane);
    }
    for (int k = 0; k < 9; ++k) totals.rigid[k] += sum(rigid_[k]);
    for (int k = 0; k < 3 * kMostLoads; ++k) totals.loads[k / 3][k % 3] += sum(loads_[k / 3][k % 3]);
  }

  template <int Functions>
  void along_lines(const Image* images, int image_count, std::size_t q) {
    const LineRule& rule = rules_[0];
    geometry_.start_lines(rules_[1], q);
    const Vec weight = load(&rules_[1].weights[q]);
    std::fill(lines_.begin(), lines_.end(), Lanes{});
    for (int first = 0, element = 0; element < patch_.splines[0].elements();) {
      const int count = std::min(rule.ends[element] - first, kChunk);
      Vec3 places[kChunk], normals[kChunk];
      for (int n = 0; n < count; ++n) {
        geometry_.template at<Functions>(rule, first + n, places[n], normals[n]);
        for (Vec& component : normals[n]) component *= weight * rule.weights[first + n];
      }
      Vec kernel[kChunk][kBlock];
      add_kernels<true>(images[0], places, normals, count, kernel);
      for (int m = 1; m < image_count; ++m) add_kernels<false>(images[m], places, normals, count, kernel);
      for (int m = 0; patch_.is_cut && m < image_count; ++m) add_loads(images[m], places, normals, count);
      for (int c = 0; c < kBlock; c += 3) {
        add_products<0, 3>(kernel, c, count, first, element);
        add_products<3, Functions - 3>(kernel, c, count, first, element);
      }
      first += count;
      element += first == rule.ends[element];
    }
  }

  static SR_INLINE Vec3 from(const Point3& target, const Vec3& place) {
    return {place[0] - target[0], place[1] - target[1], place[2] - target[2]};
  }

  template <bool IsFirst>
  SR_INLINE void add_kernels(const Image& image, const Vec3* places, const Vec3* normals, int count,
                             Vec (*kernel)[kBlock]) {
    for (int n = 0; n < count; ++n) {
      Vec own[kBlock];
      Kernel::evaluate(solid_.nu, from(image.target, places[n]), normals[n], image.signs, own);
#pragma GCC unroll 9
      for (int k = 0; k < kBlock; ++k) {
        kernel[n][k] = IsFirst ? own[k] : kernel[n][k] + own[k];
        if constexpr (Kernel::kRows == 3) rigid_[k] += image.rigid_signs[k % 3] * own[k];
      }
    }
  }

  SR_INLINE void add_loads(const Image& image, const Vec3* places, const Vec3* normals, int count) {
    for (std::size_t l = 0; l < solid_.loads.size(); ++l) {
      const BarStress stress = solid_.loads[l];
      Vec3 total{};
      for (int n = 0; n < count; ++n) {
        const Vec3 &place = places[n], &normal = normals[n];
        const Vec xx = stress.tension + stress.bending * place[1] + stress.sideways * place[2],
                  xy = -stress.torsion * place[2], xz = stress.torsion * place[1];
        const Vec3 traction{xx * normal[0] + xy * normal[1] + xz * normal[2], xy * normal[0], xz * normal[0]};
        add_force_displacement(solid_.nu, from(image.target, place), traction, total);
      }
      for (int i = 0; i < 3; ++i) loads_[l][i] -= image.signs[i] * total[i];
    }
  }

  // Three components by three functions fill the registers.
  template <int From, int Count>
  SR_INLINE void add_products(const Vec (*kernel)[kBlock], int c, int count, int first, int element) {
    if constexpr (Count > 0) {
      Lanes* const to = &lines_[(element + From) * kBlock + c];
      const Spline::Values* const values = &rules_[0].values[first];
      Vec totals[Count][3];
#pragma GCC unroll 12
      for (int k = 0; k < 3 * Count; ++k) totals[k / 3][k % 3] = to[k / 3 * kBlock + k % 3].lanes;
      for (int n = 0; n < count; ++n) {
#pragma GCC unroll 12
        for (int k = 0; k < 3 * Count; ++k)
          totals[k / 3][k % 3] += values[n][From + k / 3] * kernel[n][c + k % 3];
      }
#pragma GCC unroll 12
      for (int k = 0; k < 3 * Count; ++k) to[k / 3 * kBlock + k % 3].lanes = totals[k / 3][k % 3];
    }
  }

  void spread(std::size_t q, int lane) {
    const LineRule& rule = rules_[1];
    if (rule.weights[q + lane] == 0) return;
    const int width = width_;
    double* const line = line_.data();
    const double* const lanes = reinterpret_cast<const double*>(lines_.data()) + lane;
    for (int k = 0; k < width; ++k) line[k] = lanes[k * kLanes];
    for (int j = 0; j <= patch_.splines[1].degree; ++j) {
      double* const to = &sums_[(rule.owners[q + lane] + j) * width];
      const double value = rule.values[q + lane][j];
      for (int k = 0; k < width; k += kLanes) store(to + k, load(to + k) + value * load(line + k));
    }
  }

  const Patch& patch_;
  const Solid& solid_;
  Geometry geometry_;
  std::array<LineRule, 2> rules_;
  std::array<Ellipses, 2> ellipses_, shared_;
  int width_;
  std::vector<Lanes> lines_;
  std::vector<double> line_, sums_;
  Vec rigid_[9], loads_[kMostLoads][3];
};

}  // namespace stressraiser::SR_ISA
