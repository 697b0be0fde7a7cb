// Lives by integration over the crack's size, with Dormand and Prince's (1980) rule of order 5.
//
// The state is ln(depth), ln(half_length) and the cycles. The variable of integration is the mean of the two
// logarithms, which goes on rising if one point of the front stops. Each lane has its own step, and all take
// their stages together.
#include "growth/laws.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr int kStages = 7, kLast = kStages - 1, kStates = 3;
constexpr double kWeights[kStages][kStages] = {
    {},
    {1. / 5},
    {3. / 40, 9. / 40},
    {44. / 45, -56. / 15, 32. / 9},
    {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
    {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
    {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}};
constexpr double kErrorWeights[kStages] = {71. / 57600,      0,         -71. / 16695, 71. / 1920,
                                           -17253. / 339200, 22. / 525, -1. / 40};
constexpr int kEarly = 2, kLate = 3;  // the stages at 0.3 and 0.8 of a step
// A point whose range is within this share of the threshold is slowed while another is further above it.
// Otherwise it would start and stop without end.
constexpr double kRamp = 0.005;
// These keep the ends that come slowly from hiding the others while they are far off.
constexpr double kAspectFactor = 20, kCyclesFactor = 5;
constexpr double kDoubtfulShare = 0.05;  // of the growth, that may come from beyond the law's data unremarked

// What outlives a step.
struct Lasting {
  Vec state[kStates], step, steps, error, beyond_ranges, beyond_ratios;
  Vec room;  // the longest step from `state`
  Vec offset, scale, toughness, most_depth, most_length, most_cycles;
  Vec log_depth_limit, log_length_limit, log_least_aspect, log_most_aspect;
  Vec constants[constant::kCount];
};

struct Pack {
  Lasting life;
  Vec slopes[kStages][kStates];
  Vec nearness[kStages];  // to the nearest end: negative before it, and rising about as the logarithm of size
  // Fracture and arrest can come and go within a step, so each has a margin of its own, negative before it.
  Vec to_fracture[kStages], to_arrest[kStages];
  Vec trial[kStates], depth, length;
  Vec nearest_end, room;
  Mask dormant, unknown, beyond_ranges, beyond_ratios;  // in any stage of this step
};

// What outlives no stage.
struct Working {
  Vec applied[kMostPoints], residual[kMostPoints], advances[kMostPoints], peak, threshold;
  Vec lead;                          // the greatest excess over the threshold, of any point in any cycle
  Vec beyond_ranges, beyond_ratios;  // the advances that come from there
  Drive drives[kMostPoints];
};
constexpr int kTile = 32 / kLanes;  // packs that fit the nearest cache together

SR_INLINE Vec log_limit(Vec limit) { return log(clamp(limit, 1e-300, 1e300)); }

// Whether a margin may have a peak above zero inside a step. Between two of its samples it is taken to lie
// under a parabola that bends twice as sharply as they suggest.
SR_INLINE Mask may_peak(const Vec (&margin)[kStages]) {
  constexpr double kGaps[] = {0.3, 0.5, 0.2};
  const Vec samples[] = {margin[0], margin[kEarly], margin[kLate], margin[kLast]};
  Vec slopes[3];
  for (int i = 0; i < 3; ++i) slopes[i] = (samples[i + 1] - samples[i]) * (1 / kGaps[i]);
  const Vec early = (slopes[0] - slopes[1]) * (1 / 0.8), late = (slopes[1] - slopes[2]) * (1 / 0.7);
  const Vec bend = 2.0 * max(early, late) + abs(early - late);
  Mask found = max(samples[1], samples[2]) > max(samples[3], Vec{});
  for (int i = 0; i < 3; ++i) {
    const Vec rise = bend * kGaps[i];
    const Vec middle = 0.5 * (samples[i] + samples[i + 1]) + 0.25 * kGaps[i] * rise;
    found |= (abs(slopes[i]) < rise) & (4.0 * bend * middle + slopes[i] * slopes[i] > 0);
  }
  return found;
}

class BySize final : public GrowthRun {
 public:
  explicit BySize(const GrowthProblem& problem)
      : problem_(problem), packs_((problem.size + kLanes - 1) / kLanes), ends_(packs_.size() * kLanes) {
    count = problem.size;
    cracks.resize(ends_.size()), depths.resize(ends_.size()), lengths.resize(ends_.size());
    for (std::size_t i = 0; i < count; ++i) cracks[i] = i;
    for (std::size_t first = 0; first < count; first += kLanes) {
      const auto in = [&](int row) { return gather(problem.in[row], first, count); };
      Pack& pack = packs_[first / kLanes];
      Lasting& life = pack.life;
      pack.depth = in(input::kDepth), pack.length = problem.has_length ? in(input::kLength) : pack.depth;
      life.state[0] = pack.trial[0] = log(pack.depth), life.state[1] = pack.trial[1] = log(pack.length);
      life.offset = in(input::kOffset), life.scale = in(input::kScale),
      life.toughness = in(input::kToughness);
      life.most_depth = in(input::kMostDepth), life.most_length = in(input::kMostLength);
      life.most_cycles = in(input::kMostCycles);
      life.log_depth_limit = log_limit(life.most_depth), life.log_length_limit = log_limit(life.most_length);
      life.log_least_aspect = log_limit(in(input::kLeastAspect));
      life.log_most_aspect = log_limit(in(input::kMostAspect));
      for (int k = 0; k < constant::kCount; ++k)
        life.constants[k] = gather(problem.constants[k], first, count);
      store(&depths[first], pack.depth), store(&lengths[first], pack.length);
    }
  }

  double advance(const Intensities& k) override {
    has_stepped = stage_ == 0 || stage_ == kLast;
    for_each_tile([&](std::size_t first, int size) {
      find_slopes(k, first, size);
      if (!has_stepped) return place(stage_ + 1, first, size);
      for (std::size_t at = first; at < first + size * kLanes; at += kLanes) {
        Pack& pack = packs_[at / kLanes];
        const Vec end = stage_ == 0 ? start(pack) : judge(pack);
        store(&ends_[at], end);
        if (problem_.traced || any(end >= 0)) report(pack, end, at);
      }
    });
    stage_ = has_stepped ? 1 : stage_ + 1;
    if (has_stepped) {
      drop_ended();
      for_each_tile([&](std::size_t first, int size) { place(1, first, size); });
    }
    return 0;
  }

 private:
  template <class Work>
  void for_each_tile(const Work& work) {
    for (std::size_t first = 0; first < count; first += kTile * kLanes)
      work(first, static_cast<int>(std::min<std::size_t>(kTile, (count - first + kLanes - 1) / kLanes)));
  }

  // K is not asked for beyond a limit, but taken to rise from there with the root of the size.
  void place(int stage, std::size_t first, int size) {
    Pack* const packs = &packs_[first / kLanes];
    for (int i = 0; i < size; ++i) {
      Pack& pack = packs[i];
      Vec slopes[kStates] = {};
      for (int j = 0; j < stage; ++j) {
        for (int y = 0; y < kStates; ++y) slopes[y] += kWeights[stage][j] * pack.slopes[j][y];
      }
      for (int y = 0; y < kStates; ++y) pack.trial[y] = pack.life.state[y] + pack.life.step * slopes[y];
      if (stage == 1) pack.dormant = pack.unknown = pack.beyond_ranges = pack.beyond_ratios = Mask{};
    }
    for (int i = 0; i < size; ++i) {
      Pack& pack = packs[i];
      pack.depth = exp(pack.trial[0]), pack.length = problem_.has_length ? exp(pack.trial[1]) : pack.depth;
      store(&depths[first + i * kLanes], min(pack.depth, pack.life.most_depth));
      store(&lengths[first + i * kLanes], min(pack.length, pack.life.most_length));
    }
  }

  // Each loop over the tile is short, so that the processor can overlap its long chains of arithmetic.
  void find_slopes(const Intensities& k, std::size_t first, int size) {
    Pack* const packs = &packs_[first / kLanes];
    const int points = problem_.points();
    for (int i = 0; i < size; ++i) take(packs[i], tile_[i], k, first + i * kLanes);
    for (std::size_t cycle = 0; cycle < problem_.cycles; ++cycle) {
      for (int p = 0; p < points; ++p) {
        if (problem_.law.kind == LawKind::kParis) {
          find_drives<true>(packs, size, cycle, p);
        } else {
          find_drives<false>(packs, size, cycle, p);
        }
      }
      for (int i = 0; i < size; ++i) add_advances(tile_[i], problem_.shares[cycle]);
      for (int i = 0; has_data_limits_ && i < size; ++i) add_doubts(tile_[i], problem_.shares[cycle]);
    }
    for (int i = 0; has_data_limits_ && i < size; ++i) note_doubts(packs[i], tile_[i]);
    const bool has_own_rate = problem_.has_length && problem_.law.kind != LawKind::kKeepShape;
    for (int i = 0; i < size; ++i) {
      Pack& pack = packs[i];
      const Vec* const advances = tile_[i].advances;
      const Vec deeper = max(advances[0], advances[problem_.depth_points - 1]);
      const Vec sine = gather(k.sine, first + i * kLanes, count);
      const Vec longer =
          has_own_rate ? length_rate(deeper, advances[points - 1], pack.depth / pack.length, sine) : deeper;
      const Mask grows = deeper + longer > 1e-250;
      const Vec slowness = select(grows, 2.0 / (deeper + longer), Vec{});
      Vec* const slopes = pack.slopes[stage_];
      slopes[0] = deeper * slowness, slopes[1] = longer * slowness,
      slopes[2] = problem_.unit * pack.depth * slowness;
      pack.dormant |= ~grows;
    }
    if (stage_ == 0 || stage_ == kEarly || stage_ == kLate || stage_ == kLast) {
      for (int i = 0; i < size; ++i) {
        Pack& pack = packs[i];
        pack.to_fracture[stage_] = 2.0 * log_limit(tile_[i].peak / pack.life.toughness);
        pack.to_arrest[stage_] = -tile_[i].lead;
        pack.room = gather(k.room, first + i * kLanes, count) / max(pack.slopes[stage_][0], splat(0.5));
      }
      for (int i = 0; i < size; ++i)
        find_nearness(packs[i], packs[i].to_fracture[stage_], gather(k.fill, first + i * kLanes, count));
    }
  }

  SR_INLINE void take(Pack& pack, Working& own, const Intensities& k, std::size_t first) const {
    const Lasting& life = pack.life;
    const Vec asked = load(&depths[first]);
    const Vec to_law =
        any(asked < pack.depth) ? root_of_unit_ * sqrt(pack.depth / asked) : splat(root_of_unit_);
    const Vec least = life.offset + life.scale * problem_.least,
              most = life.offset + life.scale * problem_.most;
    Vec peak = splat(kTiny), check{}, high, low;
    for (int p = 0, points = problem_.points(); p < points; ++p) {
      const Vec applied = to_law * gather(k.applied[p], first, count);
      const Vec residual = to_law * gather(k.residual[p], first, count);
      cycle_ends(applied * least, applied * most, residual, problem_.shears, high, low);
      peak = max(high, peak), check += applied + residual;
      const double factor = p == problem_.depth_points ? problem_.surface_factor : 1;
      own.applied[p] = factor * applied, own.residual[p] = factor * residual, own.advances[p] = Vec{};
    }
    own.lead = own.beyond_ranges = own.beyond_ratios = Vec{};
    own.peak = peak, own.threshold = threshold_at(life.constants, problem_.unit * pack.depth);
    pack.unknown |= check != check;
  }

  template <bool IsParis>
  void find_drives(const Pack* packs, int size, std::size_t cycle, int p) {
    const LawKind kind = IsParis ? LawKind::kParis : problem_.law.kind;
    const double one = problem_.lows[cycle], other = problem_.highs[cycle];
    for (int i = 0; i < size; ++i) {
      const Lasting& life = packs[i].life;
      Working& own = tile_[i];
      Vec high, low;
      cycle_ends(own.applied[p] * (life.offset + life.scale * one),
                 own.applied[p] * (life.offset + life.scale * other), own.residual[p], problem_.shears, high,
                 low);
      own.drives[p] = drive(problem_.law, kind, life.constants, high, low, own.threshold);
    }
  }

  SR_INLINE void add_advances(Working& own, double share) const {
    const int points = problem_.points();
    Vec lead{};
    for (int p = 0; p < points; ++p) lead = max(own.drives[p].excess, lead);
    own.lead = max(lead, own.lead);
    const Vec ramp = min(kRamp * own.threshold, lead);
    for (int p = 0; p < points; ++p) {
      const Vec excess = own.drives[p].excess;
      Vec rate = select(excess > 0, own.drives[p].rate, Vec{});
      if (const Mask slowed = (excess > 0) & (excess < ramp); any(slowed))
        rate = select(slowed, rate * excess / ramp, rate);
      own.advances[p] += share * rate;
    }
  }

  void add_doubts(Working& own, double share) const {
    for (int p = 0; p < problem_.points(); ++p) {
      const Drive& found = own.drives[p];
      own.beyond_ranges += select(found.beyond_ranges, share * found.rate, Vec{});
      own.beyond_ratios += select(found.beyond_ratios, share * found.rate, Vec{});
    }
  }

  void note_doubts(Pack& pack, const Working& own) const {
    Vec allowed{};
    for (int p = 0; p < problem_.points(); ++p) allowed += kDoubtfulShare * own.advances[p];
    pack.beyond_ranges |= own.beyond_ranges > allowed;
    pack.beyond_ratios |= own.beyond_ratios > allowed;
  }

  SR_INLINE void find_nearness(Pack& pack, Vec nearness, Vec fill) const {
    const Lasting& life = pack.life;
    Vec nearest = splat(end::kFracture);
    const auto consider = [&](Vec other, int end) {
      nearest =
          select((other > nearness) & (stage_ > 0 ? other == other : nearness < 0), splat(end), nearest);
      nearness = max(other, nearness);
    };
    const Vec aspect = pack.trial[0] - pack.trial[1];
    consider(pack.trial[0] - life.log_depth_limit, end::kDepth);
    consider(pack.trial[1] - life.log_length_limit, end::kRange);
    consider(kAspectFactor * max(aspect - life.log_most_aspect, life.log_least_aspect - aspect), end::kRange);
    if (any(fill > 0)) consider(log_limit(fill), end::kRange);
    consider(select(life.most_cycles < kInfinity, kCyclesFactor * (pack.trial[2] / life.most_cycles - 1.0),
                    splat(-1e3)),
             end::kCycles);
    pack.nearness[stage_] = nearness, pack.nearest_end = nearest;
  }

  // These two give each lane's end, or -1 if it goes on.
  Vec start(Pack& pack) const {
    const Vec first_step = splat(std::min(2.2 * std::pow(problem_.tol, 0.2), problem_.longest_step));
    pack.life.room = pack.room;
    pack.life.step = min(min(first_step, pack.room), -pack.nearness[0]);
    pack.life.step = min(pack.life.most_cycles / pack.slopes[0][2], pack.life.step);
    Vec end = select(pack.dormant, splat(end::kArrest), splat(-1));
    end = select(pack.life.most_cycles > 0, end, splat(end::kCycles));
    end = select(pack.nearness[0] > -1e-13, pack.nearest_end, end);
    return select(pack.unknown, splat(end::kInvalid), end);
  }

  Vec judge(Pack& pack) const {
    Lasting& life = pack.life;
    const Vec h = life.step;
    Vec errors[kStates] = {};
    for (int y = 0; y < kStates; ++y) {
      for (int j = 0; j < kStages; ++j) errors[y] += kErrorWeights[j] * pack.slopes[j][y];
    }
    const Vec cycles_error = abs(h * errors[2]);
    const Vec error = max(cycles_error / max(pack.trial[2], splat(kTiny)), abs(h * errors[0])) / problem_.tol;
    // Where the rate jumps no step is short enough, so one is taken in the end.
    const Vec shortest = 1e-7 * (1.0 + 0.01 * life.steps * life.steps);
    const Mask forced = h <= shortest, broken = pack.dormant | pack.unknown;
    const Mask hides_end = may_peak(pack.to_fracture) | may_peak(pack.to_arrest);
    const Mask sound = ~broken & (((error <= 1) & ~hides_end) | forced);

    // The parabola through the nearness at 0, 0.8 and 1 says how many more steps there are to the end.
    const Vec before = pack.nearness[0], late = pack.nearness[kLate], now = pack.nearness[kLast];
    Vec bend = (now - late) * 5.0 - (late - before) * 1.25, rise = (now - late) * 5.0 + 0.2 * bend;
    if (const Mask counted = pack.nearest_end == double{end::kCycles}; any(counted)) {  // its slope is known
      const Vec factor = kCyclesFactor * h / life.most_cycles, slope = pack.slopes[kLast][2];
      rise = select(counted, factor * slope, rise);
      bend = select(counted, factor * 2.5 * (slope - pack.slopes[kLate][2]), bend);
    }
    const Mask deep = pack.nearest_end == double{end::kDepth};  // so is this one's
    rise = select(deep, h * pack.slopes[kLast][0], rise);
    bend = select(deep, 2.5 * h * (pack.slopes[kLast][0] - pack.slopes[kLate][0]), bend);
    const Vec squared = rise * rise - 4.0 * bend * now;
    const Vec ahead =
        select(rise > 0, -2.0 * now / (rise + sqrt(max(squared, 0.25 * rise * rise))), splat(kInfinity));
    const Mask passed = (now > 0) | (late > 0) | (pack.nearness[kEarly] > 0);
    // The rest of a life is extrapolated only where the parabola cuts zero squarely, and within this step's
    // room.
    const Mask is_near = (abs(ahead) < 0.25) & (abs(ahead) * h < window_) & (squared >= 0.25 * rise * rise);
    const Mask has_room = (1.0 + ahead) * h < life.room + 1e-9;
    const Mask lands = sound & is_near & has_room & (abs(ahead * bend) < 30 * problem_.tol);
    const Mask stumbles = sound & forced & passed & ~lands;
    const Mask taken = lands | stumbles | (sound & ~passed);

    const Vec more = select(lands, ahead, Vec{});
    for (int y = 0; y < kStates; ++y) {
      const Vec slope = pack.slopes[kLast][y], last = (slope - pack.slopes[kLate][y]) * 5.0;
      const Vec curve = last - (pack.slopes[kLate][y] - pack.slopes[0][y]) * 1.25;
      const Vec rest = h * more * (slope + more * (0.5 * (last + 0.2 * curve) + more * curve * (1. / 3)));
      life.state[y] = select(taken, pack.trial[y] + rest, life.state[y]);
      pack.slopes[0][y] = select(taken, slope, pack.slopes[0][y]);
    }
    pack.nearness[0] = select(taken, now, before);
    pack.to_fracture[0] = select(taken, pack.to_fracture[kLast], pack.to_fracture[0]);
    pack.to_arrest[0] = select(taken, pack.to_arrest[kLast], pack.to_arrest[0]);
    life.room = select(taken, pack.room, life.room);
    life.error += select(taken & forced, cycles_error, Vec{}), life.steps += 1.0;
    life.beyond_ranges = select(taken & pack.beyond_ranges, splat(1), life.beyond_ranges);
    life.beyond_ratios = select(taken & pack.beyond_ratios, splat(1), life.beyond_ratios);

    const Vec allowed = clamp(0.9 * quick_exp2(-0.2 * quick_log2(clamp(error, 1e-4, 1e4))), 0.15, 4);
    const Vec onward = select(ahead < 1.1 * allowed, ahead, min(0.5 * ahead, allowed));
    const Vec chord = select(now > 0, clamp(before / (before - now), 1e-3, 0.9), splat(0.5));
    const Vec back = select((now > 0) & (ahead > -0.6) & (ahead < 0), 1.0 + ahead, chord);
    const Vec unsound = select(hides_end, min(allowed, splat(0.5)), allowed);
    const Vec retry =
        select(broken, splat(0.3), min(select(passed, back, splat(1)), select(sound, splat(1), unsound)));
    const Vec wanted = max(h * select(taken, onward, retry), shortest);
    life.step = min(wanted, min(life.room, splat(problem_.longest_step)));

    const Vec stop = select(pack.unknown, splat(end::kRange), splat(end::kArrest));
    return select(lands | stumbles, pack.nearest_end,
                  select(broken & (h <= 10.0 * shortest), stop, splat(-1)));
  }

  void report(const Pack& pack, Vec end, std::size_t first) const {
    const Lasting& life = pack.life;
    Vec row[output::kCount];
    row[output::kCycles] = select(end == double{end::kArrest}, splat(kInfinity), life.state[2]);
    row[output::kCycles] = select(end == double{end::kCycles}, life.most_cycles, row[output::kCycles]);
    row[output::kDepth] =
        stage_ == 0 ? pack.depth : select(end == double{end::kDepth}, life.most_depth, exp(life.state[0]));
    row[output::kLength] = stage_ == 0 ? pack.length : exp(life.state[1]);
    row[output::kEnd] = end;
    row[output::kBeyondRanges] = life.beyond_ranges, row[output::kBeyondRatios] = life.beyond_ratios;
    row[output::kError] = life.error / max(row[output::kCycles], splat(kTiny));
    for (std::size_t lane = 0; lane < kLanes && first + lane < count; ++lane) {
      if (end[lane] < 0 && !problem_.traced) continue;
      for (int k = 0; k < output::kCount; ++k) problem_.result(k, cracks[first + lane]) = row[k][lane];
    }
  }

  // The last life takes the place of each that has ended.
  void drop_ended() {
    for (std::size_t i = count; i-- > 0;) {
      if (ends_[i] < 0 || i == --count) continue;
      Pack &to = packs_[i / kLanes], &from = packs_[count / kLanes];
      const auto move = [&](void* target, const void* source, std::size_t bytes) {
        for (std::size_t at = 0; at < bytes; at += sizeof(Vec))
          std::memcpy(static_cast<char*>(target) + at + i % kLanes * sizeof(double),
                      static_cast<const char*>(source) + at + count % kLanes * sizeof(double),
                      sizeof(double));
      };
      move(&to.life, &from.life, sizeof(Lasting));
      move(to.slopes[0], from.slopes[0], sizeof to.slopes[0]);
      move(to.nearness, from.nearness, sizeof(Vec));
      move(to.to_fracture, from.to_fracture, sizeof(Vec));
      move(to.to_arrest, from.to_arrest, sizeof(Vec));
      cracks[i] = cracks[count];
    }
  }

  const GrowthProblem problem_;
  const double window_ = 0.7 * std::cbrt(problem_.tol);  // the longest way to an end that is extrapolated
  const bool has_data_limits_ = problem_.law.kind == LawKind::kTable || problem_.law.kind == LawKind::kNasgro;
  std::vector<Pack> packs_;
  std::vector<double> ends_;
  const double root_of_unit_ = std::sqrt(problem_.unit);
  Working tile_[kTile] = {};
  int stage_ = 0;
};

}  // namespace

GrowthRun* growth_by_size(const GrowthProblem& problem) { return new BySize(problem); }

}  // namespace stressraiser::SR_ISA
