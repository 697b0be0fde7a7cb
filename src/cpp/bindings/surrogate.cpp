// A surrogate may come from a file, so every index is checked before a kernel follows it.
#include "formulas/surrogate.hpp"

#include <algorithm>
#include <memory>

#include "bindings/kernel.hpp"
#include "formulas/crack_table.hpp"
#include "formulas/proportions.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

constexpr int kDeepestTree = 64;

using CoordinateRow = std::tuple<int, int, double, double, bool, int, double, double>;
using PolynomialRow = std::tuple<double, std::vector<int>, std::vector<double>>;
using PieceRow =
    std::tuple<std::vector<CoordinateRow>, std::vector<PolynomialRow>, std::vector<PolynomialRow>>;
using NodeRow = std::tuple<int, double, int, int>;
using SurrogateRow =
    std::tuple<std::vector<double>, std::vector<double>, std::vector<NodeRow>, std::vector<PieceRow>>;

void require(bool holds, const std::string& what) {
  if (!holds) throw py::value_error(what + " does not hold together");
}

template <class Struct, class Row>
std::vector<Struct> from_rows(const std::vector<Row>& rows) {
  std::vector<Struct> structs;
  for (const Row& row : rows)
    structs.push_back(std::apply([](auto... fields) { return Struct{fields...}; }, row));
  return structs;
}

// The number of coefficients in the sum that starts at counts[position].
std::size_t walk(const std::vector<int>& counts, std::size_t& position, int level) {
  require(position < counts.size() && counts[position] >= 1, "a polynomial");
  const int count = counts[position++];
  std::size_t terms = level == 0 ? count : 0;
  for (int i = 0; level > 0 && i < count; ++i) terms += walk(counts, position, level - 1);
  return terms;
}

void check(const Polynomial& polynomial, int coordinates) {
  std::size_t position = 0;
  require(walk(polynomial.counts, position, coordinates - 1) == polynomial.coefficients.size(),
          "a polynomial");
}

Piece to_piece(const PieceRow& row, int inputs) {
  const Piece piece{from_rows<Coordinate>(std::get<0>(row)), from_rows<Polynomial>(std::get<1>(row)),
                    from_rows<Polynomial>(std::get<2>(row))};
  const auto names_one = [inputs](int index, int least) { return index >= least && index < inputs; };
  require(static_cast<int>(piece.coordinates.size()) == (piece.ranks.empty() ? 0 : inputs), "a piece");
  require(piece.values.empty() || piece.values.size() == piece.ranks.size(), "a piece");
  for (const Coordinate& c : piece.coordinates)
    require(names_one(c.first, 0) && names_one(c.second, -1) && names_one(c.reference, -1), "a coordinate");
  for (const auto* polynomials : {&piece.ranks, &piece.values}) {
    for (const Polynomial& p : *polynomials) check(p, inputs);
  }
  return piece;
}

std::shared_ptr<Surrogate> to_surrogate(const SurrogateRow& given) {
  const auto& [low, high, nodes, pieces] = given;
  const int inputs = static_cast<int>(low.size()), count = static_cast<int>(nodes.size());
  require(inputs >= 1 && inputs <= kMostInputs && high.size() == low.size() && count > 0, "the formula");
  const auto surrogate = std::make_shared<Surrogate>(Surrogate{low, high, from_rows<Node>(nodes), {}});
  for (const PieceRow& row : pieces) surrogate->pieces.push_back(to_piece(row, inputs));
  std::vector<int> depths(count);
  for (int i = 0; i < count; ++i) {
    const Node& node = surrogate->nodes[i];
    if (node.input < 0) {
      require(node.below >= 0 && node.below < static_cast<int>(pieces.size()), "the tree");
      continue;
    }
    for (const int child : {node.below, node.above}) {
      require(node.input < inputs && child > i && child < count && depths[i] < kDeepestTree, "the tree");
      depths[child] = std::max(depths[child], depths[i] + 1);
    }
  }
  return surrogate;
}

// With `slopes` it gives the derivative by each input, as the next gives that by each size.
Kernel surrogate_kernel(const SurrogateRow& row, bool slopes) {
  const auto surrogate = to_surrogate(row);
  const int inputs = static_cast<int>(surrogate->low.size());
  const auto evaluate = [surrogate, slopes](const Block& block) {
    return (slopes ? kernels().surrogate_slopes : kernels().surrogate_values)(*surrogate, block);
  };
  return {inputs, evaluate, slopes ? inputs : 1};
}

Kernel proportions_kernel(int inputs, bool per_length,
                          const std::vector<std::pair<std::vector<Ratio>, std::optional<SurrogateRow>>>& rows,
                          bool slopes) {
  const auto proportions = std::make_shared<Proportions>(Proportions{inputs, per_length, {}});
  for (const auto& [ratios, surrogate] : rows) {
    const ProportionTable table{ratios, surrogate ? *to_surrogate(*surrogate) : Surrogate{}};
    require(inputs <= kMostInputs && !ratios.empty() && table.surrogate.low.size() <= ratios.size() + 1,
            "the table");
    for (const Ratio& ratio : table.ratios)
      require(std::min(ratio.over, ratio.under) >= 0 && std::max(ratio.over, ratio.under) < inputs,
              "a ratio");
    proportions->tables.push_back(table);
  }
  const auto evaluate = [proportions, slopes](const Block& block) {
    return (slopes ? kernels().proportion_slopes : kernels().proportion_values)(*proportions, block);
  };
  return {inputs, evaluate, slopes ? inputs - 1 : 1};
}

// `polynomials` are the scale and then the responses. See CrackTable for the rest.
Kernel crack_table_kernel(CrackBody body, const std::vector<PolynomialRow>& polynomials,
                          const std::array<int, kCrackCoordinates>& columns, int shown) {
  const int inputs = kCrackInputs + static_cast<int>(polynomials.size()) - 1, places[] = {0, 1, 2, 3, 4, 5};
  require(shown < kCrackCoordinates && inputs > kCrackInputs && inputs <= kMostInputs &&
              std::is_permutation(columns.begin(), columns.end(), places),
          "the table");
  const std::vector<Polynomial> all = from_rows<Polynomial>(polynomials);
  for (const Polynomial& p : all) check(p, kCrackCoordinates);
  const auto table =
      std::make_shared<CrackTable>(CrackTable{body, all[0], {all.begin() + 1, all.end()}, columns, shown});
  return {inputs, [table](const Block& block) { return kernels().tabled_intensities(*table, block); }};
}

}  // namespace

void bind_surrogate(py::module_& module) {
  using namespace py::literals;
  py::class_<Ratio>(module, "Ratio")
      .def(py::init<int, int, double, double, double>(), py::kw_only(), "over"_a, "under"_a, "low"_a,
           "high"_a, "settled"_a);
  module.def("surrogate_kernel", &surrogate_kernel, "row"_a, "slopes"_a = false);
  module.def("proportions_kernel", &proportions_kernel, "inputs"_a, "per_length"_a, "tables"_a,
             "slopes"_a = false);
  module.def("crack_table_kernel", &crack_table_kernel);
}

}  // namespace stressraiser
