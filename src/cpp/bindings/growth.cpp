#include <memory>

#include "bindings/kernel.hpp"
#include "growth/problem.hpp"
#include "growth/rainflow.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

using Places = py::array_t<std::int64_t>;

void require(bool holds, const char* what) {
  if (!holds) throw py::value_error(std::string(what) + " of a growth run do not fit together");
}

Law make_law(int kind, bool full_range, std::vector<double> ratios, std::vector<double> log_rates,
             std::vector<double> log_ranges) {
  const bool is_table = kind == static_cast<int>(LawKind::kTable);
  require(kind >= 0 && kind <= static_cast<int>(LawKind::kKeepShape) &&
              log_ranges.size() == ratios.size() * log_rates.size() &&
              (!is_table || (!ratios.empty() && log_rates.size() > 1)),
          "the constants");
  return {static_cast<LawKind>(kind), full_range, std::move(ratios), std::move(log_rates),
          std::move(log_ranges)};
}

Spread spread_of(const Doubles& values, std::size_t size) {
  require(values.size() == 1 || static_cast<std::size_t>(values.size()) == size, "the arrays");
  return {values.data(), values.size() > 1};
}

// Holds the arrays that a run reads.
class Run {
 public:
  Run(const Law& law, int depth_points, bool has_length, bool shears, double surface_factor, double unit,
      double tol, double longest_step, Doubles cycles, double least, double most, std::size_t size,
      std::array<Doubles, input::kCount> inputs, bool traced)
      : results({std::size_t{output::kCount}, size}),
        cycles_(std::move(cycles)),
        inputs_(std::move(inputs)),
        points_(depth_points + has_length) {
    require(depth_points >= 1 && depth_points <= 2, "the points");
    require(cycles_.ndim() == 2 && cycles_.shape(0) >= 2 && cycles_.shape(1) > 0, "the cycles");
    const double* const shares = cycles_.shape(0) > 2 ? cycles_.data(2) : nullptr;
    GrowthProblem problem{law,
                          depth_points,
                          has_length,
                          shears,
                          surface_factor,
                          unit,
                          tol,
                          longest_step,
                          static_cast<std::size_t>(cycles_.shape(1)),
                          cycles_.data(0),
                          cycles_.data(1),
                          shares,
                          least,
                          most,
                          size,
                          {},
                          results.mutable_data(),
                          traced};
    for (int k = 0; k < input::kCount; ++k) problem.in[k] = spread_of(inputs_[k], size);
    py::gil_scoped_release released;
    run.reset((shares ? kernels().growth_by_size : kernels().growth_by_cycle)(problem));
  }

  double advance(const std::vector<Doubles>& applied, const std::vector<Doubles>& residual,
                 const Doubles& sine, const Doubles& fill) {
    Intensities k;
    if (run->wants_k) {
      require(applied.size() == points_ && (residual.empty() || residual.size() == points_), "the points");
      for (std::size_t p = 0; p < points_; ++p) k.applied[p] = spread_of(applied[p], run->count);
      for (std::size_t p = 0; p < residual.size(); ++p) k.residual[p] = spread_of(residual[p], run->count);
      k.sine = spread_of(sine, run->count), k.fill = spread_of(fill, run->count);
    }
    py::gil_scoped_release released;
    return run->advance(k);
  }

  Doubles results;
  std::unique_ptr<GrowthRun> run;

 private:
  Doubles cycles_;
  std::array<Doubles, input::kCount> inputs_;
  std::size_t points_;
};

// A view of the entries of the cracks that still grow.
template <auto Member>
py::array growing(const py::object& self) {
  const GrowthRun& run = *self.cast<const Run&>().run;
  return py::array(static_cast<py::ssize_t>(run.count), (run.*Member).data(), self);
}

Places reversals(const Doubles& history) {
  Places places(history.size());
  std::int64_t* const out = places.mutable_data();
  const auto keep = [out](std::size_t slot, std::size_t place) { out[slot] = place; };
  places.resize({find_reversals(history.data(), history.size(), keep)}, false);
  return places;
}

// Ranges, means and counts.
py::tuple rainflow(const Doubles& history) {
  Doubles turns(history.size());
  const double* const in = history.data();
  double* const values = turns.mutable_data();
  std::size_t size = history.size(), found = 0;
  {
    py::gil_scoped_release released;
    size = find_reversals(in, size, [=](std::size_t slot, std::size_t place) { values[slot] = in[place]; });
  }
  Doubles ranges(size), means(size), counts(size);
  double *const range = ranges.mutable_data(), *const mean = means.mutable_data(),
                *const count = counts.mutable_data();
  {
    py::gil_scoped_release released;
    count_cycles(
        values, size, false, [](double value) { return value; },
        [&](double a, double b, double share) {
          range[found] = std::abs(a - b), mean[found] = (a + b) / 2, count[found++] = share;
        });
  }
  for (Doubles* column : {&ranges, &means, &counts}) column->resize({found}, false);
  return py::make_tuple(ranges, means, counts);
}

// The places of each cycle's two ends, among reversals that start and end on the highest.
Places closed_cycles(const Doubles& turns) {
  std::vector<std::int64_t> places(turns.size()), pairs;
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = i;
  const double* const values = turns.data();
  count_cycles(
      places.data(), places.size(), true, [=](std::int64_t i) { return values[i]; },
      [&](std::int64_t a, std::int64_t b, double) { pairs.insert(pairs.end(), {a, b}); });
  return Places({pairs.size() / 2, std::size_t{2}}, pairs.data());
}

}  // namespace

void bind_growth(py::module_& module) {
  py::class_<Law>(module, "GrowthLaw").def(py::init(&make_law));
  module.def("growth_rate_kernel", [](const Law& law) {
    return Kernel{3 + constant::kCount,
                  [law](const Block& block) { return kernels().growth_rates(law, block); }};
  });
  module.def("willenborg_reduction", py::vectorize(willenborg_reduction));
  py::class_<Run>(module, "GrowthRun")
      .def(py::init<const Law&, int, bool, bool, double, double, double, double, Doubles, double, double,
                    std::size_t, std::array<Doubles, input::kCount>, bool>())
      .def("advance", &Run::advance)
      .def_readonly("results", &Run::results)
      .def_property_readonly("cracks", &growing<&GrowthRun::cracks>)
      .def_property_readonly("depths", &growing<&GrowthRun::depths>)
      .def_property_readonly("lengths", &growing<&GrowthRun::lengths>)
      .def_property_readonly("wants_k", [](const Run& self) { return self.run->wants_k; })
      .def_property_readonly("has_stepped", [](const Run& self) { return self.run->has_stepped; });
  module.def("reversals", &reversals);
  module.def("rainflow", &rainflow);
  module.def("closed_cycles", &closed_cycles);
}

}  // namespace stressraiser
