// Rows of the influence matrix. Each SIMD lane is a quadrature point.
#include "crack/cubature.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

// The integrals of a kernel against a source's basis, as [basis function][row][source component].
template <class Kernel, class Source>
class SourceIntegrator {
 public:
  static constexpr int kComponents = 3 - Source::kFirstComponent, kBlock = Kernel::kRows * kComponents;

  SourceIntegrator(const Source& source, const CrackedBody& body)
      : source_(source), body_(body), tree_(source_, body.log_accuracy) {
    for (int i = 0; i < source.rows(); ++i) functions_ += source.row_length(i);
    sums_.resize(functions_ * kBlock);
    values_.resize(sums_.size());
    const Rule gauss = gauss_rule(source.fewest_points());
    for (int k = 0; k < gauss.size * gauss.size; ++k) {
      nodes_.add(gauss.nodes[k / gauss.size], gauss.nodes[k % gauss.size],
                 gauss.weights[k / gauss.size] * gauss.weights[k % gauss.size]);
    }
    nodes_.pad();
  }

  int functions() const { return functions_; }
  const Cubature& nodes() const { return nodes_; }

  // `own_node` is the target's place among a patch's nodes, or -1.
  const double* integrate(const Point3& target, int own_node) {
    rule_.clear();
    if (own_node >= 0) {
      append_about(source_, nodes_.a[own_node], nodes_.b[own_node], body_.log_accuracy, rule_);
    } else if (const auto points = tree_.points_for(target);
               kComponents == 3 && std::max(points[0], points[1]) <= source_.rows()) {
      return at_nodes(target);
    } else {
      tree_.append(target, rule_);
    }
    rule_.pad();
    std::fill(sums_.begin(), sums_.end(), Sum{});
    for (std::size_t q = 0; q < rule_.a.size(); q += kLanes) {
      Vec kernel[kBlock], first[Source::kMostEachWay], second[Source::kMostEachWay];
      const SourcePoints points = evaluate(rule_, q, target, kernel);
      source_.basis(load(&rule_.a[q]), load(&rule_.b[q]), points, first, second);
      Sum* total = sums_.data();
      for (int i = 0; i < source_.rows(); ++i) {
        for (int j = 0; j < source_.row_length(i); ++j) {
          const Vec shape = first[i] * second[j];
          for (int c = 0; c < kBlock; ++c) (total++)->lanes += shape * kernel[c];
        }
      }
    }
    for (std::size_t k = 0; k < sums_.size(); ++k) values_[k] = sum(sums_[k].lanes);
    return values_.data();
  }

 private:
  struct alignas(sizeof(Vec)) Sum {
    Vec lanes;
  };

  SR_INLINE SourcePoints evaluate(const Cubature& rule, std::size_t q, const Point3& target,
                                  Vec* kernel) const {
    const SourcePoints p = source_.at(load(&rule.a[q]), load(&rule.b[q]));
    Vec full[3 * Kernel::kRows];
    Kernel::evaluate(body_.nu, {p.place[0] - target[0], p.place[1] - target[1], p.place[2] - target[2]},
                     p.normal, p.area * load(&rule.weight[q]), full);
    for (int c = 0; c < kBlock; ++c)
      kernel[c] = full[3 * (c / kComponents) + Source::kFirstComponent + c % kComponents];
    return p;
  }

  // At a patch's own nodes each point has one basis function.
  const double* at_nodes(const Point3& target) {
    for (int q = 0; q < functions_; q += kLanes) {
      Vec kernel[kBlock];
      evaluate(nodes_, q, target, kernel);
      for (int lane = 0; lane < std::min(kLanes, functions_ - q); ++lane) {
        for (int c = 0; c < kBlock; ++c) values_[(q + lane) * kBlock + c] = kernel[c][lane];
      }
    }
    return values_.data();
  }

  Source source_;
  const CrackedBody& body_;
  CellTree<Source> tree_;
  int functions_ = 0;
  Cubature nodes_, rule_;
  std::vector<Sum> sums_;
  std::vector<double> values_;
};

// A source's mirror image acts on a target as the source acts on the target's mirror image.
struct Mirror {
  Point3 signs;
  double parity;  // the sign of the whole solution in this mirror

  Mirror(int index, const CrackFace& face)
      : signs{index & 1 ? -1.0 : 1.0, 1, index & 2 ? -1.0 : 1.0}, parity(index & 1 && face.parity ? -1 : 1) {}
  Point3 of(const Point3& p) const { return {signs[0] * p[0], p[1], signs[2] * p[2]}; }
};

// Adds every patch's doublets. `first_node` says which node the first target is, if the targets are nodes.
template <class Kernel>
void add_patches(const CrackedBody& body, const Point3* targets, int count, int first_node, double* rows) {
  constexpr int kRows = Kernel::kRows;
  const std::size_t width = body.unknowns();
  std::vector<double> rigid(count * 9);
  int node = 0;
  for (const Patch& patch : body.patches) {
    SourceIntegrator<Kernel, PatchSource> integrator(PatchSource(patch), body);
    const int size = integrator.functions();
    for (int n = 0; n < count; ++n) {
      const int own =
          kRows == 3 && first_node + n >= node && first_node + n < node + size ? first_node + n - node : -1;
      for (int image = 0; image < (kRows == 3 ? 4 : 2); ++image) {
        const Mirror mirror(image, body.face);
        const double* values = integrator.integrate(mirror.of(targets[n]), image == 0 ? own : -1);
        for (int i = 0; i < kRows; ++i) {
          // A target on the crack is its own image in z = 0.
          const double sign = mirror.parity * (kRows == 3 ? mirror.signs[i] : 2);
          double* row = rows + (n * kRows + i) * width + 3 * node;
          double totals[3] = {};
          for (int k = 0; k < size; ++k) {
            for (int j = 0; j < 3; ++j) {
              row[3 * k + j] += sign * values[(k * kRows + i) * 3 + j];
              totals[j] += values[(k * kRows + i) * 3 + j];
            }
          }
          for (int j = 0; j < 3; ++j)
            rigid[9 * n + 3 * i + j] += mirror.signs[i] * mirror.signs[j] * totals[j];
        }
      }
    }
    node += size;
  }
  // A translation strains nothing: that gives each node's free term and principal value.
  for (int n = 0; kRows == 3 && n < count; ++n) {
    for (int k = 0; k < 9; ++k)
      rows[(3 * n + k / 3) * width + 3 * (first_node + n) + k % 3] -= rigid[9 * n + k];
  }
}

}  // namespace

void patch_nodes(const CrackedBody& body, Point3* nodes) {
  for (const Patch& patch : body.patches) {
    const Rule gauss = gauss_rule(patch.order);
    const PatchSource source(patch);
    for (int k = 0; k < gauss.size * gauss.size; ++k)
      *nodes++ = place_of(source, gauss.nodes[k / gauss.size], gauss.nodes[k % gauss.size]);
  }
}

void surface_rows(const CrackedBody& body, const Point3* targets, int count, int first_node, double* rows) {
  add_patches<DoubletDisplacement>(body, targets, count, first_node, rows);
  SourceIntegrator<DoubletDisplacement, FaceSource> integrator(FaceSource(body.face), body);
  const std::size_t width = body.unknowns(), first = body.surface_unknowns();
  for (int n = 0; n < count; ++n) {
    for (int image = 0; image < 2; ++image) {
      const Mirror mirror(image, body.face);
      const double* values = integrator.integrate(mirror.of(targets[n]), -1);
      for (int k = 0; k < integrator.functions(); ++k) {
        for (int i = 0; i < 3; ++i)
          rows[(3 * n + i) * width + first + k] -= mirror.parity * mirror.signs[i] * values[3 * k + i];
      }
    }
  }
}

void face_rows(const CrackedBody& body, const Point3* targets, int count, double* rows) {
  add_patches<DoubletStress>(body, targets, count, 0, rows);
}

}  // namespace stressraiser::SR_ISA
