/* x^y for positive x, to about 1e-9: enough for the contact sensor and for viscosity laws. */
#ifndef MESHKOV_SIMD_POWER_H
#define MESHKOV_SIMD_POWER_H

#include "simd/vector.h"

INLINE vec vlog2(vec x) {
    /* x = 2^exponent · mantissa, with the mantissa between √½ and √2 */
    const uint64_t one = UINT64_C(0x3ff0000000000000), root_half = UINT64_C(0x3fe6a09e667f3bcd);
    const ivec biased = (vto_bits(x) + (one - root_half)) >> 52;
    const vec mantissa = vfrom_bits(vto_bits(x) - (biased << 52) + one);
    const vec exponent = vfrom_bits(biased | UINT64_C(0x4330000000000000)) - (0x1p52 + 1023);

    const vec t = (mantissa - 1) / (mantissa + 1), t2 = t * t, t4 = t2 * t2;
    const double c = 2 * M_LOG2E; /* the series of 2 atanh t */
    const vec low = vfma(vset(c / 3), t2, vset(c));
    const vec middle = vfma(vset(c / 7), t2, vset(c / 5));
    const vec high = vfma(vset(c / 11), t2, vset(c / 9));
    return vfma(t, vfma(vfma(high, t4, middle), t4, low), exponent);
}

INLINE vec vexp2(vec x) {
    const double rounder = 0x1.8p52;
    x = vclamp(x, vset(-500), vset(500)); /* squares of the result must stay finite */
    const vec shifted = x + rounder;
    const vec r = (x - (shifted - rounder)) * M_LN2, r2 = r * r, r4 = r2 * r2;
    const vec low = vfma(vfma(vset(1.0 / 6), r, vset(0.5)), r2, r + 1);
    const vec high = vfma(vfma(vset(1.0 / 5040), r, vset(1.0 / 720)), r2,
                          vfma(vset(1.0 / 120), r, vset(1.0 / 24)));
    const vec series = vfma(vfma(vset(1.0 / 40320), r4, high), r4, low);
    return vfrom_bits(vto_bits(series) + (vto_bits(shifted) << 52));
}

INLINE vec vpow(vec x, vec y) {
    return vexp2(y * vlog2(x));
}

#endif
