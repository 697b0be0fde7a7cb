#include "random/quantiles.hpp"

#include <algorithm>

#include "formulas/bicubic.hpp"
#include "simd/entry_points.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {
namespace {

double in_parts(const QuantileTable& table, double first_part, double fraction) {
  if (first_part != first_part) return kNaN;
  const int part = static_cast<int>(fraction * table.parts_a_cell);
  const double x = fraction * table.parts_a_cell - part;
  const double* const c = table.parts[static_cast<std::size_t>(first_part) + part].powers;
  return std::clamp(((c[3] * x + c[2]) * x + c[1]) * x + c[0], table.least, table.most);
}

}  // namespace

Counts tabled_quantiles(const QuantileTable& table, const Block& block) {
  using Indices = std::int32_t __attribute__((vector_size(4 * kLanes)));
  constexpr std::size_t kBatch = 128;
  const double scale = table.per_width, shift = 1 - table.first * scale, last = table.cells.size() - 1;
  const Vec least = splat(table.least), most = splat(table.most);
  const double* const cells = table.cells.data()->powers;
  alignas(64) double fractions[kBatch];
  alignas(64) std::int32_t offsets[kBatch];
  Counts counts;
  for (std::size_t first = 0; first < block.size; first += kBatch) {
    const int size = static_cast<int>(std::min(kBatch, block.size - first));
    const double* const normals = block.in[0] + first;
    double* const out = block.out + first;
    for (int i = 0; i < size; i += kLanes) {
      const Vec position = clamp(load(normals + i) * scale + shift, 0, last), whole = floor(position);
      const Indices own = __builtin_convertvector(whole * 4.0, Indices);
      std::memcpy(offsets + i, &own, sizeof own);
      store(fractions + i, position - whole);
    }
    std::uint64_t missing[kBatch / 64] = {};
    for (int i = 0; i < size; i += kLanes) {
      const Vec value = cubics(cells, offsets + i, load(fractions + i));
      store(out + i, min(most, max(least, value)));  // in this order they keep a NaN
      missing[i / 64] |= std::uint64_t{lanes_set(value != value)} << i % 64;
    }
    for (int word = 0; word < 2; ++word) {
      for (std::uint64_t left = missing[word]; left; left &= left - 1) {
        const int i = 64 * word + __builtin_ctzll(left);
        if (i >= size) break;
        out[i] = in_parts(table, cells[offsets[i] + 1], fractions[i]);
        counts.outside += out[i] != out[i];
      }
    }
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
