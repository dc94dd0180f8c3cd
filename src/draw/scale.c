#include "draw/scale.h"

#include "base/c_locale.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Leaves room for the differences and margins of a range. */
static const double LARGEST = 1e300;
/* A range narrower than this, relative to its ends, holds nothing but rounding. */
static const double NARROWEST = 1e-12;

mk_status mk_range_check(mk_range range, bool log, const char *name, mk_error *error) {
    if (range.set && !(range.lo < range.hi && range.lo >= -LARGEST && range.hi <= LARGEST))
        return mk_fail(error, MK_INVALID, "%s is {%g, %g}, but must be finite and increasing", name,
                       range.lo, range.hi);
    if (range.set && log && range.lo <= 0)
        return mk_fail(error, MK_INVALID,
                       "%s is {%g, %g}, but must be positive on a logarithmic scale", name,
                       range.lo, range.hi);
    return MK_OK;
}

void mk_range_include(mk_range *seen, double value, bool log) {
    if (!isfinite(value) || (log && value <= 0))
        return;
    if (!seen->set)
        *seen = (mk_range){true, value, value};
    seen->lo = value < seen->lo ? value : seen->lo;
    seen->hi = value > seen->hi ? value : seen->hi;
}

mk_scale mk_scale_for(mk_range given, mk_range seen, bool log, double margin) {
    const mk_range range = given.set ? given : seen.set ? seen : (mk_range){true, 1, 1};
    double lo = fmin(fmax(range.lo, -LARGEST), LARGEST), hi = fmin(fmax(range.hi, lo), LARGEST);
    if (log) {
        lo = log10(lo);
        hi = log10(hi);
    }
    const double size = fmax(fmax(fabs(lo), fabs(hi)), log ? 1 : 0);
    double extra = given.set ? 0 : margin * (hi - lo);
    if (hi - lo <= NARROWEST * size || hi - lo < 1 / LARGEST)
        extra = log || size < 1e-280 ? 1 : 0.1 * size;
    return (mk_scale){lo - extra, hi + extra, log};
}

double mk_scale_fraction(mk_scale scale, double value) {
    return ((scale.log ? log10(value) : value) - scale.lo) / (scale.hi - scale.lo);
}

/* Returns the tick's label to fill in, or NULL if the value is off the scale. */
static char *add_tick(mk_ticks *ticks, mk_scale scale, double value) {
    const double fraction = mk_scale_fraction(scale, value);
    if (!(fraction > -1e-9 && fraction < 1 + 1e-9) || ticks->count == MK_MAX_TICKS)
        return NULL;
    ticks->at[ticks->count].fraction = fmin(fmax(fraction, 0), 1);
    ticks->at[ticks->count].label[0] = '\0';
    return ticks->at[ticks->count++].label;
}

static void append_power(char *label, int length, int exponent) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    const int size = abs(exponent);
    snprintf(label + length, (size_t)(MK_LABEL_SIZE - length), "10%s%s%s%s",
             exponent < 0 ? "⁻" : "", size >= 100 ? raised[size / 100 % 10] : "",
             size >= 10 ? raised[size / 10 % 10] : "", raised[size % 10]);
}

/* The label of `value`, whose last digit stands for 10^last, on an axis of order 10^order. */
static void format_label(char *label, double value, int last, int order) {
    const int shift = order < -3 || order > 5 ? order : 0;
    const int decimals = shift > last ? shift - last : 0;
    if (value == 0) {
        snprintf(label, MK_LABEL_SIZE, "0");
        return;
    }
    const int length = mk_format(label, MK_LABEL_SIZE, "%s%.*f%s", value < 0 ? "−" : "", decimals,
                                 fabs(value) / pow(10, shift), shift != 0 ? "×" : "");
    if (shift != 0 && length < MK_LABEL_SIZE)
        append_power(label, length, shift);
}

static int order_of(double value) {
    return (int)floor(log10(value) + 1e-9);
}

static void even_ticks(mk_scale scale, double most, mk_ticks *ticks) {
    const double lo = scale.log ? pow(10, scale.lo) : scale.lo;
    const double hi = scale.log ? pow(10, scale.hi) : scale.hi;
    const double least = fmax((hi - lo) / most, 1 / LARGEST), decade = pow(10, order_of(least));
    const double ratio = least / decade - 1e-9;
    const double step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    for (int i = 0; i <= most + 2; i++) {
        const double value = (floor(lo / step) + i) * step;
        char *label = add_tick(ticks, scale, value);
        if (label)
            format_label(label, value, order_of(step), order_of(fmax(fabs(lo), fabs(hi))));
    }
}

static void decade_ticks(mk_scale scale, double most, mk_ticks *ticks) {
    const double decades = scale.hi - scale.lo;
    const int stride = (int)ceil(decades / most);
    const bool labels_between = decades < 2.5 && 3 * decades <= most + 1;
    const bool plain = scale.lo >= -3 && scale.hi < 5;
    for (int exponent = (int)floor(scale.lo); exponent <= scale.hi + 1; exponent++) {
        for (int digit = 1; digit <= (decades <= 10 ? 9 : 1) && exponent % stride == 0; digit++) {
            const double value = digit * pow(10, exponent);
            char *label = digit == 1 || stride == 1 ? add_tick(ticks, scale, value) : NULL;
            if (!label || (digit > 1 && !(labels_between && (digit == 2 || digit == 5))))
                continue;
            if (plain || digit > 1)
                format_label(label, value, exponent, plain ? 0 : exponent);
            else
                append_power(label, 0, exponent);
        }
    }
}

void mk_scale_ticks(mk_scale scale, double most, mk_ticks *ticks) {
    most = fmin(fmax(most, 2), 20);
    ticks->count = 0;
    if (scale.log && scale.hi - scale.lo > 0.8)
        decade_ticks(scale, most, ticks);
    else
        even_ticks(scale, most, ticks);
}
