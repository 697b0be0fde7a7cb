#include "formulas/proportions.hpp"

#include <algorithm>

#include "formulas/horner.hpp"
#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr double kSlack = 1 + 1e-6;  // float32 sizes are a little off

// Returns whether the ranges hold any of the points. With `slopes`, it fills a column for each of the
// surrogate's inputs.
bool evaluate(const ProportionTable& table, const double* const* inputs, const double* nu, int size,
              Column& values, bool slopes = false) {
  const int fed = static_cast<int>(table.surrogate.low.size()) - 1;
  Column columns[kMostInputs];
  Column& marked = fed < 0 ? values : columns[fed];  // nu, or NaN beyond the ranges
  Block block{{}, values.values, static_cast<std::size_t>(size), 0, kBatch};
  Mask some{};
  for (int k = 0; k < static_cast<int>(table.ratios.size()); ++k) {
    const Ratio ratio = table.ratios[k];
    const double *over = inputs[ratio.over], *under = inputs[ratio.under], *before = k ? marked.values : nu;
    const double low = ratio.low / kSlack, high = std::min(ratio.high * kSlack, 1e300);
    const double top = std::min(ratio.high, ratio.settled);
    some = Mask{};
    for (int i = 0; i < size; i += kLanes) {
      prefetch(over, i), prefetch(under, i);
      const Vec below = load(under + i), own = load(over + i) * reciprocal(below);
      const Vec mark = select((own >= low) & (own <= high) & (below > 0), load(before + i), splat(kNaN));
      store(marked.values + i, mark);
      some |= mark == mark;
      if (k < fed) store(columns[k].values + i, clamp(own, ratio.low, top));
    }
    if (!any(some)) return false;
  }
  for (int k = 0; k <= fed; ++k) block.in[k] = columns[k].values;
  if (fed >= 0) (slopes ? surrogate_slopes : surrogate_values)(table.surrogate, block);
  return true;
}

}  // namespace

Counts proportion_values(const Proportions& proportions, const Block& block) {
  Counts counts;
  for (std::size_t first = 0; first < block.size; first += kBatch) {
    const int size = static_cast<int>(std::min<std::size_t>(kBatch, block.size - first));
    const double* inputs[kMostInputs];
    for (int k = 0; k < proportions.inputs; ++k) inputs[k] = block.in[k] + first;
    Column best, values;
    std::fill_n(best.values, kBatch, kNaN);
    bool is_whole = false;
    for (auto table = proportions.tables.begin(); !is_whole && table != proportions.tables.end(); ++table) {
      if (!evaluate(*table, inputs, inputs[proportions.inputs - 1], size, values)) continue;
      Mask found = ~Mask{};
      for (int i = 0; i < size; i += kLanes) {
        const Vec before = load(best.values + i),
                  now = select(before == before, before, load(values.values + i));
        store(best.values + i, now);
        found &= now == now;
      }
      is_whole = all(found);
    }
    for (int i = 0; i < size; i += kLanes) {
      const Vec value = load(best.values + i);
      if (!is_whole) {
        Mask known = (value != value) & (lane_numbers() < double(size - i));
        for (int k = 0; k < proportions.inputs; ++k) known &= load(inputs[k] + i) == load(inputs[k] + i);
        counts.outside += count(known);
      }
      store(block.out + first + i, proportions.per_length ? value / load(inputs[0] + i) : value);
    }
  }
  return counts;
}

// The derivative by each size.
Counts proportion_slopes(const Proportions& proportions, const Block& block) {
  const int sizes = proportions.inputs - 1;
  Counts counts;
  for (std::size_t first = 0; first < block.size; first += kBatch) {
    const int size = static_cast<int>(std::min<std::size_t>(kBatch, block.size - first));
    const double* inputs[kMostInputs];
    for (int k = 0; k < proportions.inputs; ++k) inputs[k] = block.in[k] + first;
    const auto out = [&](int k, int i) { return block.out + k * block.rows_apart + first + i; };
    for (int k = 0; k < sizes; ++k) {
      for (int i = 0; i < size; i += kLanes) store(out(k, i), splat(kNaN));
    }
    Column by_ratio[kMostInputs];
    for (const ProportionTable& table : proportions.tables) {
      if (!evaluate(table, inputs, inputs[sizes], size, by_ratio[0], true)) continue;
      for (int i = 0; i < size; i += kLanes) {
        Vec by_size[kMostInputs];
        for (int k = 0; k < sizes; ++k) by_size[k] = 0.0 * load(by_ratio[0].values + i);
        for (std::size_t k = 0; k + 1 < table.surrogate.low.size(); ++k) {
          const Ratio& ratio = table.ratios[k];
          const Vec per_under = reciprocal(load(inputs[ratio.under] + i)),
                    own = load(inputs[ratio.over] + i) * per_under;
          const Vec slope = select(own < ratio.settled, load(by_ratio[k].values + i) * per_under, Vec{});
          by_size[ratio.over] += slope, by_size[ratio.under] -= slope * own;
        }
        const Mask is_new = load(out(0, i)) != load(out(0, i));
        for (int k = 0; k < sizes; ++k) store(out(k, i), select(is_new, by_size[k], load(out(k, i))));
      }
    }
    for (int i = 0; i < size; i += kLanes)
      counts.outside += count((load(out(0, i)) != load(out(0, i))) & (lane_numbers() < double(size - i)));
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
