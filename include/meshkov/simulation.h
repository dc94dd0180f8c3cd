/* Simulations. Every call that takes an mk_error is collective, and gives all ranks one verdict. */
#ifndef MESHKOV_SIMULATION_H
#define MESHKOV_SIMULATION_H

#include "meshkov/boundary.h"
#include "meshkov/field.h"
#include "meshkov/gas.h"
#include "meshkov/scheme.h"

#include <stddef.h>

typedef struct mk_simulation mk_simulation;

/* On entry `states` holds the current states; zeros while the simulation is being made. */
typedef mk_status (*mk_paint_fn)(void *user, const mk_points *points, mk_state *states,
                                 mk_error *error);

/* Rates of change per unit volume. */
typedef struct {
    double mass[MK_MAX_GASES], momentum[3], energy;
} mk_rates;

/* `rates` arrives zeroed. */
typedef mk_status (*mk_source_fn)(void *user, const mk_points *points, const mk_state *states,
                                  mk_rates *rates, mk_error *error);
typedef mk_status (*mk_gravity_fn)(void *user, double time, double gravity[3], mk_error *error);

typedef struct {
    mk_grid grid;
    int gas_count;
    mk_gas gases[MK_MAX_GASES];
    mk_scheme scheme;
    mk_boundary boundary[3][2]; /* [axis][low, high] */
    mk_paint_fn initial;
    void *initial_user;
    mk_source_fn source; /* optional */
    void *source_user;
    double gravity[3];
    mk_gravity_fn gravity_function; /* optional, in place of `gravity` */
    void *gravity_user;
    double cfl;
    double dt; /* fixes the step; 0 follows `cfl` */

    /* These change the speed, and no bit of the result. 0 is automatic. */
    int threads;
    int tile[3];
    bool skip_quiet;

    /* "avx512", "avx2", "baseline", or "scalar" (one lane, for benchmarks). NULL takes the
       environment's MESHKOV_ISA, or else the best that the processor has. */
    const char *isa;

    /* Warnings go to rank 0's stderr, unless this leaves them to mk_simulation_take_warning. */
    bool holds_warnings;
} mk_simulation_config;

/* The tied scheme, CFL 0.4 and quiet tiles skipped; no grid, gases, boundaries or initial state. */
mk_simulation_config mk_simulation_defaults(void);

/* What a run has counted, over all ranks. With the conserved variables it is all a restart needs.
 */
typedef struct {
    double time;
    double dt; /* of the last step; before the first, the one it would take */
    int64_t step;
    int64_t face_fallbacks, cell_fallbacks, step_retries;
    double seconds;  /* spent in steps */
    double first_dt; /* the first stable step since the state was set, to tell a collapse */
    double reference_rho, reference_p;
} mk_clock;

typedef struct {
    const char *isa;
    int lanes, threads;
    int tile[3];
    size_t bytes;          /* held by this rank */
    double quiet_fraction; /* of this rank's cell updates so far, those skipped */
    double ghost_seconds;  /* spent filling ghost cells, waits for other ranks included */
    size_t halo_bytes;     /* sent to other ranks in each stage */
} mk_simulation_info;

/* Checks a configuration and gives the bytes that this rank would need, without allocating. */
mk_status mk_simulation_estimate(const mk_simulation_config *config, size_t *bytes,
                                 mk_error *error);
mk_status mk_simulation_create(const mk_simulation_config *config, mk_simulation **simulation,
                               mk_error *error);
void mk_simulation_destroy(mk_simulation *simulation);

/* The configuration in force: defaults resolved, and the grid's periodic axes set. */
const mk_simulation_config *mk_simulation_settings(const mk_simulation *simulation);
mk_clock mk_simulation_clock(const mk_simulation *simulation);
mk_simulation_info mk_simulation_describe(const mk_simulation *simulation);

/* Takes one step, shortened or slightly stretched to land exactly on `until` if it gets that far;
   INFINITY sets no limit. If `until` is within 1e-9 of a step from now, only the time is set.
   After a failure the simulation is as it was before the call. A simulation's own callbacks may
   not step it, paint it or read its fields: those calls then return MK_INVALID. */
mk_status mk_simulation_step(mk_simulation *simulation, double until, mk_error *error);

typedef enum {
    MK_LIMIT_WAVES,
    MK_LIMIT_DIFFUSION,
    MK_LIMIT_INFLOW,
    MK_LIMIT_GRAVITY,
    MK_LIMIT_DT /* the fixed step */
} mk_step_limit;

/* The step that would be tried now, and what sets it. This calls the boundary, gravity and source
   functions, and raises the warnings that the step would, but changes no result. */
mk_status mk_simulation_next_step(mk_simulation *simulation, double *dt, mk_step_limit *limit,
                                  mk_error *error);
/* A warning that has not been taken yet, or NULL: of a cfl or dt beyond the stable limit, a fixed
   dt that was cut, or a stiff source. Each arises once, on all ranks, and starts with the name of
   the setting at fault. The text lasts as long as the simulation. */
const char *mk_simulation_take_warning(mk_simulation *simulation);

/* Steps to the time `until`. */
mk_status mk_simulation_run(mk_simulation *simulation, double until, mk_error *error);
/* Repaints the state. Cells that `paint` leaves alone keep their bits. A failure changes nothing.
 */
mk_status mk_simulation_paint(mk_simulation *simulation, mk_paint_fn paint, void *user,
                              mk_error *error);

/* Writes the name of field number `index` to `name`; false past the last. */
enum { MK_FIELD_NAME_SIZE = MK_NAME_SIZE + 16 };
bool mk_simulation_field_name(const mk_simulation *simulation, int index,
                              char name[MK_FIELD_NAME_SIZE]);
/* A new field, which the caller destroys. */
mk_status mk_simulation_field(mk_simulation *simulation, const char *name, mk_field **field,
                              mk_error *error);
/* One cell's state, by its indices from 0, without making a field. */
mk_status mk_simulation_cell(mk_simulation *simulation, const int index[3], mk_state *state,
                             mk_error *error);

/* The conserved variables, to the bit: each gas's mass, the momenta, the energy, and the volume
   fractions of all gases but the last. */
int mk_simulation_variable_count(const mk_simulation *simulation);
mk_status mk_simulation_variable(mk_simulation *simulation, int variable, mk_field **field,
                                 mk_error *error);
/* Fills `field` with conserved variable number `variable`. */
typedef mk_status (*mk_restore_fn)(void *user, int variable, mk_field *field, mk_error *error);
/* Replaces the state and the clock. A failure changes nothing. */
mk_status mk_simulation_restore(mk_simulation *simulation, const mk_clock *clock,
                                mk_restore_fn restore, void *user, mk_error *error);

#endif
