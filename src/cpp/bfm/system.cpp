#include "bfm/system.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <utility>

#include "bfm/stopwatch.hpp"
#include "quadrature/rules.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

int count_rigid_motions(Physics physics) {
  return physics == Physics::kPlane ? 3 : physics == Physics::kRingBending ? 2 : 1;
}

// A half-plane turns about its notch. About its far centre line, turning could not be told from sliding.
Material frame_of(const Problem& problem) {
  Material frame = problem.material;
  if (problem.unbounded && !is_ring(frame.physics)) frame.axis = 0;
  return frame;
}

// The displacement of a point in each.
std::array<std::array<double, 3>, 3> rigid_motions(const Material& material, Point p) {
  p.y -= material.axis;
  switch (material.physics) {
    case Physics::kPlane:
      return {{{1, 0, 0}, {0, 1, 0}, {-p.y, p.x, 0}}};
    case Physics::kRingBending:
      return {{{0, 1, -1}, {-p.y, p.x, -p.x}}};
    case Physics::kRingTorsion:
      return {{{p.y, 0, 0}}};
    default:
      return {{{1, 0, 0}}};
  }
}

// The Legendre series of each rigid motion on a panel. Motions are linear in position, so the series of
// the position gives them.
std::vector<Series> rigid_series(const Material& material, const Panel& panel) {
  std::array<Point, kMostTerms> position{panel.curve.middle, panel.curve.velocity};
  if (!panel.curve.straight()) {
    position[1] = {};
    const Rule gauss = gauss_rule(panel.terms);
    double basis[kMostTerms];
    for (int q = 0; q < gauss.size; ++q) {
      legendre(gauss.nodes[q], panel.terms, basis);
      const Point offset = (panel.curve.at(gauss.nodes[q]) - panel.curve.middle) * gauss.weights[q];
      for (int k = 0; k < panel.terms; ++k) position[k] = position[k] + offset * ((k + 0.5) * basis[k]);
    }
  }
  const auto base = rigid_motions(material, {}), along = rigid_motions(material, {1, 0});
  const auto across = rigid_motions(material, {0, 1});
  std::vector<Series> series(count_rigid_motions(material.physics));
  for (std::size_t m = 0; m < series.size(); ++m) {
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < panel.terms; ++k) {
        series[m][j][k] = position[k].dot({along[m][j] - base[m][j], across[m][j] - base[m][j]});
      }
      series[m][j][0] += base[m][j];
    }
  }
  return series;
}

double chebyshev_sum(const std::vector<double>& series, double x) {
  double next = 0, after = 0;  // Clenshaw's recurrence
  for (std::size_t k = series.size(); k-- > 0;) after = std::exchange(next, series[k] + 2 * x * next - after);
  return next - x * after;
}

void add_scaled(double* to, const double* from, double factor, int size) {
  if (factor == 0) return;
  for (int i = 0; i < size; ++i) to[i] += factor * from[i];
}

}  // namespace

System::System(const Problem& problem, const Mesh& mesh, double log_accuracy, Timing& timing)
    : problem_(problem),
      mesh_(mesh),
      components_(components(problem.material.physics)),
      size_(count_unknowns(problem, mesh)),
      log_accuracy_(log_accuracy),
      twin_(mesh.size(), -1),
      matrix_(size_),
      right_side_(size_) {
  std::vector<std::vector<int>> panels_of(problem.segments.size());
  for (int p = 0, columns = 0; p < static_cast<int>(mesh.size()); columns += components_ * mesh[p++].terms) {
    const Panel& panel = mesh[p];
    const std::size_t index = problem.segments[panel.segment].region;
    regions_.resize(std::max(regions_.size(), index + 1));
    Region& region = regions_[index];
    panels_of[panel.segment].push_back(p);
    first_column_.push_back(columns);
    first_node_.push_back(static_cast<int>(region.nodes.size()));
    region.panels.push_back(p);
    for (int q = 0; q < panel.terms; ++q)
      region.nodes.push_back(panel.curve.at(gauss_rule(panel.terms).nodes[q]));
  }
  for (std::size_t s = 0; s < panels_of.size(); ++s) {
    const int twin = problem.segments[s].twin;
    for (std::size_t i = 0; twin >= 0 && i < panels_of[s].size(); ++i)
      twin_[panels_of[s][i]] = panels_of[twin].rbegin()[i];
  }
  {
    const Stopwatch stopwatch(&timing.assembly);
    int rows = 0;
    for (Region& region : regions_) {
      region.first_row = rows;
      rows += components_ * static_cast<int>(region.nodes.size());
      assemble(region, timing);
    }
  }
  const Stopwatch stopwatch(&timing.factorisation);
  matrix_.factor();
}

// Of two joined panels the first holds the displacement and the second the traction.
System::Slot System::displacement_slot(int panel, int component) const {
  const int offset = component * mesh_[panel].terms, twin = twin_[panel];
  if (twin >= 0 && twin < panel) return {first_column_[twin] + offset, 1, -1};
  if (problem_.segments[mesh_[panel].segment].held >> component & 1) return {};
  return {first_column_[panel] + offset};
}

System::Slot System::traction_slot(int panel, int component) const {
  const int offset = component * mesh_[panel].terms, twin = twin_[panel];
  if (twin > panel) return {first_column_[twin] + offset, -1, -1};
  if (twin >= 0 || problem_.segments[mesh_[panel].segment].held >> component & 1)
    return {first_column_[panel] + offset};
  return {};
}

Series System::applied_traction(int panel) const {
  const Segment& segment = problem_.segments[mesh_[panel].segment];
  Series traction{};
  traction[0][0] = segment.constant + segment.slope * (mesh_[panel].curve.middle.y - problem_.material.axis);
  traction[0][1] = segment.slope * mesh_[panel].curve.velocity.y;
  if (!segment.pressed) return traction;
  const Curve& curve = mesh_[panel].curve;
  const Point inward = Point{-curve.velocity.y, curve.velocity.x} * (1 / curve.velocity.length());
  const Rule gauss = gauss_rule(kLargestTabulatedRule);
  for (int q = 0; q < gauss.size; ++q) {
    const double place = 1 - 2 * curve.at(gauss.nodes[q]).length() / problem_.crack_depth;
    const double pressure = chebyshev_sum(problem_.pressure, place);
    for (int k = 0; k < mesh_[panel].terms; ++k) {
      const double share = pressure * (k + 0.5) * weighted_legendre(gauss.size)[k * gauss.size + q];
      traction[0][k] += share * inward.x, traction[1][k] += share * inward.y;
    }
  }
  return traction;
}

void System::assemble(const Region& region, Timing& timing) {
  const int nodes = static_cast<int>(region.nodes.size()), rows = components_ * nodes;
  const std::size_t block = static_cast<std::size_t>(rows) * components_ * kMostTerms;
  const std::unique_ptr<double[]> doublets(new double[2 * block]);
  double* const forces = &doublets[block];
  std::vector<std::vector<Series>> modes;
  std::vector<double> defects(3 * rows);  // what the discrete operator makes of each rigid motion
  for (const int p : region.panels) {
    const Panel& panel = mesh_[p];
    const Segment& segment = problem_.segments[panel.segment];
    const bool free = segment.support == Support::kFree && !segment.pressed;
    kernels().panel_influence({problem_.material, log_accuracy_, panel.curve, panel.terms,
                               region.nodes.data(), nodes, first_node_[p], doublets.get(),
                               free ? nullptr : forces, &timing.near_quadrature});
    modes.push_back(rigid_series(frame_of(problem_), panel));
    const Series applied = applied_traction(p);
    for (int j = 0; j < components_; ++j) {
      Slot u = displacement_slot(p, j), t = traction_slot(p, j);
      for (int k = 0; k < panel.terms; ++k, u.sign *= u.flip, t.sign *= t.flip) {
        const std::size_t offset = static_cast<std::size_t>(j * panel.terms + k) * rows;
        if (u.first >= 0)
          add_scaled(matrix_.column(u.first + k) + region.first_row, &doublets[offset], u.sign, rows);
        if (t.first >= 0)
          add_scaled(matrix_.column(t.first + k) + region.first_row, &forces[offset], -t.sign, rows);
        add_scaled(&right_side_[region.first_row], &forces[offset], applied[j][k], rows);
        for (std::size_t m = 0; m < modes.back().size(); ++m) {
          add_scaled(&defects[m * rows], &doublets[offset], modes.back()[m][j][k], rows);
        }
      }
    }
  }
  anchor(region, modes, defects);
}

// Measures the region's mean rigid motion, and uses it twice. Motions that no support resists are held at
// zero. And the operator is made exact for rigid motions, since a massive part that swings on a thin
// neck would otherwise turn small quadrature errors into large forces.
void System::anchor(const Region& region, const std::vector<std::vector<Series>>& modes,
                    std::vector<double>& defects) {
  const int count = static_cast<int>(modes[0].size()), nodes = static_cast<int>(region.nodes.size());
  const int rows = components_ * nodes;
  std::vector<bool> resisted(count, region.first_row > 0);
  for (const Segment& segment : problem_.segments) {
    for (const Point end : {segment.curve.start, segment.curve.end}) {
      const auto motions = rigid_motions(frame_of(problem_), end);
      for (int k = 0; k < 3 * count; ++k) {
        if (segment.held >> k % 3 & 1 && std::abs(motions[k / 3][k % 3]) > 1e-9) resisted[k / 3] = true;
      }
    }
  }
  Eigen::Matrix3d gram = Eigen::Matrix3d::Identity();
  gram.topLeftCorner(count, count).setZero();
  std::vector<std::pair<int, Eigen::Vector3d>> gauge;
  for (std::size_t i = 0; i < region.panels.size(); ++i) {
    const int p = region.panels[i];
    const Curve& curve = mesh_[p].curve;
    const Segment& segment = problem_.segments[mesh_[p].segment];
    const double weight =
        problem_.unbounded ? curve.chord() / std::pow(1 + curve.middle.length(), 4) : curve.chord();
    for (int j = 0; j < components_; ++j) {
      for (int k = 0; k < 2; ++k) {
        Eigen::Vector3d shape = Eigen::Vector3d::Zero();
        for (int m = 0; m < count; ++m) shape[m] = modes[i][m][j][k];
        if (segment.support == Support::kMirror || segment.support == Support::kJoined) continue;
        gram += weight * shape * shape.transpose();
        gauge.emplace_back(displacement_slot(p, j).first + k, weight * shape);
      }
    }
  }
  for (int node = 0; node < nodes; ++node) {
    const auto motions = rigid_motions(frame_of(problem_), region.nodes[node]);
    for (int m = 0; m < count; ++m) {
      for (int j = 0; j < components_ && !resisted[m]; ++j)
        defects[m * rows + j * nodes + node] -= motions[m][j];
    }
  }
  const Eigen::LDLT<Eigen::Matrix3d> factors(gram);
  for (const auto& [index, weights] : gauge) {
    const Eigen::Vector3d share = factors.solve(weights);
    for (int m = 0; m < count; ++m)
      add_scaled(matrix_.column(index) + region.first_row, &defects[m * rows], -share[m], rows);
  }
}

std::vector<Density> System::solve() const {
  const std::vector<double> unknowns = matrix_.solve(right_side_);
  std::vector<Density> densities(mesh_.size());
  for (int p = 0; p < static_cast<int>(mesh_.size()); ++p) {
    densities[p].traction = applied_traction(p);
    for (int j = 0; j < components_; ++j) {
      Slot u = displacement_slot(p, j), t = traction_slot(p, j);
      for (int k = 0; k < mesh_[p].terms; ++k, u.sign *= u.flip, t.sign *= t.flip) {
        if (u.first >= 0) densities[p].displacement[j][k] = u.sign * unknowns[u.first + k];
        if (t.first >= 0) densities[p].traction[j][k] = t.sign * unknowns[t.first + k];
      }
    }
  }
  return densities;
}

std::vector<Series> System::sensitivity(const std::vector<Series>& functional) const {
  std::vector<double> adjoint(size_);
  for (std::size_t p = 0; p < mesh_.size(); ++p) {
    for (int j = 0; j < components_; ++j)
      std::copy_n(functional[p][j].begin(), mesh_[p].terms, &adjoint[first_column_[p] + j * mesh_[p].terms]);
  }
  // On a fine mesh the high terms that matter here would drown in the noise of single precision.
  adjoint = matrix_.solve_transposed(adjoint, log_accuracy_ > 23);
  std::vector<Series> result(mesh_.size());
  double basis[kMostTerms];
  for (const Region& region : regions_) {
    for (const int p : region.panels) {
      const Rule gauss = gauss_rule(mesh_[p].terms);
      for (int q = 0; q < gauss.size; ++q) {
        legendre(gauss.nodes[q], gauss.size, basis);
        for (int j = 0; j < components_; ++j) {
          const double value = adjoint[region.first_row + j * region.nodes.size() + first_node_[p] + q];
          add_scaled(result[p][j].data(), basis, value, gauss.size);
        }
      }
    }
  }
  return result;
}

}  // namespace stressraiser
