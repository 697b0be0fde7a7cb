// What the elementwise kernels take and give.
#pragma once

#include <cstddef>

namespace stressraiser {

inline constexpr int kMostInputs = 18;
inline constexpr int kPadding = 16;  // two of the widest vectors

// Contiguous arrays that may be read and written up to the next multiple of kPadding.
// Kernels of a notch take (D, d, r, angle, nu) first.
struct Block {
  const double* in[kMostInputs];
  double* out;
  std::size_t size;
  unsigned constant = 0;       // one bit for each input that is the same throughout
  std::size_t rows_apart = 0;  // where there are several results: from each row of `out` to the next
};

struct Counts {
  std::size_t outside = 0;   // results beyond the checked range
  std::size_t rejected = 0;  // impossible shapes, which give NaN

  Counts& operator+=(Counts other) {
    outside += other.outside;
    rejected += other.rejected;
    return *this;
  }
};

// The standard cases, which have a shipped table. All but the last have published formulas.
enum class Case {
  kGroovedBarTension,
  kGroovedBarBending,
  kGroovedBarTorsion,
  kNotchedPlateTension,
  kNotchedPlateBending,
  kShoulderedBarTension,
  kShoulderedBarBending,
  kShoulderedBarTorsion,
  kShoulderedPlateTension,
  kShoulderedPlateBending,
};

enum class Formula { kNoda, kNeuber, kDin743, kPeterson };

enum class Sensitivity { kNeuber, kPeterson, kHarris, kSiebelStieler, kIshibashi, kKishida, kJsme };

enum class CrackFormula {
  kExactEllipse,
  kNewmanRaju,
  kIsidaPlate,
  kBendSpecimen,
  kPipeCircumferential,
  kPipeAxial,
  kBarEmbedded
};
enum class CrackLoad { kTension, kBending, kThreePoint, kFourPoint, kPressure, kSealedPressure };

constexpr bool is_shoulder(Case c) { return c >= Case::kShoulderedBarTension; }

}  // namespace stressraiser
