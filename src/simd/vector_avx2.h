/* Four lanes. Included by vector.h. */
enum { LANES = 4 };
typedef double vec __attribute__((vector_size(32)));
typedef uint64_t ivec __attribute__((vector_size(32)));
typedef vec mask;

INLINE vec vset(double a) {
    return _mm256_set1_pd(a);
}
INLINE vec vfma(vec a, vec b, vec c) {
    return _mm256_fmadd_pd(a, b, c);
}
INLINE vec vmin(vec a, vec b) {
    return _mm256_min_pd(a, b);
}
INLINE vec vmax(vec a, vec b) {
    return _mm256_max_pd(a, b);
}
INLINE vec vsqrt(vec a) {
    return _mm256_sqrt_pd(a);
}
INLINE vec vrsqrt(vec a) {
    return 1 / vsqrt(a);
}

INLINE mask vless(vec a, vec b) {
    return _mm256_cmp_pd(a, b, _CMP_LT_OQ);
}
INLINE mask vdiffer(vec a, vec b) {
    return _mm256_cmp_pd(a, b, _CMP_NEQ_UQ);
}
INLINE mask vand(mask a, mask b) {
    return _mm256_and_pd(a, b);
}
INLINE mask vor(mask a, mask b) {
    return _mm256_or_pd(a, b);
}
INLINE mask vnot(mask a) {
    return (mask) ~(ivec)a;
}
INLINE unsigned vbits(mask m) {
    return (unsigned)_mm256_movemask_pd(m);
}
INLINE vec vselect(mask m, vec yes, vec no) {
    return _mm256_blendv_pd(no, yes, m);
}

INLINE mask flags_mask(const uint8_t *flags, unsigned flag) {
    int bytes = 0;
    memcpy(&bytes, flags, sizeof bytes);
    return (mask)(((ivec)_mm256_cvtepu8_epi64(_mm_cvtsi32_si128(bytes)) & flag) == flag);
}
