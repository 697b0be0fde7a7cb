// Each SIMD lane is a target with quadrature nodes of its own.
#include <algorithm>
#include <utility>
#include <vector>

#include "bfm/influence.hpp"
#include "bfm/stopwatch.hpp"
#include "kernels/ring.hpp"
#include "quadrature/rules.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

struct Target {
  int index;
  NearRule rule;
};

// The panel as each lane sees it: expanded about the parameter `origin`, at `x`, `y` from the target.
struct View {
  Vec origin, x, y, vx, vy, ax, ay, target_radius;

  void set_lane(int lane, double t, Point offset, Point velocity, Point acceleration, double radius) {
    origin[lane] = t, x[lane] = offset.x, y[lane] = offset.y, target_radius[lane] = radius;
    vx[lane] = velocity.x, vy[lane] = velocity.y, ax[lane] = acceleration.x, ay[lane] = acceleration.y;
  }
};

// P_k = grow_k t P_(k-1) - keep_k P_(k-2)
constexpr std::array<std::array<double, 2>, kMostTerms + 1> legendre_recurrence() {
  std::array<std::array<double, 2>, kMostTerms + 1> c{};
  for (int k = 1; k <= kMostTerms; ++k) c[k] = {(2.0 * k - 1) / k, (k - 1.0) / k};
  return c;
}

template <class Kernel, bool WithForces>
class Integrator {
 public:
  explicit Integrator(const InfluenceRequest& request) : request_(request), curve_(request.curve) {}

  void run() {
    std::vector<Target> plain, mapped;
    plain.reserve(request_.target_count);
    for (int i = 0; i < request_.target_count; ++i) {
      const int own = request_.first_own_target;
      if (own >= 0 && i >= own && i < own + request_.terms) continue;
      const NearRule rule = rule_for(request_.targets[i]);
      (rule.span == 0 ? plain : mapped).push_back({i, rule});
    }
    integrate_groups(plain);
    const Stopwatch stopwatch(request_.near_seconds);
    integrate_groups(mapped);
    for (int node = 0; request_.first_own_target >= 0 && node < request_.terms; node += kLanes)
      integrate_own(node);
  }

 private:
  static constexpr int kSize = Kernel::kSize, kQueue = 12;

  struct Node {
    Pair pair;
    Vec t, weight, before, T[kSize][kSize], U[kSize][kSize];
  };

  NearRule rule_for(Point target) const {
    const Point offset = target - curve_.middle;
    const double squared = curve_.velocity.dot(curve_.velocity);
    double centre = offset.dot(curve_.velocity) / squared,
           height = std::abs(offset.cross(curve_.velocity)) / squared;
    if (!curve_.straight()) {
      double distance = std::sqrt(centre * centre + height * height);
      centre = 0;
      if (distance < 3) {
        const Projection foot = curve_.project(target, 1.5);
        centre = foot.t;
        distance = foot.distance / curve_.velocity_at(foot.t).length();
      }
      height = std::log1p(distance * curve_.turn) / curve_.turn;  // exact outside a circle, and safe inside
    }
    return near_rule(centre, height, request_.terms, request_.log_accuracy);
  }

  void integrate_groups(std::vector<Target>& targets) {
    std::sort(targets.begin(), targets.end(), [](const Target& a, const Target& b) {
      return a.rule.size != b.rule.size ? a.rule.size > b.rule.size : a.index < b.index;
    });
    for (std::size_t first = 0; first < targets.size(); first += kLanes) {
      const int used = static_cast<int>(std::min<std::size_t>(kLanes, targets.size() - first));
      View view{};
      Vec centre{}, offset{}, middle{}, span{};
      int rows[kLanes];
      for (int lane = 0; lane < kLanes; ++lane) {
        const auto& [index, rule] = targets[first + std::min(lane, used - 1)];
        const Point target = request_.targets[index];
        view.set_lane(lane, 0, curve_.middle - target, curve_.velocity, curve_.acceleration,
                      target.y - request_.material.axis);
        centre[lane] = rule.centre, offset[lane] = rule.offset, middle[lane] = rule.middle,
        span[lane] = rule.span;
        rows[lane] = index;
      }
      clear();
      const Rule gauss = gauss_rule(targets[first].rule.size);
      for (int q = 0; q < gauss.size; ++q) {
        if (span[0] == 0) {
          add(view, splat(gauss.nodes[q]), splat(gauss.weights[q]));
        } else {
          const Vec growth = exp(middle + span * gauss.nodes[q]), decay = reciprocal(growth);
          add(view, centre + 0.5 * offset * (growth - decay),
              0.5 * gauss.weights[q] * offset * span * (growth + decay));
        }
      }
      flush();
      write(rows, used);
    }
  }

  // A logarithmic rule on each side of the node; the Cauchy part is then put right in closed form.
  void integrate_own(int first_node) {
    const int terms = request_.terms, used = std::min(kLanes, terms - first_node);
    View view{};
    Vec reach = splat(kInfinity);
    int rows[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
      const int node = first_node + std::min(lane, used - 1);
      const double t = gauss_rule(terms).nodes[node];
      rows[lane] = request_.first_own_target + node;
      const Point velocity = curve_.velocity_at(t);
      const double radius = request_.targets[rows[lane]].y - request_.material.axis;
      view.set_lane(lane, t, {}, velocity, curve_.acceleration_at(t), radius);
      // A ring kernel has a second singularity, at the target's mirror image in the axis.
      if (is_ring(request_.material.physics)) reach[lane] = 0.7 * radius / velocity.length();
    }
    clear();
    Vec cauchy_error{};
    const Rule inner = log_rule(std::max(terms + 2, static_cast<int>(0.55 * request_.log_accuracy)));
    for (const double side : {-1.0, 1.0}) {
      const Vec whole = 1.0 - side * view.origin;
      const bool split = any(whole > reach);
      const Vec length = split ? min(0.5 * whole, reach) : whole;
      cauchy_error += side * log(length);
      for (int q = 0; q < inner.size; ++q)
        add(view, side * inner.nodes[q] * length, inner.weights[q] * length);
      if (!split) continue;
      const Vec span = 0.5 * log(whole / length);
      double widest = 0;
      for (int lane = 0; lane < kLanes; ++lane) widest = std::max(widest, span[lane]);
      const Rule outer =
          gauss_rule(2 + terms / 2 + static_cast<int>(request_.log_accuracy * (0.15 + 0.2 * widest)));
      for (int q = 0; q < outer.size; ++q) {
        const Vec step = length * exp(span * (outer.nodes[q] + 1));
        add(view, side * step, outer.weights[q] * span * step);
      }
    }
    flush();
    queue_[0] = Node();
    queue_[0].t = view.origin;
    queue_[0].weight = splat(1);
    auto& T = queue_[0].T;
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
  SR_INLINE void add(const View& view, Vec step, Vec weight) {
    if (queued_ == kQueue) flush();
    Node& node = queue_[queued_++];
    Vec along = step, across{}, vx = view.vx, vy = view.vy;
    if (!curve_.straight()) {
      const Vec angle = curve_.turn * step, squared = angle * angle, versine = versine_ratio(squared);
      along = step * sine_ratio(squared);
      across = step * step * versine;
      const Vec cosine = 1.0 - squared * versine;
      vx = view.vx * cosine + view.ax * along;
      vy = view.vy * cosine + view.ay * along;
    }
    const Vec speed_squared = vx * vx + vy * vy, per_speed = rsqrt(speed_squared);
    node.pair = {view.x + view.vx * along + view.ax * across, view.y + view.vy * along + view.ay * across,
                 vy * per_speed, -vx * per_speed, view.target_radius};
    node.t = view.origin + step;
    node.weight = weight * speed_squared * per_speed;
  }

  __attribute__((noinline)) void flush() {
    const int count = std::exchange(queued_, 0), terms = request_.terms;
    const Material material = request_.material;
    for (Node* node = queue_; node < queue_ + count; ++node)
      Kernel::template evaluate<WithForces>(material, node->pair, node->T, node->U);
    accumulate(count, terms);
  }

  SR_INLINE void accumulate(int count, int terms) {
    static constexpr auto kRecurrence = legendre_recurrence();
    for (int q = 0; q < count; ++q) queue_[q].before = Vec{};
    for (int k = 0; k < terms; ++k) {
      Vec sums[1 + WithForces][kSize][kSize];
      std::memcpy(sums, sums_[k], sizeof sums);
      for (Node* node = queue_; node < queue_ + count; ++node) {
        const Vec value = node->weight;  // times P_k
        for (int i = 0; i < kSize; ++i) {
          for (int j = 0; j < kSize; ++j) {
            sums[0][i][j] += node->T[i][j] * value;
            if constexpr (WithForces) sums[1][i][j] += node->U[i][j] * value;
          }
        }
        node->weight = kRecurrence[k + 1][0] * node->t * value - kRecurrence[k + 1][1] * node->before;
        node->before = value;
      }
      std::memcpy(sums_[k], sums, sizeof sums);
    }
  }

  void clear() { std::memset(sums_, 0, request_.terms * sizeof sums_[0]); }

  void write(const int* rows, int used) const {
    const std::size_t count = request_.target_count;
    for (int kind = 0; kind <= WithForces; ++kind) {
      double* out = kind == 0 ? request_.doublets : request_.forces;
      for (int j = 0; j < kSize; ++j) {
        for (int k = 0; k < request_.terms; ++k) {
          for (int i = 0; i < kSize; ++i, out += count) {
            for (int lane = 0; lane < used; ++lane) out[rows[lane]] = sums_[k][kind][i][j][lane];
          }
        }
      }
    }
  }

  const InfluenceRequest& request_;
  const Curve curve_;
  Node queue_[kQueue];
  int queued_ = 0;
  Vec sums_[kMostTerms][1 + WithForces][kSize][kSize];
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
