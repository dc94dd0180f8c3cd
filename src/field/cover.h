/* A field as it is on boxes of any one level, whatever levels its mesh has there. A leaf of that
   level keeps its bits, a cell under finer leaves is their mean, and a cell inside a coarser leaf
   is interpolated. The value of a cell never depends on the box that it is asked for in. */
#ifndef MESHKOV_FIELD_COVER_H
#define MESHKOV_FIELD_COVER_H

#include "field/loops.h"

typedef enum {
    /* Means by volume and limited slopes, which keep the integral. */
    MK_AS_MEANS,
    /* Plain means and linear interpolation, which are exact for a linear field in any geometry. */
    MK_AS_POINTS,
    /* Only the cells that the level has, with whatever values the covered ones hold. */
    MK_AS_HELD
} mk_reading;

/* Cells that one rank wants. They may reach up to a period beyond a periodic end. */
typedef struct {
    int rank;
    box cells;
    array_view view; /* where they go; only that rank needs it */
} mk_request;

typedef LIST(mk_request) mk_requests;

/* Collective, with the same requests on all ranks. Fails on all if the list has failed on any. */
mk_status mk_cover(const mk_field *field, mk_reading reading, int level,
                   const mk_requests *requests, mk_error *error);
/* Makes room for this rank's requests, in one array that the caller frees, and sets their views.
   Without memory it marks the list as failed. */
double *mk_requests_allocate(mk_requests *requests);

/* Collective. Fills the patches of `target_level` of `target`, which has the spacing of `level`. */
mk_status mk_cover_patches(const mk_field *field, int level, mk_field *target, int target_level,
                           mk_error *error);
/* Collective. Sets every covered cell to the mean of its leaves. */
mk_status mk_field_average_down(mk_field *field, mk_error *error);

/* The box with one more layer on each side, but for those beyond an end that is not periodic. */
box mk_box_padded(const mk_grid *grid, box cells);

#endif
