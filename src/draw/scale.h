/* Scales, which lay values along an axis or a colour bar, and their ticks. */
#ifndef MESHKOV_DRAW_SCALE_H
#define MESHKOV_DRAW_SCALE_H

#include "meshkov/image.h"

typedef struct {
    double lo, hi; /* as common logarithms if `log` */
    bool log;
} mk_scale;

/* `name` is what a message calls the range. */
mk_status mk_range_check(mk_range range, bool log, const char *name, mk_error *error);
/* Widens `seen` to hold `value`, if the scale can show that. */
void mk_range_include(mk_range *seen, double value, bool log);

/* The range `given` if it is set, or else `seen` with a margin of that fraction at each end. */
mk_scale mk_scale_for(mk_range given, mk_range seen, bool log, double margin);
/* 0 at the low end and 1 at the high end. Not finite for a value that the scale cannot show. */
double mk_scale_fraction(mk_scale scale, double value);

enum { MK_MAX_TICKS = 160, MK_LABEL_SIZE = 48 };

typedef struct {
    int count;
    struct {
        double fraction;
        char label[MK_LABEL_SIZE]; /* empty for a minor tick */
    } at[MK_MAX_TICKS];
} mk_ticks;

/* Round values, with labels on no more than about `most` of them. */
void mk_scale_ticks(mk_scale scale, double most, mk_ticks *ticks);

#endif
