#include "measure/derived.h"

#include "solver/boundary.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* Up to MAX_TILE_WIDTH cells along the lanes. */
typedef struct {
    const mk_simulation *sim;
    int first[3], count;
} strip;

static void measure(const strip *s, quantity what, ptrdiff_t shift, double *out) {
    const flow_model *model = &s->sim->model;
    s->sim->kernel->measure(model,
                            s->sim->state.values + layout_cell(&model->state, s->first) + shift,
                            s->count, what, out);
}

/* Adds `sign` times a second-order central derivative; nothing for axes that the grid lacks. */
static void add_derivative(const strip *s, quantity what, int axis, double sign, double *out) {
    const flow_model *model = &s->sim->model;
    if (axis >= model->grid.dimension || what.index >= model->grid.dimension)
        return;
    double before[ROW_PITCH], after[ROW_PITCH];
    const ptrdiff_t stride = model->state.stride[model->state.direction[axis]];
    measure(s, what, -stride, before);
    measure(s, what, stride, after);
    const double weight = 0.5 * sign * model->inverse_spacing[axis];
    for (int i = 0; i < s->count; i++)
        out[i] += weight * (after[i] - before[i]);
}

static void add_curl(const strip *s, int axis, double *out) {
    const int next = (axis + 1) % 3, last = (axis + 2) % 3;
    add_derivative(s, (quantity){QUANTITY_VELOCITY, last}, next, 1, out);
    add_derivative(s, (quantity){QUANTITY_VELOCITY, next}, last, -1, out);
}

static void add_density_gradient(const strip *s, int axis, double *out) {
    add_derivative(s, (quantity){QUANTITY_RHO, 0}, axis, 1, out);
}

static void magnitude(const strip *s, void (*add_component)(const strip *, int, double *),
                      double *out) {
    for (int axis = 0; axis < s->sim->config.grid.dimension; axis++) {
        double component[ROW_PITCH] = {0};
        add_component(s, axis, component);
        for (int i = 0; i < s->count; i++)
            out[i] += component[i] * component[i];
    }
    for (int i = 0; i < s->count; i++)
        out[i] = sqrt(out[i]);
}

static void divergence(const strip *s, double *out) {
    const flow_model *model = &s->sim->model;
    if (model->grid.geometry == MK_AXISYMMETRIC) {
        const int d = model->state.direction[1];
        measure(s, (quantity){QUANTITY_VELOCITY, 1}, 0, out);
        for (int i = 0; i < s->count; i++)
            out[i] *= model->inverse_radius[d][s->first[d] + (d == 0 ? i : 0)];
    }
    for (int axis = 0; axis < 3; axis++)
        add_derivative(s, (quantity){QUANTITY_VELOCITY, axis}, axis, 1, out);
}

static void coordinate(const strip *s, int axis, double *out) {
    const layout *l = &s->sim->model.state;
    const int d = l->direction[axis], first = l->offset[d] + s->first[d];
    for (int i = 0; i < s->count; i++)
        out[i] = d > 0 && i > 0 ? out[0] : mk_grid_center(&s->sim->config.grid, axis, first + i);
}

static void evaluate(const strip *s, field_recipe recipe, double *out) {
    if (recipe.kind == FIELD_QUANTITY) {
        measure(s, recipe.what, 0, out);
        return;
    }
    memset(out, 0, (size_t)s->count * sizeof *out);
    if (recipe.kind == FIELD_COORDINATE)
        coordinate(s, recipe.what.index, out);
    else if (recipe.kind == FIELD_CURL)
        add_curl(s, recipe.what.index, out);
    else if (recipe.kind == FIELD_VORTICITY)
        magnitude(s, add_curl, out);
    else if (recipe.kind == FIELD_DIVERGENCE)
        divergence(s, out);
    else if (recipe.kind == FIELD_SCHLIEREN)
        magnitude(s, add_density_gradient, out);
}

/* exp(-20|∇rho|/max|∇rho|): 1 where the density is flat, and dark at weak waves too. */
static void shade(const mk_simulation *sim, double *gradient) {
    const int64_t count = mk_block_count(&sim->block);
    double steepest = 0;
#pragma omp parallel for reduction(max : steepest) num_threads(sim->tiles.threads)
    for (int64_t n = 0; n < count; n++)
        steepest = gradient[n] > steepest ? gradient[n] : steepest;
    mk_parallel_reduce(&steepest, 1, MK_REDUCE_MAX);
#pragma omp parallel for num_threads(sim->tiles.threads)
    for (int64_t n = 0; n < count; n++)
        gradient[n] = gradient[n] > 0 ? exp(-20 * gradient[n] / steepest) : 1;
}

static void evaluate_all(const mk_simulation *sim, field_recipe recipe, double *values,
                         const ptrdiff_t stride[3]) {
    const int *cells = sim->model.state.cells;
#pragma omp parallel for collapse(3) num_threads(sim->tiles.threads)
    for (int k = 0; k < cells[2]; k++)
        for (int j = 0; j < cells[1]; j++)
            for (int i = 0; i < cells[0]; i += MAX_TILE_WIDTH) {
                const strip s = {
                    sim, {i, j, k}, cells[0] - i < MAX_TILE_WIDTH ? cells[0] - i : MAX_TILE_WIDTH};
                double line[ROW_PITCH],
                    *out = values + i * stride[0] + j * stride[1] + k * stride[2];
                const bool in_place = stride[0] == 1 && s.count % 8 == 0;
                evaluate(&s, recipe, in_place ? out : line);
                for (int n = 0; n < s.count && !in_place; n++)
                    out[n * stride[0]] = line[n];
            }
    if (recipe.kind == FIELD_SCHLIEREN)
        shade(sim, values);
}

/* The kernel's own sensors, switched on even if the scheme does without them. */
static void sense_all(mk_simulation *sim, const sensor_job *sensor) {
    flow_model model = sim->model;
    model.senses_contacts = true;
    model.senses_shocks = sensor->kind == SENSE_SHOCK;
    const stage_job job = {.input = sim->state.values, .compression = sim->compression};
    if (sim->compression && model.senses_shocks)
        mk_compact_compression(sim, job.input);
#pragma omp parallel for schedule(dynamic) num_threads(sim->tiles.threads)
    for (long index = 0; index < sim->tiles.count; index++) {
        const box tile = mk_tile(&sim->tiles, index);
        sim->kernel->run(&model, &job, sensor, &tile, thread_scratch(sim, omp_get_thread_num()));
    }
}

mk_status mk_derive_field(mk_simulation *sim, field_recipe recipe, mk_field **field,
                          mk_error *error) {
    mk_error unreported;
    error = error ? error : &unreported;
    *field = NULL;
    mk_status status = mk_refuse_if_busy(sim, "read a field of", error);
    if (status == MK_OK && recipe.kind >= FIELD_VORTICITY)
        status = mk_fill_present_ghosts(sim, (double[3]){0}, error);
    if (status == MK_OK)
        status = mk_parallel_agree(mk_field_create(&sim->config.grid, field, error), error);
    if (status != MK_OK) {
        mk_field_destroy(*field);
        *field = NULL;
        return status;
    }
    mk_field_inherit(*field, (mk_field_traits){.threads = sim->config.threads});
    const layout *l = &sim->model.state;
    const int *cells = sim->block.cells;
    const ptrdiff_t by_axis[3] = {1, cells[0], (ptrdiff_t)cells[0] * cells[1]};
    sensor_job target = {.values = mk_field_data(*field),
                         .stride = {by_axis[l->axis[0]], by_axis[l->axis[1]], by_axis[l->axis[2]]}};
    if (recipe.kind == FIELD_CONTACT || recipe.kind == FIELD_SHOCK) {
        target.kind = recipe.kind == FIELD_SHOCK ? SENSE_SHOCK : SENSE_CONTACT;
        target.direction = l->direction[recipe.what.index];
        sense_all(sim, &target);
    } else {
        evaluate_all(sim, recipe, target.values, target.stride);
    }
    return MK_OK;
}
