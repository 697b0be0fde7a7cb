// Each SIMD lane is a target. Distant targets share Gauss nodes; the others have nodes of their own.
#include <algorithm>
#include <utility>

#include "bfm/influence.hpp"
#include "bfm/panel_view.hpp"
#include "bfm/stopwatch.hpp"
#include "kernels/ring.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

// A target that needs more Gauss nodes than this, beyond one a term, is near.
constexpr int kMostSpareNodes = 9;
constexpr int kMostSharedNodes = kMostTerms + kMostSpareNodes;
static_assert(kMostSharedNodes <= kLargestTabulatedRule && kMostTerms <= kTabulatedTerms);

// P_k = grow_k t P_(k-1) - keep_k P_(k-2)
constexpr std::array<std::array<double, 2>, kMostTerms + 1> legendre_recurrence() {
  std::array<std::array<double, 2>, kMostTerms + 1> c{};
  for (int k = 1; k <= kMostTerms; ++k) c[k] = {(2.0 * k - 1) / k, (k - 1.0) / k};
  return c;
}

// The Gauss nodes of a panel, from its middle.
struct SharedNodes {
  static constexpr int kRoom = kMostSharedNodes + kLanes;
  int size = 0;
  double x[kRoom], y[kRoom], nx[kRoom], ny[kRoom], speed[kRoom];

  SR_INLINE void place(const Curve& curve, int wanted) {
    if (wanted == std::exchange(size, wanted)) return;
    const PanelView middle = PanelView::of_middle(curve, splat(curve.middle.x), splat(curve.middle.y));
    const Rule gauss = gauss_rule(size);
    for (int q = 0; q < size; q += kLanes) {  // the last vector runs on into the next rule
      const PanelView node = middle.moved(load(gauss.nodes + q), curve.turn);
      const Vec per_speed = rsqrt(node.speed_squared());
      store(x + q, node.x), store(y + q, node.y), store(speed + q, node.speed_squared() * per_speed);
      store(nx + q, node.vy * per_speed), store(ny + q, -node.vx * per_speed);
    }
  }
};

template <class Kernel, bool WithForces>
class Integrator {
 public:
  explicit Integrator(const InfluenceRequest& request) : request_(request), curve_(request.curve) {}

  void run() {
    const int count = request_.target_count, own = request_.first_own_target, terms = request_.terms;
    int near[kLanes], waiting = 0;
    for (int first = 0; first < count; first += kLanes) {
      const Targets targets = gather([&](int lane) { return std::min(first + lane, count - 1); });
      const Vec index = lane_numbers() + static_cast<double>(first);
      const Mask wanted = (index < count) & ((index < own) | (index >= (own < 0 ? 0 : own + terms)));
      const Vec rate = decay_rate(poles_of(targets.view, curve_));
      const Vec sizes = min(gauss_sizes(rate, terms, request_.log_accuracy), sizes_for_low_terms(rate));
      const Mask distant = wanted & (sizes <= terms + kMostSpareNodes);
      // This fills the rows of all lanes. Those of near and own targets are then written again.
      if (any(distant)) integrate_distant(targets, largest_size(select(distant, sizes, Vec{})), first);
      for (unsigned rest = lanes_set(wanted & ~distant); rest; rest &= rest - 1) {
        near[waiting++] = first + __builtin_ctz(rest);
        if (waiting == kLanes) integrate_near(near, std::exchange(waiting, 0));
      }
    }
    if (waiting) integrate_near(near, waiting);
    const Stopwatch stopwatch(request_.near_seconds);
    for (int node = 0; own >= 0 && node < terms; node += kLanes) integrate_own(node);
  }

 private:
  static constexpr int kSize = Kernel::kSize, kKinds = 1 + WithForces, kQueue = kSize == 1 ? 28 : 12;
  using Sums = Vec[kKinds][kSize][kSize];

  struct Targets {
    PanelView view;
    Vec radius;
  };
  struct Node {
    Vec t, weight, before, kernel[2][kSize][kSize];  // doublets, and then forces
  };

  template <class Action>
  static SR_INLINE void for_each_entry(const Action& action) {
#pragma GCC unroll 18
    for (int entry = 0; entry < kKinds * kSize * kSize; ++entry)
      action(entry / (kSize * kSize), entry / kSize % kSize, entry % kSize);
  }

  template <class Index>
  SR_INLINE Targets gather(const Index& index) const {
    Vec x{}, y{};
#pragma GCC unroll 8
    for (int lane = 0; lane < kLanes; ++lane) {
      const Point target = request_.targets[index(lane)];
      x[lane] = target.x, y[lane] = target.y;
    }
    return {PanelView::of_middle(curve_, x, y), y - request_.material.axis};
  }

  // From far away only a panel's low terms are seen, and the rest count as zero. Their coefficients are of
  // the order of the panel's length. A ring kernel also varies with the radius, however far the target is.
  SR_INLINE Vec sizes_for_low_terms(Vec rate) const {
    const double needed = std::max(request_.log_accuracy + log_length_, 0.5 * request_.log_accuracy);
    return needed * reciprocal(min(rate, splat(fastest_rate_))) + 0.5;
  }

  void integrate_distant(const Targets& targets, int size, int first_row) {
    shared_.place(curve_, size);
    const Material material = request_.material;
    Sums values[kMostSharedNodes];
    Pair pairs[kMostSharedNodes];
    for (int q = 0; q < size; ++q) {
      Pair& pair = pairs[q];
      pair.dx = targets.view.x + shared_.x[q], pair.dy = targets.view.y + shared_.y[q];
      pair.nx = splat(shared_.nx[q]), pair.ny = splat(shared_.ny[q]), pair.target_radius = targets.radius;
    }
    Kernel::prepare(pairs, size);
    for (int q = 0; q < size; ++q) {
      Vec kernel[2][kSize][kSize];
      Kernel::template evaluate<WithForces>(material, pairs[q], kernel[0], kernel[1]);
      for_each_entry([&](int n, int i, int j) { values[q][n][i][j] = kernel[n][i][j] * shared_.speed[q]; });
    }
    // Even polynomials need only the sums of mirrored nodes, and odd ones their differences.
    for (int q = 0; q < size / 2; ++q) {
      for_each_entry([&](int n, int i, int j) {
        const Vec left = values[q][n][i][j], right = values[size - 1 - q][n][i][j];
        values[q][n][i][j] = right + left, values[size - 1 - q][n][i][j] = right - left;
      });
    }
    const int used = std::min(kLanes, request_.target_count - first_row);
    const double* weights = weighted_legendre(size);
    for (int k = 0; k < request_.terms; ++k, weights += size) {
      Sums sums{};
      const int half = (size + 1) / 2;
      for (int q = k % 2 ? half : 0; k < size && q < (k % 2 ? size : half); ++q)
        for_each_entry([&](int n, int i, int j) { sums[n][i][j] += values[q][n][i][j] * weights[q]; });
      for_each_entry(
          [&](int n, int i, int j) { store_first(rows_of(n, i, j, k) + first_row, sums[n][i][j], used); });
    }
  }

  void integrate_near(const int* rows, int used) {
    const Stopwatch stopwatch(request_.near_seconds);
    const Targets targets = gather([&](int lane) { return rows[std::min(lane, used - 1)]; });
    const SinhRule rule(poles_of(targets.view, curve_), request_.terms, request_.log_accuracy);
    clear();
    for (int q = 0; q < rule.size(); ++q) {
      Vec t, weight;
      rule.node(q, t, weight);
      add(targets, Vec{}, t, weight);
    }
    flush();
    write(rows, used);
  }

  // A logarithmic rule on each side of the node; the Cauchy part is then put right in closed form.
  void integrate_own(int first_node) {
    const int terms = request_.terms, used = std::min(kLanes, terms - first_node);
    int rows[kLanes];
    Vec origin{};
    for (int lane = 0; lane < kLanes; ++lane) {
      const int node = first_node + std::min(lane, used - 1);
      origin[lane] = gauss_rule(terms).nodes[node];
      rows[lane] = request_.first_own_target + node;
    }
    Targets targets = gather([&](int lane) { return rows[lane]; });
    targets.view = targets.view.moved(origin, curve_.turn);
    targets.view.x = targets.view.y = Vec{};
    // A ring kernel has a second singularity, at the target's mirror image in the axis.
    const Vec reach = is_ring(request_.material.physics)
                          ? 0.7 * targets.radius * rsqrt(targets.view.speed_squared())
                          : splat(kInfinity);
    clear();
    Vec cauchy_error{};
    const Rule inner = log_rule(std::max(terms + 2, static_cast<int>(0.55 * request_.log_accuracy)));
    for (const double side : {-1.0, 1.0}) {
      const Vec whole = 1.0 - side * origin;
      const bool split = any(whole > reach);
      const Vec length = split ? min(0.5 * whole, reach) : whole;
      if constexpr (kSize > 1) cauchy_error += side * log(length);
      for (int q = 0; q < inner.size; ++q)
        add(targets, origin, side * inner.nodes[q] * length, inner.weights[q] * length);
      if (!split) continue;
      const Vec span = 0.5 * log(whole / length);
      const Rule outer =
          gauss_rule(2 + terms / 2 + static_cast<int>(request_.log_accuracy * (0.15 + 0.2 * largest(span))));
      for (int q = 0; q < outer.size; ++q) {
        const Vec step = length * exp(span * (outer.nodes[q] + 1));
        add(targets, origin, side * step, outer.weights[q] * span * step);
      }
    }
    flush();
    queue_[0] = Node();
    queue_[0].t = origin;
    queue_[0].weight = splat(1);
    auto& T = queue_[0].kernel[0];
    for (int i = 0; i < kSize; ++i) T[i][i] = splat(0.5);
    if constexpr (kSize > 1) {
      T[1][0] = cauchy_strength(request_.material.nu) * cauchy_error;
      T[0][1] = -T[1][0];
    }
    accumulate(1, terms);
    write(rows, used);
  }

  // Nodes wait in a queue, so that geometry, kernel and sums each run in a short loop, which the processor
  // overlaps far better than one long chain.
  SR_INLINE void add(const Targets& targets, Vec origin, Vec step, Vec weight) {
    if (queued_ == kQueue) flush();
    Pair& pair = pairs_[queued_];
    Node& node = queue_[queued_++];
    const PanelView source = targets.view.moved(step, curve_.turn);
    const Vec per_speed = rsqrt(source.speed_squared());
    pair.dx = source.x, pair.dy = source.y, pair.target_radius = targets.radius;
    pair.nx = source.vy * per_speed, pair.ny = -source.vx * per_speed;
    node.t = origin + step;
    node.weight = weight * source.speed_squared() * per_speed;
  }

  __attribute__((noinline)) void flush() {
    const int count = std::exchange(queued_, 0), terms = request_.terms;
    const Material material = request_.material;
    Kernel::prepare(pairs_, count);
    for (int q = 0; q < count; ++q)
      Kernel::template evaluate<WithForces>(material, pairs_[q], queue_[q].kernel[0], queue_[q].kernel[1]);
    accumulate(count, terms);
  }

  SR_INLINE void accumulate(int count, int terms) {
    static constexpr auto kRecurrence = legendre_recurrence();
    for (int q = 0; q < count; ++q) queue_[q].before = Vec{};
    for (int k = 0; k < terms; ++k) {
      Sums sums;
      std::memcpy(sums, sums_[k], sizeof sums);
      for (Node* node = queue_; node < queue_ + count; ++node) {
        const Vec value = node->weight;  // times P_k
        for_each_entry([&](int n, int i, int j) { sums[n][i][j] += node->kernel[n][i][j] * value; });
        node->weight = kRecurrence[k + 1][0] * node->t * value - kRecurrence[k + 1][1] * node->before;
        node->before = value;
      }
      std::memcpy(sums_[k], sums, sizeof sums);
    }
  }

  void clear() { std::memset(sums_, 0, request_.terms * sizeof sums_[0]); }

  // The effect on target component i of term k of source component j.
  SR_INLINE double* rows_of(int kind, int i, int j, int k) const {
    const std::size_t column = (j * request_.terms + k) * kSize + i;
    return (kind == 0 ? request_.doublets : request_.forces) + column * request_.target_count;
  }

  void write(const int* rows, int used) const {
    for (int k = 0; k < request_.terms; ++k) {
      for_each_entry([&](int n, int i, int j) {
        for (int lane = 0; lane < used; ++lane) rows_of(n, i, j, k)[rows[lane]] = sums_[k][n][i][j][lane];
      });
    }
  }

  const InfluenceRequest request_;
  const Curve curve_;
  const double log_length_ = std::min(std::log(curve_.chord()), 0.0);
  const double fastest_rate_ =
      is_ring(request_.material.physics)
          ? std::log(std::max(2 * (curve_.middle.y - request_.material.axis) / curve_.chord(), 1.1))
          : HUGE_VAL;
  SharedNodes shared_;
  Node queue_[kQueue];
  Pair pairs_[kQueue];
  int queued_ = 0;
  Sums sums_[kMostTerms];
};

template <class Kernel>
void integrate(const InfluenceRequest& request) {
  if (request.forces) return Integrator<Kernel, true>(request).run();
  Integrator<Kernel, false>(request).run();
}

}  // namespace

void panel_influence(const InfluenceRequest& request) {
  switch (request.material.physics) {
    case Physics::kPlane:
      return integrate<PlaneKernel>(request);
    case Physics::kAntiPlane:
      return integrate<AntiPlaneKernel>(request);
    case Physics::kRingTension:
      return integrate<RingKernel<0>>(request);
    case Physics::kRingBending:
      return integrate<RingKernel<1>>(request);
    case Physics::kRingTorsion:
      return integrate<TorsionKernel>(request);
  }
}

}  // namespace stressraiser::SR_ISA
