/* The machine's widest vector of doubles. Everything that depends on the instruction set is here. */
#pragma once
#include <stdint.h>
#include <string.h>
#if defined(__SSE2__)
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define LANES 8
#define INTRINSIC(name) _mm512_##name##_pd
#define EACH_LANE(F, h) F(0, h), F(1, h), F(2, h), F(3, h), F(4, h), F(5, h), F(6, h), F(7, h)
#elif defined(__AVX__)
#define LANES 4
#define INTRINSIC(name) _mm256_##name##_pd
#define EACH_LANE(F, h) F(0, h), F(1, h), F(2, h), F(3, h)
#else
#define LANES 2
#if defined(__SSE2__)
#define INTRINSIC(name) _mm_##name##_pd
#endif
#define EACH_LANE(F, h) F(0, h), F(1, h)
#endif

#define INLINE static inline __attribute__((always_inline))
/* At the top of a loop: its constants are read from where they are. GCC would first copy them all to its own stack. */
#define KEEP_IN_MEMORY(pointer) __asm__ volatile("" : : "r"(pointer) : "memory")
#define UNROLL _Pragma("GCC unroll 16")

typedef double Real __attribute__((vector_size(8 * LANES)));
typedef int64_t Mask __attribute__((vector_size(8 * LANES)));
typedef uint64_t Bits __attribute__((vector_size(8 * LANES)));

INLINE Real Splat(double x)
{
  return x - (Real){0};
}

INLINE Real Select(Mask mask, Real yes, Real no)
{
  return (Real)((mask & (Mask)yes) | (~mask & (Mask)no));
}

/* `value` in the lanes of the mask, and 0 in the others. */
INLINE Real Where(Mask mask, Real value)
{
  return (Real)(mask & (Mask)value);
}

/* Bit k is set if lane k is. */
INLINE unsigned MaskBits(Mask mask)
{
#if defined(__AVX512F__)
  return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask);
#elif defined(INTRINSIC)
  return INTRINSIC(movemask)((Real)mask);
#else
  return (mask[0] & 1) | (mask[1] & 2);
#endif
}

INLINE Real Max(Real a, Real b)
{
#if defined(INTRINSIC)
  return INTRINSIC(max)(a, b);
#else
  return Select(a > b, a, b);
#endif
}

INLINE Real Min(Real a, Real b)
{
#if defined(INTRINSIC)
  return INTRINSIC(min)(a, b);
#else
  return Select(a < b, a, b);
#endif
}

INLINE Real Sqrt(Real a)
{
#if defined(INTRINSIC)
  return INTRINSIC(sqrt)(a);
#else
  return (Real){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])};
#endif
}

INLINE Real Dot(const Real a[3], const Real b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

INLINE Real Abs(Real a)
{
  return (Real)((Bits)a & (~(uint64_t)0 >> 1));
}

/* exp(-z) for z >= 0, to 2e-13. It levels off at 2^-200, so that no tail of a Maxwellian is ever denormal. */
#if defined(__AVX512F__)
INLINE Real Decay(Real z)
{
  /* 2^(k/16), and the series of 2^r for the rest */
  const Real low = {1.0,
                    1.0442737824274138,
                    1.0905077326652577,
                    1.1387886347566916,
                    1.189207115002721,
                    1.241857812073484,
                    1.2968395546510096,
                    1.3542555469368927};
  const Real high = {1.4142135623730951, 1.4768261459394993, 1.5422108254079407, 1.6104903319492543,
                     1.681792830507429,  1.7562521603732995, 1.8340080864093424, 1.9152065613971474};
  static const double c[] = {
      1.0, 0.6931471805599453, 0.2402265069591007, 0.055504108664821576, 0.009618129107628477, 0.0013333558146428441};
  const Real x = Min(z, Splat(138.0)), shift = Splat(0x1.8p48);
  const Real rounded = x * -1.4426950408889634 + shift; /* its low bits hold k */
  const Real whole = rounded - shift, r = x * -1.4426950408889634 - whole;
  Real series = Splat(c[5]);

  UNROLL
  for (int k = 4; k >= 0; k--) series = series * r + c[k];
  return _mm512_scalef_pd(series * _mm512_permutex2var_pd(low, (__m512i)rounded, high), whole);
}
#else
INLINE Real Decay(Real z)
{
  /* 2^r on [-1/2, 1/2], interpolated at the Chebyshev extrema so that the pieces join */
  static const double c[] = {1.000000000000027,      0.6931471805599471,     0.24022650695467612,
                             0.055504108664542876,   0.009618129228481776,   0.0013333558222554448,
                             0.00015403411639994553, 1.5252658998074896e-05, 1.3264067621872083e-06,
                             1.020869083593037e-07};
  const Real x = Min(z, Splat(138.0)), shift = Splat(0x1.8p52);
  const Real rounded = x * -1.4426950408889634 + shift; /* its low bits hold the nearest integer */
  const Real r = x * -1.4426950408889634 - (rounded - shift), square = r * r;
  Real even = Splat(c[8]), odd = Splat(c[9]);

  UNROLL
  for (int k = 6; k >= 0; k -= 2) {
    even = even * square + c[k];
    odd = odd * square + c[k + 1];
  }
  return (Real)((Bits)(odd * r + even) + ((Bits)rounded << 52));
}
#endif

INLINE Real Exp(Real x)
{
  return Decay(Max(-x, Splat(-138.0)));
}

#if defined(__clang__)
#define SHUFFLE(a, b, F, h) __builtin_shufflevector(a, b, EACH_LANE(F, (h) % LANES))
#else
#define SHUFFLE(a, b, F, h) __builtin_shuffle(a, b, (Mask){EACH_LANE(F, (h) % LANES)})
#endif
#define LOWER(lane, h) ((lane) & (h) ? LANES + (lane) - (h) : (lane))
#define UPPER(lane, h) ((lane) & (h) ? LANES + (lane) : (lane) + (h))

/* Cuts a and b into runs of h lanes, and swaps a's odd runs with b's even ones. Each result is one cheap instruction.
 */
INLINE void SwapRuns(const int h, Real *a, Real *b)
{
  const Real x = *a, y = *b;

  *a = h == 1 ? SHUFFLE(x, y, LOWER, 1) : h == 2 ? SHUFFLE(x, y, LOWER, 2) : SHUFFLE(x, y, LOWER, 4);
  *b = h == 1 ? SHUFFLE(x, y, UPPER, 1) : h == 2 ? SHUFFLE(x, y, UPPER, 2) : SHUFFLE(x, y, UPPER, 4);
}

/* Lane k of out[i] becomes the i-th double at from[k]. `count` is rounded up to whole vectors, in both. */
INLINE void GatherLanes(const int count, const void *const from[LANES], Real *restrict out)
{
  for (int start = 0; start < count; start += LANES) {
    Real rows[LANES];
    UNROLL
    for (int k = 0; k < LANES; k++) memcpy(&rows[k], (const double *)from[k] + start, sizeof(Real));
    UNROLL
    for (int h = 1; h < LANES; h *= 2) {
      UNROLL
      for (int k = 0; k < LANES; k++)
        if (!(k & h)) SwapRuns(h, &rows[k], &rows[k | h]);
    }
    UNROLL
    for (int k = 0; k < LANES; k++) out[start + k] = rows[k];
  }
}

/* Adds `factor` times the sum of the lanes of term[i] to sum[i]. Halving all the terms together takes three
 * instructions per term, where one at a time would take six. Overwrites the terms. */
INLINE void AddLanes(const int count, Real term[], double factor, double *restrict sum)
{
  int left = count;

  UNROLL
  for (int h = 1; h < LANES; h *= 2) {
    UNROLL
    for (int i = 0; i < left; i += 2) {
      Real a = term[i], b = term[i + 1 < left ? i + 1 : i];
      SwapRuns(h, &a, &b);
      term[i / 2] = a + b;
    }
    left = (left + 1) / 2;
  }
  UNROLL
#if defined(__AVX512F__)
  for (int i = 0; i < count; i += LANES) {
    const __mmask8 used = count - i < LANES ? (1 << (count - i)) - 1 : 255;
    _mm512_mask_storeu_pd(sum + i, used, _mm512_maskz_loadu_pd(used, sum + i) + factor * term[i / LANES]);
  }
#else
  for (int i = 0; i + LANES <= count; i += LANES) {
    Real whole;
    memcpy(&whole, sum + i, sizeof whole);
    whole += factor * term[i / LANES];
    memcpy(sum + i, &whole, sizeof whole);
  }
  UNROLL
  for (int i = count / LANES * LANES; i < count; i++) sum[i] += factor * term[i / LANES][i % LANES];
#endif
}
