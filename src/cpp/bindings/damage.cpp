#include <optional>

#include "bindings/bindings.hpp"
#include "damage/problem.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

using Channels = std::array<std::optional<Doubles>, kChannels>;

void require(bool holds) {
  if (!holds) throw py::value_error("the tables of a damage sum do not fit together");
}

Sites make_sites(const Doubles& stresses, const Doubles& factors, std::vector<int> curves, bool turns) {
  Sites sites{rows_of<UnitStresses>(stresses), rows_of<Weights>(factors), std::move(curves), 0, turns};
  require(sites.curves.size() == sites.stresses.size() && sites.factors.size() % sites.curves.size() == 0);
  sites.patterns = static_cast<int>(sites.factors.size() / sites.curves.size());
  return sites;
}

DamageProblem make_problem(const Sites& sites, const Doubles& curves, const Criterion& mean_rule, bool is_swt,
                           const std::optional<Doubles>& strain) {
  const StrainLife constants = strain ? rows_of<StrainLife>(*strain)[0] : StrainLife{1, 1, 1, 1, 1, 1, 1};
  DamageProblem problem{sites, rows_of<LifeCurve>(curves), mean_rule, strain.has_value(), is_swt, constants};
  for (const int curve : sites.curves) require(static_cast<std::size_t>(curve) < problem.curves.size());
  return problem;
}

std::vector<LoadBlock> blocks_of(const DamageProblem& problem, const Doubles& table) {
  std::vector<LoadBlock> blocks = rows_of<LoadBlock>(table);
  for (const LoadBlock& block : blocks) require(block.pattern >= 0 && block.pattern < problem.sites.patterns);
  return blocks;
}

LoadHistory history_of(const Channels& channels) {
  LoadHistory history{};
  for (int k = 0; k < kChannels; ++k) {
    if (!channels[k]) continue;
    require(history.size == 0 || history.size == static_cast<std::size_t>(channels[k]->size()));
    history.channels[k] = channels[k]->data(), history.size = channels[k]->size();
  }
  require(history.size > 1 && history.size < 1 << 30);
  return history;
}

// From the site, the angle and the plane.
Spot spot_of(const DamageProblem& problem, const Point3& row) {
  require(row[0] >= 0 && row[0] < problem.sites.stresses.size());
  return {static_cast<int>(row[0]), row[1], row[2], 0};
}

template <class Row>
Doubles table_of(const std::vector<Row>& rows) {
  return Doubles({rows.size(), sizeof(Row) / sizeof(double)}, reinterpret_cast<const double*>(rows.data()));
}

template <class Work>
auto released(const Work& work) {
  const py::gil_scoped_release release;
  return work();
}

// Rows of a site, an angle, a plane and a damage; and a bound on the stress of each site.
py::tuple search(const DamageProblem& problem, const Doubles& table, double floor, double share,
                 double precision) {
  require(precision > 0);
  const std::vector<LoadBlock> blocks = blocks_of(problem, table);
  Doubles peaks(problem.sites.stresses.size());
  double* const out = peaks.mutable_data();
  const std::vector<Spot> spots =
      released([&] { return kernels().worst_spots(problem, {blocks, floor, share, precision}, out); });
  const auto row = [&](py::ssize_t i) {
    return std::array{static_cast<double>(spots[i].site), spots[i].angle, spots[i].plane, spots[i].damage};
  };
  return py::make_tuple(tabulate<4>(spots.size(), row), peaks);
}

// `damage` takes a spot and a ledger.
template <class Damage>
Doubles damages(const DamageProblem& problem, const Doubles& spots, const Damage& damage) {
  std::vector<double> found;
  for (const Point3& row : rows_of<Point3>(spots)) {
    const Spot spot = spot_of(problem, row);
    found.push_back(released([&] { return damage(spot, nullptr); }));
    if (PyErr_CheckSignals()) throw py::error_already_set();
  }
  return Doubles(found.size(), found.data());
}

template <class Damage>
Doubles ledger(const DamageProblem& problem, const Point3& row, const Damage& damage) {
  Ledger rows;
  damage(spot_of(problem, row), &rows);
  return table_of(rows);
}

auto under(const DamageProblem& problem, const Doubles& table) {
  return [&problem, blocks = blocks_of(problem, table)](const Spot& spot, Ledger* rows) {
    return kernels().block_damage(problem, blocks, spot, rows);
  };
}

auto under(const DamageProblem& problem, const Channels& channels) {
  require(problem.sites.patterns == 1);
  return [&problem, history = history_of(channels)](const Spot& spot, Ledger* rows) {
    return kernels().history_damage(problem, history, spot, rows);
  };
}

template <class Loads>
void bind_sums(py::class_<DamageProblem>& kind, const char* of_spots, const char* of_cycles) {
  kind.def(of_spots, [](const DamageProblem& self, const Loads& loads, const Doubles& spots) {
    return damages(self, spots, under(self, loads));
  });
  kind.def(of_cycles, [](const DamageProblem& self, const Loads& loads, const Point3& spot) {
    return ledger(self, spot, under(self, loads));
  });
}

}  // namespace

void bind_damage(py::module_& module) {
  py::class_<Sites>(module, "Sites").def(py::init(&make_sites));
  py::class_<DamageProblem> problem(module, "DamageProblem");
  problem.def(py::init(&make_problem), py::keep_alive<1, 2>())
      .def("search", &search, py::arg("blocks"), py::arg("floor"), py::arg("share"), py::arg("precision"))
      .def("weights", [](const DamageProblem& self, const Point3& spot) {
        return kernels().plane_weights(self, spot_of(self, spot));
      });
  bind_sums<Doubles>(problem, "block_damages", "block_ledger");
  bind_sums<Channels>(problem, "history_damages", "history_ledger");
  module.def("sample_cycles", [](const Channels& channels, const Point3& weights, std::size_t most) {
    require(most > 1);
    const LoadHistory history = history_of(channels);
    return table_of(released([&] { return kernels().sample_cycles(history, weights, most); }));
  });
}

}  // namespace stressraiser
