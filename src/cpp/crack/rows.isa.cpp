// Rows of the influence matrix.
#include "crack/cubature.hpp"
#include "crack/patch_integral.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

// A source's mirror image acts on a target as the source acts on the target's mirror image.
struct Mirror {
  Point3 signs;
  double parity;  // the sign of the whole solution in this mirror

  Mirror(int index, const CrackFace& face)
      : signs{index & 1 ? -1.0 : 1.0, 1, index & 2 ? -1.0 : 1.0}, parity(index & 1 && face.parity ? -1 : 1) {}
  Point3 of(const Point3& p) const { return {signs[0] * p[0], p[1], signs[2] * p[2]}; }
};

// The unknown that stands for a spline's function, and the sign of each component in it.
struct Folded {
  int index;
  Point3 signs;
};

std::vector<Folded> foldings(const Spline& spline, const CrackFace& face) {
  std::vector<Folded> all;
  for (int k = 0; k < spline.functions(); ++k) {
    const int index = k - (spline.mirrors[0] < 0 ? 0 : spline.degree / 2);
    const int end = index < 0 ? 0 : index >= spline.size() ? 1 : -1;
    const Mirror mirror(end < 0 ? 0 : spline.mirrors[end] == 0 ? 1 : 2, face);
    const double sign = mirror.parity;
    all.push_back({end < 0 ? index : (end ? 2 * spline.size() : 0) - 1 - index,
                   {sign * mirror.signs[0], sign, sign * mirror.signs[2]}});
  }
  return all;
}

template <class Kernel>
class PatchColumns {
 public:
  static constexpr int kRows = Kernel::kRows;

  PatchColumns(const Patch& patch, const CrackedBody& body, int first_function)
      : patch_(patch),
        body_(body),
        first_(first_function),
        integral_(patch, body.nu, body.log_accuracy),
        folds_{foldings(patch.splines[0], body.face), foldings(patch.splines[1], body.face)} {}

  bool has(int node) const { return node >= first_ && node < first_ + patch_.size(); }

  // Adds the patch and its images to one target's rows, and their response to translations to `rigid`.
  void add(const Point3& target, bool own, double* rows, double* rigid) {
    for (int image = 0; image < (kRows == 3 ? 4 : 2); ++image) {
      const Mirror mirror(image, body_.face);
      integral_.integrate(mirror.of(target), own && image == 0);
      double totals[3 * kRows] = {}, signs[3];
      // A target on the crack is its own image in z = 0.
      for (int i = 0; i < 3; ++i) signs[i] = mirror.parity * (kRows == 3 ? mirror.signs[i] : 2);
      for (std::size_t b = 0; b < folds_[1].size(); ++b) {
        for (std::size_t a = 0; a < folds_[0].size(); ++a) {
          const double* const block = integral_.block(a, b);
          add_block(a, b, block, signs, rows);
          for (int k = 0; k < 3 * kRows; ++k) totals[k] += block[k];
        }
      }
      for (int k = 0; k < 3 * kRows; ++k) rigid[k] += mirror.signs[k / 3] * mirror.signs[k % 3] * totals[k];
    }
  }

  // A translation strains nothing: that gives a node's free term and principal value.
  void subtract_at(int node, const double* rigid, double* rows) const {
    const int across = patch_.splines[0].size();
    const double u = patch_.splines[0].nodes[(node - first_) % across],
                 v = patch_.splines[1].nodes[(node - first_) / across];
    const int a = integral_.rules[0].element_at(u), b = integral_.rules[1].element_at(v);
    const auto first = integral_.rules[0].values_at(a, u), second = integral_.rules[1].values_at(b, v);
    for (int i = 0; i <= patch_.splines[0].degree; ++i) {
      for (int j = 0; j <= patch_.splines[1].degree; ++j) {
        const double share = -first[i] * second[j], shares[] = {share, share, share};
        add_block(a + i, b + j, rigid, shares, rows);
      }
    }
  }

 private:
  SR_INLINE void add_block(int a, int b, const double* block, const double* row_factors, double* rows) const {
    const Folded &first = folds_[0][a], &second = folds_[1][b];
    double* const to = rows + 3 * (first_ + second.index * patch_.splines[0].size() + first.index);
    for (int k = 0; k < 3 * kRows; ++k)
      to[k / 3 * width_ + k % 3] += row_factors[k / 3] * first.signs[k % 3] * second.signs[k % 3] * block[k];
  }

  const Patch& patch_;
  const CrackedBody& body_;
  const int first_;
  const std::size_t width_ = body_.unknowns();
  PatchIntegral<Kernel> integral_;
  std::array<std::vector<Folded>, 2> folds_;
};

// Adds every patch's doublets. `first_node` says which node the first target is, if the targets are nodes.
template <class Kernel>
void add_patches(const CrackedBody& body, const Point3* targets, int count, int first_node, double* rows) {
  std::vector<PatchColumns<Kernel>> patches;
  int first = 0;
  for (const Patch& patch : body.patches) patches.emplace_back(patch, body, first), first += patch.size();
  for (int n = 0; n < count; ++n, rows += Kernel::kRows * body.unknowns()) {
    const int node = Kernel::kRows == 3 ? first_node + n : -1;
    double rigid[9] = {};
    for (auto& patch : patches) patch.add(targets[n], patch.has(node), rows, rigid);
    for (const auto& patch : patches) {
      if (patch.has(node)) patch.subtract_at(node, rigid, rows);
    }
  }
}

// Subtracts the displacement at the target from each polynomial on the crack. Each lane is a point.
void subtract_crack(const FaceSource& source, const CrackedBody& body, const Cubature& rule,
                    const Mirror& mirror, const Point3& target, double* rows) {
  constexpr int kChunk = 32;
  const int terms = body.face.terms();
  Vec sums[kMostCrackTerms][3];
  std::fill_n(sums[0], 3 * terms, Vec{});
  for (std::size_t start = 0; start < rule.a.size(); start += kChunk * kLanes) {
    const int count = static_cast<int>(std::min<std::size_t>(kChunk, (rule.a.size() - start) / kLanes));
    Vec kernel[kChunk][3], first[kChunk][FaceSource::kMostEachWay],
        second[kChunk][FaceSource::kMostEachWay + 2];
    for (int n = 0; n < count; ++n) {
      const std::size_t q = start + n * kLanes;
      const SourcePoints p = source.at(load(&rule.a[q]), load(&rule.b[q]));
      Vec full[9];
      DoubletDisplacement::evaluate(body.nu,
                                    {p.place[0] - target[0], p.place[1] - target[1], splat(-target[2])},
                                    p.normal, p.area * load(&rule.weight[q]), full);
      for (int i = 0; i < 3; ++i) kernel[n][i] = full[3 * i + 2];
      source.basis(p.place[0], p.place[1], first[n], second[n]);
      second[n][body.face.degree + 1] = second[n][body.face.degree + 2] = Vec{};
    }
    for (int i = 0, term = 0; i < source.rows(); term += source.row_length(i++)) {
      for (int j = 0; j < source.row_length(i); j += 3) {
        Vec totals[9] = {};
        for (int n = 0; n < count; ++n) {
#pragma GCC unroll 9
          for (int k = 0; k < 9; ++k) totals[k] += (first[n][i] * second[n][j + k / 3]) * kernel[n][k % 3];
        }
        for (int k = 0; k < 3 * std::min(3, source.row_length(i) - j); ++k)
          sums[term + j + k / 3][k % 3] += totals[k];
      }
    }
  }
  for (int i = 0; i < 3; ++i) {
    double* const row = rows + i * body.unknowns() + body.surface_unknowns();
    for (int k = 0; k < terms; ++k) row[k] -= mirror.parity * mirror.signs[i] * sum(sums[k][i]);
  }
}

}  // namespace

void patch_nodes(const CrackedBody& body, Point3* nodes) {
  for (const Patch& patch : body.patches) {
    for (const double second : patch.splines[1].nodes) {
      const Rulings line(patch, splat(second));
      for (const double first : patch.splines[0].nodes) {
        for (int k = 0; k < 3; ++k) (*nodes)[k] = line.origin[k][0] + first * line.direction[k][0];
        ++nodes;
      }
    }
  }
}

void surface_rows(const CrackedBody& body, const Point3* targets, int count, int first_node, double* rows) {
  add_patches<DoubletDisplacement>(body, targets, count, first_node, rows);
  const FaceSource source(body.face);
  CellTree<FaceSource> tree(source, body.log_accuracy);
  Cubature rule;
  for (int n = 0; n < count; ++n, rows += 3 * body.unknowns()) {
    for (int image = 0; image < 2; ++image) {
      const Mirror mirror(image, body.face);
      rule.clear();
      tree.append(mirror.of(targets[n]), rule);
      rule.pad();
      subtract_crack(source, body, rule, mirror, mirror.of(targets[n]), rows);
    }
  }
}

void face_rows(const CrackedBody& body, const Point3* targets, int count, double* rows) {
  add_patches<DoubletStress>(body, targets, count, 0, rows);
}

}  // namespace stressraiser::SR_ISA
