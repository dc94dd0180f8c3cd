/* The Cartesian split of a grid among ranks. */
#include "meshkov/grid.h"
#include "meshkov/parallel.h"

#include <math.h>

enum { WIDEST_STENCIL = 5 };

/* The cells of the largest block with its halo. Cuts across x cost more, since they shorten the
   vector loops, and blocks thinner than the stencil are a last resort. */
static double split_cost(const mk_grid *grid, const int ranks[3]) {
    double cost = 1;
    for (int axis = 0; axis < 3; axis++) {
        const int cells = mk_grid_cells(grid, axis);
        const double halo = axis == 0 ? 12 : 4;
        cost *= ceil((double)cells / ranks[axis]) + (ranks[axis] > 1 ? halo : 0);
        if (ranks[axis] > 1 && cells / ranks[axis] < WIDEST_STENCIL)
            cost *= axis < grid->dimension ? 1e20 : 1e80;
    }
    return cost;
}

static void choose_split(const mk_grid *grid, int rank_count, int best[3]) {
    double lowest = INFINITY;
    for (int x = 1; x <= rank_count; x++) {
        if (rank_count % x != 0)
            continue;
        for (int y = 1; y <= rank_count / x; y++) {
            const int ranks[3] = {x, y, rank_count / x / y};
            if (x * y * ranks[2] != rank_count)
                continue;
            const double cost = split_cost(grid, ranks);
            if (cost < lowest) {
                lowest = cost;
                for (int axis = 0; axis < 3; axis++)
                    best[axis] = ranks[axis];
            }
        }
    }
}

mk_block mk_grid_block_of(const mk_grid *grid, int rank, int rank_count) {
    mk_block block = {.ranks = {1, 1, 1}};
    choose_split(grid, rank_count, block.ranks);
    for (int axis = 0; axis < 3; axis++) {
        const int64_t cells = mk_grid_cells(grid, axis);
        const int parts = block.ranks[axis], place = rank % parts;
        rank /= parts;
        block.position[axis] = place;
        block.offset[axis] = (int)(cells * place / parts);
        block.cells[axis] = (int)(cells * (place + 1) / parts) - block.offset[axis];
    }
    return block;
}

mk_block mk_grid_block(const mk_grid *grid) {
    return mk_grid_block_of(grid, mk_parallel_rank(), mk_parallel_size());
}

int64_t mk_block_count(const mk_block *block) {
    return (int64_t)block->cells[0] * block->cells[1] * block->cells[2];
}

int mk_block_neighbor(const mk_block *block, int axis, int side, bool periodic) {
    int place[3] = {block->position[0], block->position[1], block->position[2]};
    const int parts = block->ranks[axis];
    place[axis] += side == 0 ? -1 : 1;
    if (!periodic && (place[axis] < 0 || place[axis] >= parts))
        return -1;
    place[axis] = (place[axis] + parts) % parts;
    return place[0] + block->ranks[0] * (place[1] + block->ranks[1] * place[2]);
}
