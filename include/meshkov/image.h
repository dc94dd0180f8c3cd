/* PNG pictures of fields and line plots. They appear whole or not at all. Calls that write are
   collective, and rank 0 draws. Texts are UTF-8, with Latin and Greek letters. In every
   configuration, zero or NULL picks the default. */
#ifndef MESHKOV_IMAGE_H
#define MESHKOV_IMAGE_H

#include "meshkov/field.h"

enum { MK_IMAGE_MIN_SIZE = 200, MK_IMAGE_MAX_SIZE = 8192 }; /* in pixels, along a side */

/* An interval, or with `set` false whatever fits the data. */
typedef struct {
    bool set;
    double lo, hi;
} mk_range;

typedef enum { MK_CURVE_LINE, MK_CURVE_POINTS, MK_CURVE_LINE_POINTS } mk_curve_style;

/* Points that are not finite, or not positive on a logarithmic axis, leave a gap. */
typedef struct {
    const char *label; /* for the legend */
    size_t count;
    const double *x, *y;
    mk_curve_style style;
} mk_curve;

typedef struct {
    const char *label;
    mk_range range;
    bool log;
} mk_plot_axis;

typedef struct {
    const char *title;
    bool show_time;
    double time;
    int width, height;
    mk_plot_axis x, y;
    size_t curve_count;
    const mk_curve *curves;
} mk_plot_config;

mk_status mk_plot_write(const mk_plot_config *config, const char *path, mk_error *error);

/* The name of colour map number `index`, or NULL past the last. */
const char *mk_colormap_name(int index);

/* New members go last, so that initialisers without names keep their meaning. */
typedef struct { // NOLINT(clang-analyzer-optin.performance.Padding)
    const char *title;
    double time;
    bool show_time;
    bool log;  /* a logarithmic scale for the values */
    int width; /* the height follows from the window's shape */
    /* By default "viridis", or "coolwarm" about zero if the values have both signs in earnest. */
    const char *colormap;
    mk_range range;     /* of the values */
    mk_range window[3]; /* the part of each axis to show */
    struct {
        bool set; /* otherwise the middle of z */
        int axis;
        double position;
    } slice;          /* in 3D: the layer of cells that holds `position` */
    mk_curve exact;   /* in 1D: a curve to compare with, if it has points */
    bool show_levels; /* outlines the levels of a mesh, or in 1D gives each its own colour */
} mk_image_config;

/* Checks a configuration against a grid, without drawing. Not collective. */
mk_status mk_image_check(const mk_grid *grid, const mk_image_config *config, mk_error *error);
/* A colour map with its bar, or in 1D a line plot. Cells smaller than a pixel are averaged, and
   values that are not finite show as magenta. Of a mesh it shows the leaves. */
mk_status mk_image_write(const mk_field *field, const mk_image_config *config, const char *path,
                         mk_error *error);

#endif
