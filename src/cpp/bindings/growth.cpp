#include <map>
#include <memory>

#include "bindings/kernel.hpp"
#include "growth/problem.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

void require(bool holds, const char* what) {
  if (!holds) throw py::value_error(std::string(what) + " of a growth run do not fit together");
}

Law make_law(LawKind kind, bool full_range, double least_ratio, double most_ratio, std::vector<double> ratios,
             std::vector<double> log_rates, std::vector<double> log_ranges, bool peak_below_zero) {
  require(log_ranges.size() == ratios.size() * log_rates.size() &&
              (kind != LawKind::kTable || (!ratios.empty() && log_rates.size() > 1)),
          "the constants");
  return {kind,
          full_range,
          least_ratio,
          most_ratio,
          std::move(ratios),
          std::move(log_rates),
          std::move(log_ranges),
          peak_below_zero};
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
      std::map<input::Name, Doubles> inputs, std::map<constant::Name, Doubles> constants, bool traced)
      : results({std::size_t{output::kCount}, size}),
        cycles_(std::move(cycles)),
        inputs_(std::move(inputs)),
        constants_(std::move(constants)),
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
                          {},
                          results.mutable_data(),
                          traced};
    require(inputs_.size() == input::kCount && constants_.size() == constant::kCount, "the inputs");
    for (const auto& [name, values] : inputs_) problem.in.at(name) = spread_of(values, size);
    for (const auto& [name, values] : constants_) problem.constants.at(name) = spread_of(values, size);
    py::gil_scoped_release released;
    run.reset((shares ? kernels().growth_by_size : kernels().growth_by_cycle)(problem));
  }

  double advance(const std::vector<Doubles>& applied, const std::vector<Doubles>& residual,
                 const Doubles& sine, const Doubles& fill, const Doubles& room) {
    Intensities k;
    if (run->wants_k) {
      require(applied.size() == points_ && (residual.empty() || residual.size() == points_), "the points");
      for (std::size_t p = 0; p < points_; ++p) k.applied[p] = spread_of(applied[p], run->count);
      for (std::size_t p = 0; p < residual.size(); ++p) k.residual[p] = spread_of(residual[p], run->count);
      k.sine = spread_of(sine, run->count), k.fill = spread_of(fill, run->count);
      k.room = spread_of(room, run->count);
    }
    py::gil_scoped_release released;
    return run->advance(k);
  }

  Doubles results;
  std::unique_ptr<GrowthRun> run;

 private:
  Doubles cycles_;
  std::map<input::Name, Doubles> inputs_;
  std::map<constant::Name, Doubles> constants_;
  std::size_t points_;
};

// A view of the entries of the cracks that still grow.
template <auto Member>
py::array growing(const py::object& self) {
  const GrowthRun& run = *self.cast<const Run&>().run;
  return py::array(static_cast<py::ssize_t>(run.count), (run.*Member).data(), self);
}

void bind_names(py::module_& module) {
  py::enum_<LawKind>(module, "LawKind")
      .value("PARIS", LawKind::kParis)
      .value("WALKER", LawKind::kWalker)
      .value("FORMAN", LawKind::kForman)
      .value("NASGRO", LawKind::kNasgro)
      .value("HARTMAN_SCHIJVE", LawKind::kHartmanSchijve)
      .value("TABLE", LawKind::kTable)
      .value("KEEP_SHAPE", LawKind::kKeepShape);
  py::enum_<constant::Name>(module, "LawConstant")
      .value("C", constant::kC)
      .value("POWER", constant::kPower)
      .value("THRESHOLD", constant::kThreshold)
      .value("SHORT_CRACK", constant::kShortCrack)
      .value("CRITICAL", constant::kCritical)
      .value("SHAPE", constant::kShape)
      .value("Q", constant::kQ)
      .value("CTH", constant::kCth)
      .value("CTH_NEGATIVE", constant::kCthNegative)
      .value("OPENING", constant::kOpening)
      .value("OPENING_SLOPE", constant::kOpeningSlope);
  py::enum_<input::Name>(module, "GrowthInput")
      .value("DEPTH", input::kDepth)
      .value("LENGTH", input::kLength)
      .value("OFFSET", input::kOffset)
      .value("SCALE", input::kScale)
      .value("TOUGHNESS", input::kToughness)
      .value("MOST_DEPTH", input::kMostDepth)
      .value("MOST_LENGTH", input::kMostLength)
      .value("LEAST_ASPECT", input::kLeastAspect)
      .value("MOST_ASPECT", input::kMostAspect)
      .value("MOST_CYCLES", input::kMostCycles)
      .value("FIRST_CYCLE", input::kFirstCycle)
      .value("ZONE_STRESS", input::kZoneStress)
      .value("SHUT_OFF", input::kShutOff)
      .value("OVERLOAD_THRESHOLD", input::kOverloadThreshold);
  py::enum_<output::Name>(module, "GrowthOutput")
      .value("CYCLES", output::kCycles)
      .value("DEPTH", output::kDepth)
      .value("LENGTH", output::kLength)
      .value("END", output::kEnd)
      .value("ERROR", output::kError)
      .value("BEYOND_RANGES", output::kBeyondRanges)
      .value("BEYOND_RATIOS", output::kBeyondRatios);
  py::enum_<end::Name>(module, "GrowthEnd")
      .value("INVALID", end::kInvalid)
      .value("FRACTURE", end::kFracture)
      .value("DEPTH", end::kDepth)
      .value("RANGE", end::kRange)
      .value("CYCLES", end::kCycles)
      .value("ARREST", end::kArrest);
}

}  // namespace

void bind_growth(py::module_& module) {
  using namespace py::literals;
  bind_names(module);
  const std::vector<double> none;
  py::class_<Law>(module, "GrowthLaw")
      .def(py::init(&make_law), py::kw_only(), "kind"_a, "full_range"_a, "least_ratio"_a = -HUGE_VAL,
           "most_ratio"_a = HUGE_VAL, "ratios"_a = none, "log_rates"_a = none, "log_ranges"_a = none,
           "peak_below_zero"_a = false);
  module.def("growth_rate_kernel", [](const Law& law) {
    return Kernel{3 + constant::kCount,
                  [law](const Block& block) { return kernels().growth_rates(law, block); }};
  });
  module.def("willenborg_reduction", py::vectorize(willenborg_reduction));
  py::class_<Run>(module, "GrowthRun")
      .def(py::init<const Law&, int, bool, bool, double, double, double, double, Doubles, double, double,
                    std::size_t, std::map<input::Name, Doubles>, std::map<constant::Name, Doubles>, bool>(),
           py::kw_only(), "law"_a, "depth_points"_a, "has_length"_a, "shears"_a, "surface_factor"_a, "unit"_a,
           "tol"_a, "longest_step"_a, "cycles"_a, "least"_a, "most"_a, "size"_a, "inputs"_a, "constants"_a,
           "traced"_a)
      .def("advance", &Run::advance, "applied"_a, "residual"_a, "sine"_a, "fill"_a, "room"_a)
      .def_readonly("results", &Run::results)
      .def_property_readonly("cracks", &growing<&GrowthRun::cracks>)
      .def_property_readonly("depths", &growing<&GrowthRun::depths>)
      .def_property_readonly("lengths", &growing<&GrowthRun::lengths>)
      .def_property_readonly("wants_k", [](const Run& self) { return self.run->wants_k; })
      .def_property_readonly("has_stepped", [](const Run& self) { return self.run->has_stepped; });
}

}  // namespace stressraiser
