/* A mesh, and the levels that hold a state on it. */
#ifndef MESHKOV_SOLVER_HIERARCHY_H
#define MESHKOV_SOLVER_HIERARCHY_H

#include "solver/level.h"

typedef struct {
    const mk_mesh *mesh;
    int count; /* of the levels that have any cells */
    mesh_level *levels[MK_MAX_LEVELS];
} hierarchy;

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
