#include "rainflow/rainflow.hpp"

#include <numeric>

#include "bindings/bindings.hpp"

namespace stressraiser {
namespace {

using Places = py::array_t<std::int64_t>;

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

// The places of each cycle's two ends among the reversals, and its count in halves. If `closed`, they start
// and end on the highest.
Places cycle_places(const Doubles& turns, bool closed) {
  std::vector<std::int64_t> places(turns.size()), rows;
  std::iota(places.begin(), places.end(), 0);
  const double* const values = turns.data();
  count_cycles(
      places.data(), places.size(), closed, [=](std::int64_t i) { return values[i]; },
      [&](std::int64_t a, std::int64_t b, double count) {
        rows.insert(rows.end(), {a, b, count < 1 ? 1 : 2});
      });
  return Places({rows.size() / 3, std::size_t{3}}, rows.data());
}

}  // namespace

void bind_rainflow(py::module_& module) {
  module.def("reversals", &reversals);
  module.def("rainflow", &rainflow);
  module.def("cycle_places", &cycle_places);
}

}  // namespace stressraiser
