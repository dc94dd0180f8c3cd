/* What the solver asks of the kernel, which is compiled once for each instruction set. */
#ifndef MESHKOV_KERNEL_KERNEL_H
#define MESHKOV_KERNEL_KERNEL_H

#include "mesh/layout.h"
#include "meshkov/scheme.h"
#include "numerics/thinc_profile.h"
#include "physics/state.h"

enum { ROW_PITCH = MAX_TILE_WIDTH + 3 * ROW_MARGIN }; /* of scratch rows, in doubles */

/* The equations and the scheme: all that stays fixed during a simulation. */
typedef struct {
    variable_set variables;
    gas_table gases;
    mk_scheme scheme; /* with its defaults resolved */
    thinc_profile thinc;
    double contact_epsilon;
    bool senses_contacts, senses_shocks;

    mk_grid grid;
    double inverse_spacing[3];  /* by axis */
    double viscous_bound;       /* 3/h² for the smallest h */
    double diffusion_stiffness; /* the damping rate of the shortest wave, per diffusivity */
    layout state;               /* of the conserved variables */
    layout scalar;              /* of arrays with one number for each cell */

    /* By direction, for each cell of the block; NULL where unused. */
    const double *inverse_radius[3];
    const double *sponge_rate[3];
    const double *sponge_target; /* laid out like the state */
} flow_model;

/* output = Q* + blend·(start - Q*), with Q* = input + dt·R(input) */
typedef struct {
    const double *input, *start;
    double *output;
    double dt, blend;
    bool is_last; /* the output's stable step is wanted */
    double gravity[3];
    const double *source;      /* rates, laid out like the state; or NULL */
    const double *compression; /* the Ducros factor from compact gradients; or NULL */
    const double *walls;       /* 1 in wall ghost cells that are no mirror images; or NULL */

    /* A cell whose Q* is unphysical is stamped with `pass`. One stamped from `first_pass` up to the
       pass before has first-order faces. Stamps only grow, so they are never cleared. */
    double *marks;
    double first_pass, pass;
} stage_job;

static inline bool has_gravity(const stage_job *job) {
    return job->gravity[0] != 0 || job->gravity[1] != 0 || job->gravity[2] != 0;
}

typedef struct {
    int face_fallbacks;
    int fresh_marks; /* cells that failed for the first time */
    int stuck;       /* cells that failed although already marked */
    int failed_cell[3];
    double rate; /* CFL over the stable step */
} tile_result;

typedef enum { SENSE_CONTACT, SENSE_SHOCK } sensor_kind;

typedef struct {
    sensor_kind kind;
    int direction;
    double *values;
    ptrdiff_t stride[3]; /* of `values`, by direction */
} sensor_job;

typedef enum {
    QUANTITY_CONSERVED,
    QUANTITY_RHO,
    QUANTITY_VELOCITY,
    QUANTITY_P,
    QUANTITY_C,
    QUANTITY_MACH,
    QUANTITY_GAMMA,
    QUANTITY_T,
    QUANTITY_MU,
    QUANTITY_ALPHA,
    QUANTITY_MASS_FRACTION
} quantity_kind;

typedef struct {
    quantity_kind kind;
    int index; /* the variable, axis or gas */
} quantity;

typedef struct {
    const char *name;
    int lanes;
    size_t (*scratch_bytes)(const flow_model *model, const int tile[3]);
    /* Does the stage on one tile; or, given a sensor, only writes its verdict on job->input. */
    tile_result (*run)(const flow_model *model, const stage_job *job, const sensor_job *sensor,
                       const box *tile, void *scratch);
    /* CFL over the stable step of some cells: the same bits as `run` gives for its output. */
    double (*rate)(const flow_model *model, const double *state, const box *cells);
    /* A quantity in `count` cells along the lanes, at most MAX_TILE_WIDTH, from the one whose
       conserved variables are at `first`. It writes whole vectors to `out`. */
    void (*measure)(const flow_model *model, const double *first, int count, quantity what,
                    double *out);
} kernel;

/* Picks by name, or the best that this processor runs if `name` is NULL or empty. */
mk_status mk_kernel_choose(const char *name, const kernel **chosen, mk_error *error);

#endif
