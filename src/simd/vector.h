/* `vec`, a vector of doubles, and `mask`, one truth value for each of its lanes. The build defines
   MK_ISA_<name>; all that depends on the instruction set is here. Arithmetic uses C's operators,
   and is fused only through vfma. */
#ifndef MESHKOV_SIMD_VECTOR_H
#define MESHKOV_SIMD_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#if defined(__x86_64__)
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))

#if defined(MK_ISA_AVX512)
#include "simd/vector_avx512.h"
#elif defined(MK_ISA_AVX2)
#include "simd/vector_avx2.h"
#elif defined(MK_ISA_SCALAR)
#include "simd/vector_scalar.h"
#else
#include "simd/vector_baseline.h"
#endif

/* Unlike memcpy, access through this type tells the compiler that only doubles can change. */
typedef vec unaligned_vec __attribute__((aligned(8)));

INLINE vec vload(const double *from) {
    return *(const unaligned_vec *)from;
}
INLINE void vstore(double *to, vec value) {
    *(unaligned_vec *)to = value;
}
INLINE vec vzero(void) {
    return vset(0);
}
INLINE bool vany(mask m) {
    return vbits(m) != 0;
}
INLINE bool vall(mask m) {
    return vbits(m) == (1U << LANES) - 1;
}
INLINE mask vpositive(vec a) {
    return vless(vzero(), a);
}
INLINE vec vclamp(vec a, vec lo, vec hi) {
    return vmax(vmin(a, hi), lo);
}

INLINE void overwrite(double *values, mask where, vec replacement) {
    vstore(values, vselect(where, replacement, vload(values)));
}

INLINE ivec vto_bits(vec a) {
    ivec bits;
    memcpy(&bits, &a, sizeof bits);
    return bits;
}

INLINE vec vfrom_bits(ivec bits) {
    vec a;
    memcpy(&a, &bits, sizeof a);
    return a;
}

INLINE vec vabs(vec a) {
    return vfrom_bits(vto_bits(a) & (UINT64_MAX >> 1));
}

INLINE vec largest_magnitude(const vec *values, int count) {
    vec largest = vabs(values[0]);
    for (int n = 1; n < count; n++)
        largest = vmax(largest, vabs(values[n]));
    return largest;
}

/* The bits of the lanes that lie before `remaining`, for the last vector of a row. */
INLINE unsigned lanes_before(int remaining) {
    return (1U << (remaining < LANES ? remaining : LANES)) - 1;
}

/* Flags are one byte for each cell or face, so those of a whole vector fit in an integer. */
#define EACH_BYTE UINT64_C(0x0101010101010101)

INLINE bool flags_any(const uint8_t *flags, unsigned flag) {
    uint64_t bytes = 0;
    memcpy(&bytes, flags, LANES);
    return (bytes & (EACH_BYTE * flag)) != 0;
}

/* One byte for each lane: `flag` where the lane is set. */
INLINE uint64_t flags_from(mask m, unsigned flag) {
    const uint64_t own_bit = (vbits(m) * EACH_BYTE) & UINT64_C(0x8040201008040201);
    return (((own_bit + EACH_BYTE * 0x7f) >> 7) & EACH_BYTE) * flag;
}

/* Tails of volume fractions decay into denormal numbers, which are slow. Returns the old mode. */
INLINE uint64_t flush_denormals(void) {
    uint64_t mode = 0;
#if defined(__x86_64__)
    mode = _mm_getcsr();
    _mm_setcsr((unsigned)mode | 0x8040U);
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    __asm__ volatile("msr fpcr, %0" : : "r"(mode | (UINT64_C(1) << 24)) : "memory");
#endif
    return mode;
}

INLINE void restore_denormals(uint64_t mode) {
#if defined(__x86_64__)
    _mm_setcsr((unsigned)mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
#else
    (void)mode;
#endif
}

#endif
