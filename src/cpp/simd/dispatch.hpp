// The kernels that are compiled once for each instruction set, and the choice between them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "formulas/block.hpp"

namespace stressraiser {

using Point3 = std::array<double, 3>;

struct CrackFace;
struct CrackTable;
struct CrackedBody;
struct Criterion;
struct DamageProblem;
struct FittedTable;
struct GrowthProblem;
class GrowthRun;
struct InfluenceRequest;
struct Law;
struct LifeRule;
struct LedgerRow;
struct LoadBlock;
struct LoadCases;
struct LoadHistory;
struct NormalStream;
struct Proportions;
struct QuantileTable;
struct Solid;
struct Spot;
struct SpotSearch;
class StressTree;
struct Surrogate;

// Every such kernel, as X(result, name, (parameters)).
#define SR_KERNELS(X)                                                                                     \
  X(Counts, check_shapes, (const Block&))                                                                 \
  X(Counts, closed_form_kt, (Formula, Case, const Block&))                                                \
  X(double, table_log2, (double))                                                                         \
  X(Counts, fitted_values, (const FittedTable&, const Block&))                                            \
  X(Counts, fitted_slopes, (const FittedTable&, const Block&))                                            \
  X(double, fitted_value, (const void* table, const double* sizes))                                       \
  X(Counts, surrogate_slopes, (const Surrogate&, const Block&))                                           \
  X(Counts, proportion_slopes, (const Proportions&, const Block&))                                        \
  X(Counts, basquin_lives, (const LifeRule&, const Block&))                                               \
  X(Counts, peak_stresses, (double factor, int power, const Block&))                                      \
  X(Counts, tabled_quantiles, (const QuantileTable&, const Block&))                                       \
  X(Counts, surrogate_values, (const Surrogate&, const Block&))                                           \
  X(Counts, proportion_values, (const Proportions&, const Block&))                                        \
  X(void, widen_extent, (const double* values, std::size_t size, double* low_and_high))                   \
  X(Counts, notch_factors, (Sensitivity, const Block&))                                                   \
  X(void, raise_usage, (StressTree&, const Criterion&, const LoadCases&))                                 \
  X(std::vector<Spot>, worst_spots, (const DamageProblem&, const SpotSearch&, double* peaks))             \
  X(double, block_damage,                                                                                 \
    (const DamageProblem&, const std::vector<LoadBlock>&, const Spot&, std::vector<LedgerRow>*))          \
  X(double, history_damage,                                                                               \
    (const DamageProblem&, const LoadHistory&, const Spot&, std::vector<LedgerRow>*))                     \
  X(Point3, plane_weights, (const DamageProblem&, const Spot&))                                           \
  X(std::vector<LoadBlock>, sample_cycles, (const LoadHistory&, const Point3& weights, std::size_t most)) \
  X(void, random_normals, (const NormalStream&, std::uint64_t first, double* out, std::size_t size))      \
  X(void, panel_influence, (const InfluenceRequest&))                                                     \
  X(Counts, crack_intensities, (CrackFormula, CrackLoad, const Block&))                                   \
  X(Counts, tabled_intensities, (const CrackTable&, const Block&))                                        \
  X(Counts, growth_rates, (const Law&, const Block&))                                                     \
  X(GrowthRun*, growth_by_size, (const GrowthProblem&))                                                   \
  X(GrowthRun*, growth_by_cycle, (const GrowthProblem&))                                                  \
  X(void, patch_nodes, (const CrackedBody&, Point3* nodes))                                               \
  X(void, face_points, (const CrackFace&, int order, double* rows))                                       \
  X(void, face_polynomials, (const CrackFace&, const Point3* points, int count, double* rows))            \
  X(void, surface_rows,                                                                                   \
    (const CrackedBody&, const Point3* targets, int count, int first_node, double* rows))                 \
  X(void, solid_rows, (const Solid&, const Point3* targets, int count, int first_node, double* rows))     \
  X(void, face_rows, (const CrackedBody&, const Point3* targets, int count, double* rows))                \
  X(void, finite_part_rows, (const CrackedBody&, const Point3* targets, int count, double* rows))         \
  X(void, subtract_product, (const double* matrix, int size, const double* vector, double* result))       \
  X(void, narrow_lu_factor, (const double* matrix, float* factors, int size, int* pivots))                \
  X(void, narrow_lu_solve,                                                                                \
    (const float* factors, int size, const int* pivots, double* vector, bool transposed))                 \
  X(void, lu_factor, (const double* matrix, double* factors, int size, int* pivots))                      \
  X(void, lu_solve, (const double* factors, int size, const int* pivots, double* vector, bool transposed))

struct Kernels {
  const char* name;
#define SR_MEMBER(result, kernel, parameters) result(*kernel) parameters;
  SR_KERNELS(SR_MEMBER)
#undef SR_MEMBER
};

const Kernels& kernels();
// The instruction sets that this processor runs, best first.
std::vector<std::string> instruction_sets();
void use_instruction_set(const std::string& name);

}  // namespace stressraiser
