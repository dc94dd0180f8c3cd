/* Eight lanes. Included by vector.h. */
enum { LANES = 8 };
typedef double vec __attribute__((vector_size(64)));
typedef uint64_t ivec __attribute__((vector_size(64)));
typedef __mmask8 mask;

INLINE vec vset(double a) {
    return _mm512_set1_pd(a);
}
INLINE vec vfma(vec a, vec b, vec c) {
    return _mm512_fmadd_pd(a, b, c);
}
INLINE vec vmin(vec a, vec b) {
    return _mm512_min_pd(a, b);
}
INLINE vec vmax(vec a, vec b) {
    return _mm512_max_pd(a, b);
}
INLINE vec vsqrt(vec a) {
    return _mm512_sqrt_pd(a);
}

/* The 14-bit estimate and a fourth-order correction reach round-off, and leave the divider free. */
INLINE vec vrsqrt(vec a) {
    const vec root = _mm512_rsqrt14_pd(a);
    const vec miss = vfma(-(a * root), root, vset(1));
    const vec series = vfma(vfma(vset(5.0 / 16), miss, vset(3.0 / 8)), miss, vset(0.5));
    return vfma(root * miss, series, root);
}

INLINE mask vless(vec a, vec b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}
INLINE mask vdiffer(vec a, vec b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_NEQ_UQ);
}
INLINE mask vand(mask a, mask b) {
    return _kand_mask8(a, b);
}
INLINE mask vor(mask a, mask b) {
    return _kor_mask8(a, b);
}
INLINE mask vnot(mask a) {
    return _knot_mask8(a);
}
INLINE unsigned vbits(mask m) {
    return m;
}
INLINE vec vselect(mask m, vec yes, vec no) {
    return _mm512_mask_blend_pd(m, no, yes);
}

INLINE mask flags_mask(const uint8_t *flags, unsigned flag) {
    return (mask)_mm_test_epi8_mask(_mm_loadl_epi64((const __m128i *)flags),
                                    _mm_set1_epi8((char)flag));
}
