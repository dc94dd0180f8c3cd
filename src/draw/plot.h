/* Line plots, for the pictures of 1D fields. */
#ifndef MESHKOV_DRAW_PLOT_H
#define MESHKOV_DRAW_PLOT_H

#include "meshkov/image.h"

mk_status mk_curve_check(const mk_curve *curve, mk_error *error);
/* Draws a checked plot on this rank alone. With `reference`, the first curve is thin and black. */
mk_status mk_plot_draw(const mk_plot_config *config, bool reference, const char *path,
                       mk_error *error);

#endif
