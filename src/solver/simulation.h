/* The inside of a simulation, and what the solver's files ask of each other. */
#ifndef MESHKOV_SOLVER_SIMULATION_H
#define MESHKOV_SOLVER_SIMULATION_H

#include "base/arena.h"
#include "kernel/kernel.h"
#include "mesh/tiles.h"
#include "meshkov/parallel.h"
#include "meshkov/simulation.h"

enum { BATCH = 128 }; /* points in one call of a callback */

typedef struct {
    double *values;
    box *uniform; /* for each tile: cells of it that hold the same bits, or none */
} state_register;

/* A ghost cell in an atmosphere, with rho/(p + p_inf) in units of the edge cell's. */
typedef struct {
    double weight;    /* its integral from the edge cell, in cells */
    double heaviness; /* its value */
} atmosphere_layer;

typedef enum { WARNING_COURANT, WARNING_CUT, WARNING_SOURCE, WARNING_KINDS } warning_kind;

struct mk_simulation {
    mk_simulation_config config;
    flow_model model;
    const kernel *kernel;
    mk_block block;
    tiling tiles;
    arena memory;

    /* The state, and two spares for the stages. A step never writes the state itself, so it can
       always start again. */
    state_register state, spare[2];
    double rate;       /* CFL over the state's stable step, on all ranks */
    double least_heat; /* under gravity, mk_least_heat of the state that a step starts from */
    mk_clock clock;
    struct {
        char text[256]; /* empty until it arises */
        bool taken;
    } warnings[WARNING_KINDS];
    bool busy; /* a callback may be running */

    tile_result *results;
    tile_run *runs[2]; /* for the inner and the outer tiles */
    char *scratch;
    size_t scratch_bytes; /* for each thread */
    double *marks, pass;

    /* NULL where the case has no use for them. */
    double *far_field[3][2]; /* by direction: the initial state along each side */
    atmosphere_layer *atmosphere[3][2];
    double *halo_buffer, *walls, *source;
    double *sponge_rate[3], *sponge_target, *inverse_radius;
    double *compression, *compact_work;

    double cells_updated, cells_skipped, ghost_seconds;
};

static inline void *thread_scratch(const mk_simulation *sim, int thread) {
    return sim->scratch + (size_t)thread * sim->scratch_bytes;
}

static inline mk_state state_of(const mk_simulation *sim, const double *cell) {
    return mk_state_load(&sim->model.gases, sim->model.variables.dimension, cell,
                         sim->model.state.variable_stride);
}

static inline void store_state(const mk_simulation *sim, const mk_state *state, double *cell) {
    mk_state_store(&sim->model.gases, sim->model.variables.dimension, state, cell,
                   sim->model.state.variable_stride);
}

/* config.c */
mk_status mk_config_check(const mk_simulation_config *config, mk_error *error);
mk_status mk_condition_check(const gas_table *gases, int dimension, int axis,
                             const mk_condition *condition, bool strict, mk_error *error);
int mk_ghost_count(const mk_scheme *scheme);

/* model.c: resolves the defaults of `config`, and derives the model from it. */
flow_model mk_flow_model(mk_simulation_config *config, const mk_block *block);

/* simulation.c */
mk_status mk_refuse_if_busy(const mk_simulation *sim, const char *action, mk_error *error);

/* paint.c */
typedef struct {
    size_t count;
    double position[BATCH][3];
    ptrdiff_t index[BATCH]; /* into a state array */
    mk_state states[BATCH];
} cell_batch;

/* The interior cells from number `first` on, x fastest, with their states if `values` is given. */
void mk_batch_gather(const mk_simulation *sim, const double *values, size_t first,
                     cell_batch *batch);
mk_status mk_paint_initial(mk_simulation *sim, mk_error *error);

/* reference.c: sets the scheme's missing reference scales, and returns the largest sound speed. */
double mk_measure_references(mk_simulation *sim);
void mk_set_references(mk_simulation *sim, double rho, double p);

/* sponge.c */
bool mk_has_sponge(const mk_simulation_config *config);
void mk_sponge_prepare(mk_simulation *sim, double sound_speed);
bool mk_sponge_touches(const mk_simulation *sim, const box *tile);

/* source.c */
mk_status mk_source_evaluate(mk_simulation *sim, const double *values, double time,
                             mk_error *error);
/* How fast the source answers a change that it makes itself, in 1/time, on all ranks. */
double mk_source_stiffness(mk_simulation *sim, double dt);
mk_status mk_gravity_at(const mk_simulation *sim, double time, double gravity[3], mk_error *error);

/* step_limit.c: rates are CFL over a step. All but mk_gravity_rate and mk_warn are collective. */
double mk_least_heat(const mk_simulation *sim);
double mk_gravity_rate(const mk_simulation *sim, const double gravity[3]);
double mk_wave_rate(const mk_simulation *sim);
double mk_longest_stable_step(const mk_simulation *sim);
__attribute__((format(printf, 3, 4))) void mk_warn(mk_simulation *sim, warning_kind kind,
                                                   const char *format, ...);
void mk_warn_of_courant(mk_simulation *sim);
void mk_warn_of_source(mk_simulation *sim, double dt);

/* step.c: notes the step that a new state would take, as far as no callback is needed to know. */
void mk_note_first_step(mk_simulation *sim);

/* compact.c */
size_t mk_compact_work_size(const mk_simulation *sim);
void mk_compact_compression(mk_simulation *sim, const double *values);

/* stage.c */
typedef struct {
    const state_register *input;
    state_register *output;
    double time, dt, blend;
    bool is_last;
} stage_plan;

typedef struct {
    bool failed; /* a cell stayed unphysical, on some rank */
    double rate;
    double outside_rate; /* what the stage's gravity and inflow ask for, on all ranks */
    int64_t face_fallbacks, cell_fallbacks;
} stage_outcome;

/* Adds its counts to `outcome`. */
mk_status mk_stage_run(mk_simulation *sim, const stage_plan *plan, stage_outcome *outcome,
                       mk_error *error);

/* quiet.c */
/* The whole tile if it is uniform, or else an empty box. */
box mk_uniform_part(const layout *l, const double *values, const box *tile);
/* Writes a tile's output without computing, if its right-hand side is zero; false otherwise. */
bool mk_skip_tile(const mk_simulation *sim, const stage_plan *plan, long index, const box *tile);
/* The same for the quiet layers on one side of a tile's `cells`, which move to `margin`. */
bool mk_skip_margin(const mk_simulation *sim, const stage_plan *plan, long index, int direction,
                    bool high, box *cells, box *margin);

/* diagnosis.c */
/* Appends "at x = …, y = …" and, if it is not NaN, the time to the message in `error`. */
mk_status mk_fail_at(const mk_simulation *sim, mk_status status, const char *what,
                     const double position[3], double time, mk_error *error);
mk_status mk_explain_failed_stage(const mk_simulation *sim, double dt, mk_error *error);
mk_status mk_explain_collapse(const mk_simulation *sim, double dt, mk_error *error);

#endif
