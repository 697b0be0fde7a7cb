// K of elliptical cracks, from (depth, half_length, third, fourth, phi, stress). The third and fourth sizes
// are those of the crack's class, in order. a is the depth and c the half length, as in Newman and Raju.
#include "formulas/notch_loop.hpp"
#include "kernels/elliptic_table.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

struct Cracks {
  Vec a, c, third, fourth, sine, cosine;
};

struct Elliptic {
  Vec first, second;  // K and E

  SR_INLINE explicit Elliptic(Vec complement) {
    const Vec logarithm = log(complement);
    first = horner(kEllipticK, complement) - logarithm * horner(kEllipticKLog, complement);
    second = horner(kEllipticE, complement) - logarithm * horner(kEllipticELog, complement);
  }
};

// An ellipse in an infinite body under the stress uniform + slope y / a: Irwin (1962), and Shah and
// Kobayashi (1971) for the linear part, which is Mori's eq. 6.5.
SR_INLINE Vec exact_ellipse(const Cracks& k, Vec uniform, Vec slope) {
  const Mask wide = k.a <= k.c;
  const Vec aspect = k.a / k.c, ratio = select(wide, aspect, 1.0 / aspect), complement = ratio * ratio,
            m = 1.0 - complement;
  const Elliptic e(complement);
  // (K - E) / m, by its series where it cancels.
  const Vec difference =
      select(m < 1e-3, (kPi / 4) * (1.0 + m * (0.375 + m * (15.0 / 64 + m * (175.0 / 1024)))),
             (e.first - e.second) / m);
  const Vec linear =
      select(wide, 2.0 * e.second - complement * difference, e.second + complement * difference);
  const Vec shape =
      sqrt(sqrt(k.sine * k.sine + aspect * aspect * k.cosine * k.cosine)) * select(wide, splat(1), ratio);
  return shape * (uniform / e.second + slope * k.sine / linear);
}

// Newman and Raju (1981, 1984).
SR_INLINE Vec newman_raju(const Cracks& k, bool bending, Mask& inside) {
  const Mask wide = k.a <= k.c;
  const Vec u = min(k.a, k.c) * reciprocal(max(k.a, k.c)), s = k.a / k.third, ss = s * s,
            span = 2.0 * k.c / k.fourth;
  const Vec root = u * rsqrt(u), fourth = u * u * u * u, cube = (1.0 - u) * (1.0 - u) * (1.0 - u),
            twelfth = cube * cube * cube * cube;
  const Vec m1 = select(wide, 1.13 - 0.09 * u, root * (1.0 + 0.04 * u));
  const Vec m2 = select(wide, 0.89 * reciprocal(0.2 + u) - 0.54, 0.2 * fourth);
  const Vec m3 = select(wide, 0.5 - reciprocal(0.65 + u) + 14.0 * twelfth * twelfth, -0.11 * fourth);
  const Vec g = 1.0 + (0.1 + 0.35 * select(wide, ss, u * ss)) * (1.0 - k.sine) * (1.0 - k.sine);
  const Vec sines = k.sine * k.sine, cosines = k.cosine * k.cosine, angle = span * span * s * (kPi * kPi / 4);
  const Vec squares = select(wide, u * u * cosines + sines, u * u * sines + cosines);
  const Vec shape = 1.0 + 1.464 * pow(u, 1.65), width = 1.0 - angle * versine_ratio(angle);
  const Vec tension = (m1 + ss * (m2 + ss * m3)) * g * rsqrt(shape * width * rsqrt(squares));
  inside = within(s, 0, 0.8) & (span < 0.5) & (u >= select(wide, splat(0.2), splat(0.5)) * (1 - kSlack));
  if (!bending) return tension;
  const Vec three_halves = u * root, three_quarters = three_halves * rsqrt(three_halves);
  const Vec h1 =
      select(wide, 1.0 - (0.34 + 0.11 * u) * s,
             1.0 - (0.04 + 0.41 * u) * s + (0.55 - 1.93 * three_quarters + 1.38 * three_halves) * ss);
  const Vec h2 =
      select(wide, 1.0 - (1.22 + 0.12 * u) * s + (0.55 - 1.05 * three_quarters + 0.47 * three_halves) * ss,
             1.0 + (0.77 * u - 2.11) * s + (0.55 - 0.72 * three_quarters + 0.14 * three_halves) * ss);
  return tension * (h1 + (h2 - h1) * pow(max(k.sine, splat(1e-300)), 0.2 + u + 0.6 * s));
}

// Isida's plate at the deepest point: Mori (1992), eqs. 4.9 to 4.12.
SR_INLINE Vec isida(Vec lambda, Vec mu, Vec tension, Vec bending) {
  static constexpr double kTension[4][4] = {{1.1362, -0.3927, -0.3454, 0.2623},
                                            {-0.2179, 0.2354, 0.3773, -0.4189},
                                            {5.0486, -16.7939, 19.9861, -8.0212},
                                            {-2.6383, 8.6007, -9.6332, 3.5118}};
  static constexpr double kBending[4][4] = {{1.1359, -0.3929, -0.3440, 0.2613},
                                            {-1.5184, 0.4178, 0.7846, -0.6329},
                                            {4.3721, -13.9152, 16.2550, -6.4894},
                                            {-3.9502, 12.5334, -14.6137, 5.8110}};
  return tension * polynomial(kTension, lambda, mu) + bending * polynomial(kBending, lambda, mu);
}

// Mori's plates and pipes, all of them corrections to Isida's plate.
SR_INLINE Vec mori_surface(CrackFormula formula, CrackLoad load, const Cracks& k, Mask& inside) {
  const Vec lambda = k.a / k.third, mu = k.a / k.c, wall = k.third / k.fourth, one = splat(1);
  inside = within(lambda, 0, 0.6) & within(mu, 0.25, 1);
  if (formula == CrackFormula::kIsidaPlate) {
    inside = within(lambda, 0, 0.6) & within(mu, 0.125, 1) & (k.c <= 0.1 * k.fourth);
    return load == CrackLoad::kTension ? isida(lambda, mu, one, Vec{}) : isida(lambda, mu, Vec{}, one);
  }
  if (formula == CrackFormula::kBendSpecimen) {  // eqs. 7.4 to 7.11
    inside = within(mu, 0.5, 1) & within(k.c / k.fourth, 0, 0.3) & within(wall, 0.72, 0.78);
    const Vec factor = load == CrackLoad::kThreePoint ? 0.982 + 1.1 * lambda * lambda * lambda / mu
                                                      : 1.0 + 0.5 * lambda * lambda / mu;
    return factor * isida(lambda, mu, Vec{}, one);
  }
  inside &= within(wall, 0, 0.5);
  if (formula == CrackFormula::kPipeAxial) {  // eqs. 4.7, 4.8 and 4.13 to 4.15
    const Vec outer = (1.0 + wall) * (1.0 + wall), tip = 1.0 + k.a / k.fourth, scale = 1.0 / (outer - 1.0);
    const Vec at_bore = scale * (1.0 + outer * (3.0 * tip - 2.0) / (tip * tip * tip));
    const Vec bending = scale * outer * wall / (tip * tip * tip), faces = splat(load == CrackLoad::kPressure);
    return (1.0 + 0.23 * lambda * (lambda - 0.79) * pow(wall, 0.2) / sqrt(mu)) *
           isida(lambda, mu, at_bore - bending + faces, bending);
  }
  const Vec growth = lambda * lambda * sqrt(lambda) * wall;  // eqs. 5.3 to 5.12
  if (load == CrackLoad::kTension)
    return (1.0 + 0.3 * (mu - 0.4) * growth * pow(mu, -2.6)) * isida(lambda, mu, one, Vec{});
  const Vec bending = 0.5 * wall / (1.0 + wall);
  return (1.0 + 0.35 * (mu - 0.43) * growth * pow(mu, -2.4)) * isida(lambda, mu, 1.0 - bending, bending);
}

// Mori's eqs. 6.7 to 6.17, with exact elliptic integrals for his fits 6.10 and 6.11.
SR_INLINE Vec mori_embedded(CrackLoad load, const Cracks& k, Mask& inside) {
  const Vec radius = 0.5 * k.third, cover = radius - k.fourth, lambda = k.a / cover, mu = k.a / k.c;
  const Mask shallow = cover <= 0.2 * (1 + kSlack) * radius;
  inside = within(mu, 0.5, 1) & ((shallow & within(lambda, 0, 0.8)) | within(k.c / radius, 0, 0.1));
  Vec sine, cosine;
  sine_cosine(0.25 * lambda, sine, cosine);
  const Vec rise = select(k.sine > 0, splat(0.057), splat(0.015)) * (1.0 + mu * pow(cover / radius, 0.3)) *
                   lambda * lambda * sine / (cosine * mu);
  const Vec infinite = load == CrackLoad::kTension ? exact_ellipse(k, splat(1), Vec{})
                                                   : exact_ellipse(k, k.fourth / radius, k.a / radius);
  return infinite * (1.0 + select(shallow, rise, Vec{}));
}

}  // namespace

Counts crack_intensities(CrackFormula formula, CrackLoad load_case, const Block& block) {
  Counts counts;
  for (std::size_t i = 0; i < block.size; i += kLanes) {
    Cracks k{
        load(block.in[0] + i), load(block.in[1] + i), load(block.in[2] + i), load(block.in[3] + i), {}, {}};
    sine_cosine(load(block.in[4] + i) * (1.0 / 360), k.sine, k.cosine);
    const Mask known =
        (k.a == k.a) & (k.c == k.c) & (k.third == k.third) & (k.fourth == k.fourth) & (k.sine == k.sine);
    Mask inside = known;
    Vec factor;
    if (formula == CrackFormula::kExactEllipse) {
      factor =
          exact_ellipse(k, splat(load_case == CrackLoad::kTension), splat(load_case == CrackLoad::kBending));
    } else if (formula == CrackFormula::kNewmanRaju) {
      factor = newman_raju(k, load_case == CrackLoad::kBending, inside);
    } else {
      factor = formula == CrackFormula::kBarEmbedded ? mori_embedded(load_case, k, inside)
                                                     : mori_surface(formula, load_case, k, inside);
    }
    counts.outside += count(known & ~inside);
    store(block.out + i,
          select(known, factor * load(block.in[5] + i) * k.a * kPi * rsqrt(kPi * k.a), splat(kNaN)));
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
