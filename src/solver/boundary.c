/* Ghost cells are filled one axis after another, each over the ghosts of the earlier ones. */
#include "solver/boundary.h"

#include <math.h>
#include <string.h>

typedef struct {
    int direction, side;
    const mk_boundary *boundary;
    box cells; /* the interior layer that touches the side */
} side_view;

/* False if the side is periodic, or borders another rank. */
static bool physical_side(const mk_simulation *sim, int axis, int side, side_view *view) {
    const layout *l = &sim->model.state;
    const int d = l->direction[axis];
    *view = (side_view){d, side, &sim->config.boundary[axis][side], mk_side_cells(l, d)};
    view->cells.lo[d] = side == 0 ? 0 : l->cells[d] - 1;
    view->cells.hi[d] = view->cells.lo[d] + 1;
    return mk_block_neighbor(&sim->block, axis, side, sim->config.grid.periodic[axis]) < 0;
}

static bool may_use_far_field(mk_boundary_kind kind) {
    return kind == MK_BOUNDARY_FIXED || kind == MK_BOUNDARY_NONREFLECTING ||
           kind == MK_BOUNDARY_FUNCTION;
}

bool mk_boundary_has_function(const mk_simulation *sim) {
    for (int axis = 0; axis < sim->config.grid.dimension; axis++)
        for (int side = 0; side < 2; side++)
            if (sim->config.boundary[axis][side].condition.kind == MK_BOUNDARY_FUNCTION)
                return true;
    return false;
}

void mk_boundary_take_arrays(mk_simulation *sim) {
    const mk_simulation_config *config = &sim->config;
    bool seals_walls = config->gravity_function || sim->model.gases.conducting;
    for (int axis = 0; axis < config->grid.dimension; axis++) {
        seals_walls |= config->gravity[axis] != 0;
        for (int side = 0; side < 2; side++) {
            side_view view;
            const mk_boundary_kind kind = config->boundary[axis][side].condition.kind;
            if (!physical_side(sim, axis, side, &view))
                continue;
            const layout *l = &sim->model.state;
            const size_t columns = box_count(&view.cells);
            if (may_use_far_field(kind))
                sim->far_field[view.direction][side] =
                    mk_arena_take(&sim->memory, columns, (size_t)l->variables * sizeof(double));
            if ((may_use_far_field(kind) || kind == MK_BOUNDARY_OUTFLOW) &&
                (config->gravity_function || config->gravity[axis] != 0))
                sim->atmosphere[view.direction][side] = mk_arena_take(
                    &sim->memory, columns, (size_t)l->ghosts[0] * sizeof(atmosphere_layer));
        }
    }
    if (seals_walls)
        sim->walls = mk_arena_take_sparse(&sim->memory, sim->model.scalar.size);
    sim->halo_buffer = mk_arena_take(&sim->memory, mk_halo_buffer_size(sim), sizeof(double));
}

/* The column behind `cell`, which is number `n` of the side. */
static ghost_column column_at(const mk_simulation *sim, const side_view *view, const ghost_job *job,
                              const int cell[3], size_t n) {
    const layout *l = &sim->model.state;
    const int d = view->direction;
    const double *far_field = sim->far_field[d][view->side];
    const atmosphere_layer *atmosphere = sim->atmosphere[d][view->side];
    return (ghost_column){.edge = job->values + layout_cell(l, cell),
                          .inward = view->side == 0 ? l->stride[d] : -l->stride[d],
                          .cell = cell,
                          .axis = l->axis[d],
                          .side = view->side,
                          .far_field = far_field ? far_field + n * (size_t)l->variables : NULL,
                          .atmosphere = atmosphere ? atmosphere + n * (size_t)l->ghosts[0] : NULL,
                          .gravity = job->gravity};
}

static void fill_one(const mk_simulation *sim, ghost_column *column, int ghost,
                     const mk_condition *condition) {
    mk_fill_ghost(sim, column, ghost, condition);
    if (sim->walls && ghost == 0) {
        const layout *scalar = &sim->model.scalar;
        const ptrdiff_t stride = scalar->stride[scalar->direction[column->axis]];
        sim->walls[layout_cell(scalar, column->cell) + (column->side == 0 ? -stride : stride)] =
            is_wall(condition->kind);
    }
}

/* Whole layers are copied where that will do. Under a gravity function it never does, so that the
   marks in sim->walls cannot depend on what gravity was earlier. */
static void fill_by_condition(const mk_simulation *sim, const side_view *view, const ghost_job *job,
                              const mk_condition *condition) {
    const layout *l = &sim->model.state;
    const int axis = l->axis[view->direction];
    if (condition->kind == MK_BOUNDARY_OUTFLOW &&
        (job->gravity[axis] == 0 || !sim->atmosphere[view->direction][view->side])) {
        mk_copy_layers(sim, l, job->values, view->direction, view->side, (layer_copy){0, 0, 0});
    } else if (is_wall(condition->kind) && !sim->config.gravity_function &&
               mk_wall_is_mirror(condition, job->gravity[axis])) {
        const unsigned negated = mk_wall_negates(sim->model.variables, condition->kind, axis);
        mk_copy_layers(sim, l, job->values, view->direction, view->side,
                       (layer_copy){0, 1, negated});
    } else {
        const size_t count = box_count(&view->cells);
#pragma omp parallel for if (count >= 256) num_threads(sim->tiles.threads)
        for (size_t n = 0; n < count; n++) {
            int cell[3];
            box_cell(&view->cells, n, cell);
            ghost_column column = column_at(sim, view, job, cell, n);
            for (int ghost = 0; ghost < l->ghosts[view->direction]; ghost++)
                fill_one(sim, &column, ghost, condition);
        }
    }
}

static void keep_side(mk_simulation *sim, const side_view *view, const ghost_job *job) {
    const layout *l = &sim->model.state;
    double *kept = sim->far_field[view->direction][view->side];
    atmosphere_layer *layers = sim->atmosphere[view->direction][view->side];
    for (size_t n = 0; n < box_count(&view->cells) && (kept || layers); n++) {
        int cell[3];
        box_cell(&view->cells, n, cell);
        const ghost_column column = column_at(sim, view, job, cell, n);
        for (int v = 0; v < l->variables && kept; v++)
            *kept++ = column.edge[v * l->variable_stride];
        if (layers)
            mk_atmosphere_measure(sim, &column, layers + n * (size_t)l->ghosts[0]);
    }
}

void mk_boundary_keep_far_field(mk_simulation *sim) {
    const layout *l = &sim->model.state;
    const ghost_job job = {.values = sim->state.values, .gravity = sim->config.gravity};
    for (int axis = 0; axis < l->dimension; axis++) {
        mk_share_halo(sim, l, l->direction[axis], &job);
        for (int side = 0; side < 2; side++) {
            side_view view;
            if (!physical_side(sim, axis, side, &view))
                continue;
            keep_side(sim, &view, &job);
            /* so that the later axes find the interior state continued in their corners */
            fill_by_condition(sim, &view, &job, &(mk_condition){.kind = MK_BOUNDARY_OUTFLOW});
        }
    }
}

static mk_status check_returned(const mk_simulation *sim, int axis, const mk_condition *condition,
                                mk_error *error) {
    if (condition->kind == MK_BOUNDARY_PERIODIC || condition->kind == MK_BOUNDARY_FUNCTION)
        return mk_fail(error, MK_CALLBACK, "it cannot return \"periodic\" or a function");
    return mk_condition_check(&sim->model.gases, sim->config.grid.dimension, axis, condition, false,
                              error);
}

/* Fills the ghosts behind `columns` cells of the side, from number `first` on. */
static mk_status fill_batch(const mk_simulation *sim, const side_view *view, const ghost_job *job,
                            size_t first, size_t columns, mk_error *error) {
    const layout *l = &sim->model.state;
    const int d = view->direction, axis = l->axis[d], ghosts = l->ghosts[d];
    double position[BATCH][3], depth[ROW_MARGIN];
    mk_state inside[BATCH];
    mk_condition conditions[BATCH];
    int cells[BATCH][3];
    for (int ghost = 0; ghost < ghosts; ghost++)
        depth[ghost] =
            mk_grid_center(&sim->config.grid, axis,
                           view->side ? sim->config.grid.cells[axis] + ghost : -1 - ghost);
    size_t count = 0;
    for (size_t n = 0; n < columns; n++) {
        double center[3];
        box_cell(&view->cells, first + n, cells[n]);
        mk_layout_position(l, &sim->config.grid, cells[n], center);
        const mk_state nearest = state_of(sim, job->values + layout_cell(l, cells[n]));
        for (int ghost = 0; ghost < ghosts; ghost++, count++) {
            center[axis] = depth[ghost];
            memcpy(position[count], center, sizeof center);
            inside[count] = nearest;
        }
    }
    memset(conditions, 0, count * sizeof *conditions);
    const mk_points points = {count, (const double(*)[3])position, job->time};
    const mk_status status =
        view->boundary->function(view->boundary->user, &points, inside, conditions, error);
    for (size_t n = 0, point = 0; n < columns && status == MK_OK; n++) {
        ghost_column column = column_at(sim, view, job, cells[n], first + n);
        for (int ghost = 0; ghost < ghosts; ghost++, point++) {
            if (check_returned(sim, axis, &conditions[point], error) != MK_OK)
                return mk_fail_at(sim, MK_CALLBACK, "the boundary function", position[point],
                                  job->time, error);
            fill_one(sim, &column, ghost, &conditions[point]);
        }
    }
    return status;
}

static mk_status fill_by_function(const mk_simulation *sim, const side_view *view,
                                  const ghost_job *job, mk_error *error) {
    const size_t count = box_count(&view->cells);
    const size_t most = BATCH / (size_t)sim->model.state.ghosts[view->direction];
    mk_status status = MK_OK;
    for (size_t first = 0; first < count && status == MK_OK; first += most)
        status =
            fill_batch(sim, view, job, first, count - first < most ? count - first : most, error);
    return status;
}

static bool may_be_nonreflecting(const mk_boundary sides[2]) {
    for (int side = 0; side < 2; side++)
        if (sides[side].condition.kind == MK_BOUNDARY_NONREFLECTING ||
            sides[side].condition.kind == MK_BOUNDARY_FUNCTION)
            return true;
    return false;
}

mk_status mk_fill_ghosts(mk_simulation *sim, const ghost_job *job, mk_error *error) {
    const layout *l = &sim->model.state;
    mk_status status = MK_OK;
    bool shared_ahead = false;
    for (int axis = 0; axis < l->dimension; axis++) {
        mk_share_halo(sim, l, l->direction[axis], job);
        /* A nonreflecting side reads its neighbours along the later axes too. */
        if (!shared_ahead && may_be_nonreflecting(sim->config.boundary[axis])) {
            for (int later = axis + 1; later < l->dimension; later++)
                mk_share_halo(sim, l, l->direction[later], job);
            shared_ahead = true;
        }
        for (int side = 0; side < 2 && status == MK_OK; side++) {
            side_view view;
            if (!physical_side(sim, axis, side, &view))
                continue;
            if (view.boundary->condition.kind == MK_BOUNDARY_FUNCTION)
                status = fill_by_function(sim, &view, job, error);
            else
                fill_by_condition(sim, &view, job, &view.boundary->condition);
        }
    }
    return status;
}

static double own_inflow_rate(const mk_simulation *sim, const double *values) {
    const layout *l = &sim->model.state;
    double rate = 0;
    for (int axis = 0; axis < l->dimension; axis++)
        for (int side = 0; side < 2; side++) {
            side_view view;
            const mk_boundary_kind kind = sim->config.boundary[axis][side].condition.kind;
            if (!physical_side(sim, axis, side, &view) ||
                !(may_use_far_field(kind) || kind == MK_BOUNDARY_STATE))
                continue;
            box ghosts = layout_interior(l);
            ghosts.lo[view.direction] = side == 0 ? -1 : l->cells[view.direction];
            ghosts.hi[view.direction] = ghosts.lo[view.direction] + 1;
            rate = fmax(rate, sim->kernel->rate(&sim->model, values, &ghosts));
        }
    return rate;
}

/* The margin keeps a smooth profile, whose ghosts are a little faster, from limiting the step. */
bool mk_inflow_is_faster(const mk_simulation *sim, const double *values) {
    return own_inflow_rate(sim, values) > 1.1 * sim->rate;
}

double mk_inflow_rate(const mk_simulation *sim, const double *values) {
    double rate = mk_inflow_is_faster(sim, values) ? own_inflow_rate(sim, values) : 0;
    mk_parallel_reduce(&rate, 1, MK_REDUCE_MAX);
    return rate;
}

mk_status mk_fill_present_ghosts(mk_simulation *sim, double gravity[3], mk_error *error) {
    sim->busy = true;
    mk_status status =
        mk_parallel_agree(mk_gravity_at(sim, sim->clock.time, gravity, error), error);
    const ghost_job job = {
        .values = sim->state.values, .time = sim->clock.time, .gravity = gravity};
    if (status == MK_OK)
        status = mk_parallel_agree(mk_fill_ghosts(sim, &job, error), error);
    sim->busy = false;
    return status;
}
