#include "field/cut.h"

#include <string.h>

static bool all_left(const lattice *l, const box *blocks) {
    if (!box_contains(&l->blocks, blocks))
        return false;
    EACH_CELL (block, *blocks) {
        if (!l->present[box_index(&l->blocks, block)])
            return false;
    }
    return true;
}

/* Turns a level's blocks into patches, and clears them. Each patch starts at the first block that
   is left, and grows as far as it can along x, then y, then z. */
static void join_blocks(mk_mesh *copy, int level) {
    const lattice *l = &copy->lattices[level];
    EACH_CELL (first, l->blocks) {
        box blocks = {{first[0], first[1], first[2]}, {first[0] + 1, first[1] + 1, first[2] + 1}};
        if (!all_left(l, &blocks))
            continue;
        for (int axis = 0; axis < 3; axis++)
            for (box next; next = box_side(blocks, axis, 1, -1), all_left(l, &next);)
                blocks.hi[axis]++;
        EACH_CELL (block, blocks)
            l->present[box_index(&l->blocks, block)] = false;
        LIST_ADD(copy->patches, (mk_patch){level, 0, mk_lattice_cells(l, &blocks)});
    }
}

static void add_in_pieces(mk_cut *cut, int dimension, mk_cut_box whole) {
    const int most = dimension == 1 ? 16384 : dimension == 2 ? 1024 : 128;
    box pieces = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < dimension; axis++)
        pieces.hi[axis] = (box_extent(&whole.cells, axis) + most - 1) / most;
    EACH_CELL (piece, pieces) {
        mk_cut_box part = whole;
        for (int axis = 0; axis < dimension; axis++) {
            part.cells.lo[axis] += piece[axis] * most;
            if (box_extent(&part.cells, axis) > most)
                part.cells.hi[axis] = part.cells.lo[axis] + most;
        }
        LIST_ADD(*cut, part);
    }
}

mk_cut mk_cut_mesh(const mk_mesh *mesh) {
    const mk_grid *grid = mk_mesh_grid(mesh);
    mk_mesh *copy = mk_mesh_begin(grid, mesh->levels, mesh->block);
    if (!copy)
        return (mk_cut){.failed = true};
    LIST_ADD(copy->patches, (mk_patch){0, 0, grid_box(grid)});
    for (int level = 1; level <= MK_MAX_LEVELS; level++) {
        copy->first[level] = copy->patches.count;
        if (level >= mesh->levels)
            continue;
        const lattice *l = &mesh->lattices[level];
        memcpy(copy->lattices[level].present, l->present, box_count(&l->blocks) * sizeof(bool));
        join_blocks(copy, level);
    }
    mk_cut cut = {0};
    box_list leaves = {0};
    const mk_patch *patches = copy->patches.items;
    for (int level = 0; level < mesh->levels; level++, leaves.count = 0) {
        for (int n = copy->first[level]; n < copy->first[level + 1]; n++)
            mk_mesh_leaves(copy, &patches[n], &leaves);
        for (int n = 0; n < leaves.count; n++)
            add_in_pieces(&cut, grid->dimension, (mk_cut_box){level, leaves.items[n], true});
        for (int n = copy->first[level + 1];
             n < copy->patches.count && patches[n].level == level + 1; n++) {
            const box under = box_coarsened(patches[n].cells, grid->dimension);
            add_in_pieces(&cut, grid->dimension, (mk_cut_box){level, under, false});
        }
    }
    cut.failed = cut.failed || leaves.failed || copy->patches.failed;
    free(leaves.items);
    mk_mesh_release(copy);
    return cut;
}
