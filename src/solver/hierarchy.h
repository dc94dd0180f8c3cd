/* A mesh, and the levels that hold a state on it. Between steps all levels are at one time, and a
   covered cell holds the mean of the finer cells in it. */
#ifndef MESHKOV_SOLVER_HIERARCHY_H
#define MESHKOV_SOLVER_HIERARCHY_H

#include "solver/coupling.h"

typedef struct {
    const mk_mesh *mesh;
    int count; /* of the levels that have any cells */
    mesh_level *levels[MK_MAX_LEVELS];
    coupling *couplings[MK_MAX_LEVELS]; /* of each level to the one before */
} hierarchy;

/* Collective. Makes the hierarchy on `mesh`, which it retains, from one that has the same base
   level. The two share the levels that are the same, and `old` stays whole. If `carries_state`, the
   new levels take over the old state, interpolated where they are new. */
mk_status mk_hierarchy_remesh(const solver_context *context, const hierarchy *old,
                              const mk_mesh *mesh, bool carries_state, hierarchy *made,
                              mk_error *error);
/* Frees all of `h` that `kept`, which may be NULL, does not share. */
void mk_hierarchy_release(hierarchy *h, const hierarchy *kept);
size_t mk_hierarchy_bytes(const hierarchy *h);
/* Collective. After the state has been written cell by cell, makes the covered cells agree with the
   finer ones if asked to, and finds the quiet tiles and the rates. */
void mk_hierarchy_survey(const solver_context *context, const hierarchy *h, bool averages);
/* Collective. Fills the ghost cells of every level's state. */
mk_status mk_hierarchy_fill_ghosts(const solver_context *context, const hierarchy *h, double time,
                                   double gravity[3], mk_error *error);

/* CFL over the stable step of the base level. Each finer level takes two steps in one of its
 * parent. */
static inline double hierarchy_rate(const hierarchy *h) {
    double rate = 0;
    for (int n = 0; n < h->count; n++) {
        const double own = h->levels[n]->rate / (1 << n);
        rate = own <= rate ? rate : own; /* which passes on a NaN */
    }
    return rate;
}

/* Ends a change of the state, by keeping it or by going back to where it started. */
static inline void hierarchy_settle(const hierarchy *h, bool keeps) {
    for (int n = 0; n < h->count; n++) {
        mesh_level *level = h->levels[n];
        level->start = level->state = keeps ? level->state : level->start;
        level->start_rate = level->rate = keeps ? level->rate : level->start_rate;
    }
}

#endif
