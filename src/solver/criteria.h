/* What the built-in criteria flag. Each compares a cell's two neighbours along an axis, as a ratio,
   so none depends on the units. A smooth profile drops out on the level that resolves it. */
#ifndef MESHKOV_SOLVER_CRITERIA_H
#define MESHKOV_SOLVER_CRITERIA_H

#include "kernel/kernel.h"

/* Sets flags[i] for those of the `count` cells along the lanes from `first` that should be refined.
   `strong_swirl` is the least vorticity that counts, and the result is the largest that was met. */
double mk_flag_cells(const kernel *k, const kernel_patch *patch, const double *first, int count,
                     unsigned criteria, double strong_swirl, bool *flags);

#endif
