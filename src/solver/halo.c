/* Moving layers of cells, within a block and between blocks. */
#include "base/exchange.h"
#include "solver/boundary.h"

#include <string.h>

enum { CELLS_WORTH_THREADS = 2048 };

box mk_side_cells(const layout *l, int direction) {
    box side = layout_interior(l);
    side.hi[direction] = 1;
    for (int axis = 0; axis < l->axis[direction]; axis++) {
        const int d = l->direction[axis];
        side.lo[d] -= l->ghosts[d];
        side.hi[d] += l->ghosts[d];
    }
    return side;
}

static inline void copy_row(const layout *l, double *edge, ptrdiff_t inward, int width,
                            layer_copy copy) {
    for (int v = 0; v < l->variables; v++, edge += l->variable_stride) {
        const bool negated = copy.negated >> v & 1;
        for (int g = 0; g < l->ghosts[0]; g++) {
            double *restrict to = edge - (1 + g) * inward;
            const double *restrict from = edge + (copy.first + copy.step * g) * inward;
            for (int i = 0; i < width; i++)
                to[i] = negated ? 0 - from[i] : from[i]; /* never -0, which is not quiet */
        }
    }
}

void mk_copy_layers(const mk_simulation *sim, const layout *l, double *values, int direction,
                    int side, layer_copy copy) {
    const box cells = mk_side_cells(l, direction);
    const ptrdiff_t inward = side == 0 ? l->stride[direction] : -l->stride[direction];
    double *edge = values + (side == 0 ? 0 : (1 - l->cells[direction]) * inward);
    const int rows = box_extent(&cells, 1), planes = box_extent(&cells, 2);
    const bool large = box_count(&cells) >= CELLS_WORTH_THREADS && (rows > 1 || planes > 1);
#pragma omp parallel for if (large) num_threads(sim->tiles.threads)
    for (long row = 0; row < (long)rows * planes; row++) {
        double *start = edge + layout_index(l, cells.lo[0], cells.lo[1] + (int)(row % rows),
                                            cells.lo[2] + (int)(row / rows));
        if (direction == 0)
            copy_row(l, start, inward, 1, copy);
        else
            copy_row(l, start, inward, box_extent(&cells, 0), copy);
    }
}

static size_t message_size(const layout *l, int direction) {
    const box side = mk_side_cells(l, direction);
    return box_count(&side) * (size_t)l->ghosts[direction] * (size_t)l->variables;
}

/* Copies the layers from `first` on to or from a message. */
static void transfer(const layout *l, double *values, int direction, int first, double *message,
                     bool packs) {
    box cells = mk_side_cells(l, direction);
    cells.lo[direction] = first;
    cells.hi[direction] = first + l->ghosts[direction];
    const size_t width = (size_t)box_extent(&cells, 0);
    for (int k = cells.lo[2]; k < cells.hi[2]; k++)
        for (int j = cells.lo[1]; j < cells.hi[1]; j++)
            for (int v = 0; v < l->variables; v++, message += width) {
                double *row = values + layout_index(l, cells.lo[0], j, k) + v * l->variable_stride;
                memcpy(packs ? message : row, packs ? row : message, width * sizeof(double));
            }
}

static int neighbor(const mk_simulation *sim, int axis, int side) {
    return mk_block_neighbor(&sim->block, axis, side, sim->config.grid.periodic[axis]);
}

void mk_share_halo(const mk_simulation *sim, const layout *l, int direction, const ghost_job *job) {
    const int axis = l->axis[direction], cells = l->cells[direction], ghosts = l->ghosts[direction];
    if (sim->block.ranks[axis] == 1) {
        for (int side = 0; side < 2 && sim->config.grid.periodic[axis]; side++)
            mk_copy_layers(sim, l, job->values, direction, side, (layer_copy){cells - 1, -1, 0});
        return;
    }
    const size_t size = message_size(l, direction);
    mk_message messages[4];
    int count = 0;
    for (int side = 0; side < 2; side++) {
        double *outgoing = sim->halo_buffer + (size_t)side * 2 * size;
        if (neighbor(sim, axis, side) >= 0) {
            transfer(l, job->values, direction, side == 0 ? 0 : cells - ghosts, outgoing, true);
            messages[count++] = (mk_message){neighbor(sim, axis, side), true, outgoing, size};
        }
        if (neighbor(sim, axis, 1 - side) >= 0)
            messages[count++] =
                (mk_message){neighbor(sim, axis, 1 - side), false, outgoing + size, size};
    }
    mk_exchange(messages, count, job->work ? &(mk_other_work){job->work, job->user} : NULL);
    for (int side = 0; side < 2; side++)
        if (neighbor(sim, axis, side) >= 0)
            transfer(l, job->values, direction, side == 0 ? -ghosts : cells,
                     sim->halo_buffer + (size_t)(3 - 2 * side) * size, false);
}

void mk_share_scalar_halos(const mk_simulation *sim, double *values) {
    const layout *l = &sim->model.scalar;
    for (int axis = 0; axis < l->dimension; axis++)
        mk_share_halo(sim, l, l->direction[axis], &(ghost_job){.values = values});
}

size_t mk_halo_buffer_size(const mk_simulation *sim) {
    const layout *l = &sim->model.state;
    size_t largest = 0;
    for (int d = 0; d < l->dimension; d++)
        if (sim->block.ranks[l->axis[d]] > 1 && message_size(l, d) > largest)
            largest = message_size(l, d);
    return 4 * largest;
}

size_t mk_halo_bytes(const mk_simulation *sim) {
    const layout *l = &sim->model.state;
    size_t bytes = 0;
    for (int axis = 0; axis < l->dimension; axis++)
        for (int side = 0; side < 2; side++)
            if (sim->block.ranks[axis] > 1 && neighbor(sim, axis, side) >= 0)
                bytes += message_size(l, l->direction[axis]) * sizeof(double);
    return bytes;
}
