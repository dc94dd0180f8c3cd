/* Two lanes: SSE2, NEON, or what the compiler makes of them elsewhere. Included by vector.h. */
enum { LANES = 2 };
typedef double vec __attribute__((vector_size(16)));
typedef uint64_t ivec __attribute__((vector_size(16)));
typedef ivec mask;

INLINE vec vset(double a) {
    return (vec){a, a};
}
INLINE vec vfma(vec a, vec b, vec c) {
    return a * b + c;
}
INLINE mask vand(mask a, mask b) {
    return a & b;
}
INLINE mask vor(mask a, mask b) {
    return a | b;
}
INLINE mask vnot(mask a) {
    return ~a;
}
INLINE vec vselect(mask m, vec yes, vec no) {
    return (vec)((m & (ivec)yes) | (~m & (ivec)no));
}

#if defined(__x86_64__)
INLINE mask vless(vec a, vec b) {
    return (mask)_mm_cmplt_pd(a, b);
}
INLINE mask vdiffer(vec a, vec b) {
    return (mask)_mm_cmpneq_pd(a, b);
}
INLINE vec vmin(vec a, vec b) {
    return _mm_min_pd(a, b);
}
INLINE vec vmax(vec a, vec b) {
    return _mm_max_pd(a, b);
}
INLINE vec vsqrt(vec a) {
    return _mm_sqrt_pd(a);
}
INLINE unsigned vbits(mask m) {
    return (unsigned)_mm_movemask_pd((vec)m);
}
#else
INLINE mask vless(vec a, vec b) {
    return (mask)(a < b);
}
INLINE mask vdiffer(vec a, vec b) {
    return (mask)(a != b);
}
INLINE vec vmin(vec a, vec b) {
    return vselect(vless(a, b), a, b);
}
INLINE vec vmax(vec a, vec b) {
    return vselect(vless(b, a), a, b);
}
INLINE vec vsqrt(vec a) {
    return (vec){sqrt(a[0]), sqrt(a[1])};
}
INLINE unsigned vbits(mask m) {
    return (unsigned)((m[0] & 1) | (m[1] & 2));
}
#endif
INLINE vec vrsqrt(vec a) {
    return 1 / vsqrt(a);
}

INLINE mask flags_mask(const uint8_t *flags, unsigned flag) {
    return (mask){flags[0] & flag ? UINT64_MAX : 0, flags[1] & flag ? UINT64_MAX : 0};
}
