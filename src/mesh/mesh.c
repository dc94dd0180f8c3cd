#include "mesh/mesh.h"

#include "meshkov/parallel.h"

#include <string.h>

/* With several ranks, a level is cut into at least so many patches for each, to share it evenly. */
enum { PATCHES_PER_RANK = 8 };
#define MOST_BLOCKS 1e8 /* in a lattice, of which every rank holds all */

mk_grid mk_grid_refined(const mk_grid *grid, int level) {
    mk_grid fine = *grid;
    for (int axis = 0; axis < grid->dimension; axis++)
        fine.cells[axis] <<= level;
    return fine;
}

static void destroy(mk_mesh *mesh) {
    for (int level = 1; mesh && level < mesh->levels; level++)
        free(mesh->lattices[level].present);
    free(mesh ? mesh->patches.items : NULL);
    free(mesh);
}

mk_mesh *mk_mesh_begin(const mk_grid *grid, int levels, const int block[3]) {
    mk_mesh *mesh = calloc(1, sizeof *mesh);
    if (!mesh)
        return NULL;
    mesh->references = 1;
    mesh->levels = levels;
    mesh->lattices[0].grid = *grid;
    for (int level = 1; level < levels; level++) {
        lattice *l = &mesh->lattices[level];
        *l = mk_lattice(grid, level, block);
        memcpy(mesh->block, l->size, sizeof mesh->block);
        l->present = calloc(box_count(&l->blocks), sizeof *l->present);
        if (!l->present) {
            destroy(mesh);
            return NULL;
        }
    }
    return mesh;
}

static bool all_free(const lattice *l, const bool *is_free, const box *blocks) {
    if (!box_contains(&l->blocks, blocks))
        return false;
    EACH_CELL (block, *blocks) {
        if (!is_free[box_index(&l->blocks, block)])
            return false;
    }
    return true;
}

/* Grows a box from one block, along each axis in turn, since a patch's halo costs time and memory.
 */
static box take_blocks(const lattice *l, bool *is_free, size_t first, size_t most) {
    box blocks;
    box_cell(&l->blocks, first, blocks.lo);
    for (int axis = 0; axis < 3; axis++)
        blocks.hi[axis] = blocks.lo[axis] + 1;
    for (bool grew = true; grew;) {
        grew = false;
        for (int axis = 0; axis < 3; axis++) {
            const box layer = box_side(blocks, axis, 1, -1);
            if (box_count(&blocks) + box_count(&layer) <= most && all_free(l, is_free, &layer)) {
                blocks.hi[axis]++;
                grew = true;
            }
        }
    }
    EACH_CELL (block, blocks)
        is_free[box_index(&l->blocks, block)] = false;
    return blocks;
}

/* Levels advance one after another, so each is shared out by itself, in runs of equal weight. */
static bool add_level(mk_mesh *mesh, int level) {
    const lattice *l = &mesh->lattices[level];
    const size_t count = box_count(&l->blocks), ranks = (size_t)mk_parallel_size();
    bool *is_free = malloc(count * sizeof *is_free);
    if (!is_free)
        return false;
    size_t present = 0, taken = 0;
    for (size_t n = 0; n < count; n++)
        present += is_free[n] = l->present[n];
    const size_t most = ranks == 1 ? present : present / (PATCHES_PER_RANK * ranks) + 1;
    for (size_t n = 0; n < count && present > 0; n++) {
        if (!is_free[n])
            continue;
        const box blocks = take_blocks(l, is_free, n, most);
        const int rank = (int)((taken + box_count(&blocks) / 2) * ranks / present);
        LIST_ADD(mesh->patches, (mk_patch){level, rank, mk_lattice_cells(l, &blocks)});
        taken += box_count(&blocks);
    }
    free(is_free);
    return true;
}

bool mk_mesh_finish(mk_mesh *mesh) {
    for (int rank = 0, ranks = mk_parallel_size(); rank < ranks; rank++) {
        const mk_block share = mk_grid_block_of(mk_mesh_grid(mesh), rank, ranks);
        const box cells = {{0, 0, 0}, {share.cells[0], share.cells[1], share.cells[2]}};
        if (box_count(&cells) > 0)
            LIST_ADD(mesh->patches, (mk_patch){0, rank, box_shifted(cells, share.offset, 1)});
    }
    for (int level = 1; level <= MK_MAX_LEVELS; level++) {
        mesh->first[level] = mesh->patches.count;
        if (level < mesh->levels && !add_level(mesh, level))
            return false;
    }
    return !mesh->patches.failed;
}

static mk_status check_levels(const mk_grid *grid, int levels, const int block[3],
                              mk_error *error) {
    if (levels < 1 || levels > MK_MAX_LEVELS)
        return mk_fail(error, MK_INVALID, "refine.levels is %d, but must be from 0 to %d",
                       levels - 1, MK_MAX_LEVELS - 1);
    if (levels == 1)
        return MK_OK;
    for (int axis = 0; axis < grid->dimension; axis++) {
        if (block[axis] < 8 || block[axis] > 1024 || block[axis] % 2 != 0)
            return mk_fail(error, MK_INVALID,
                           "refine.block is %d along %c, but must be an even number from 8 to 1024",
                           block[axis], "xyz"[axis]);
        if (grid->cells[axis] > MK_MAX_AXIS_CELLS >> levels)
            return mk_fail(error, MK_INVALID,
                           "refine.levels is %d, which makes over %d cells along %c", levels - 1,
                           MK_MAX_AXIS_CELLS / 2, "xyz"[axis]);
    }
    const lattice finest = mk_lattice(grid, levels - 1, block);
    const mk_status status = mk_grid_check(&finest.grid, error);
    if (status == MK_OK && (double)box_count(&finest.blocks) > MOST_BLOCKS)
        return mk_fail(
            error, MK_INVALID,
            "refine.levels is %d, which makes room for %.3g blocks; the limit is %.3g, so "
            "use fewer levels or a larger refine.block",
            levels - 1, (double)box_count(&finest.blocks), MOST_BLOCKS);
    return status;
}

bool mk_mesh_covers(const mk_mesh *mesh, int level, const box *cells) {
    box_list gaps = {0};
    mk_mesh_gaps(mesh, level, cells, &gaps);
    free(gaps.items);
    return gaps.count == 0;
}

static bool is_nested(const mk_mesh *mesh, const mk_patch *patch) {
    const box under = box_coarsened(patch->cells, mk_mesh_grid(mesh)->dimension);
    return mk_mesh_covers(mesh, patch->level - 1, &under);
}

mk_status mk_mesh_create(const mk_grid *grid, int levels, const int block[3], const mk_patch *boxes,
                         int count, const mk_mesh **mesh, mk_error *error) {
    *mesh = NULL;
    mk_status status = mk_grid_check(grid, error);
    if (status == MK_OK)
        status = check_levels(grid, levels, block, error);
    if (status != MK_OK)
        return status;
    mk_mesh *made = mk_mesh_begin(grid, levels, block);
    for (int n = 0; n < count && made && status == MK_OK; n++) {
        const int level = boxes[n].level;
        const box all = grid_box(&made->lattices[level >= 0 && level < levels ? level : 0].grid);
        if (level < 0 || level >= levels || !box_contains(&all, &boxes[n].cells))
            status = mk_fail(error, MK_INVALID, "box %d of a mesh lies outside level %d", n, level);
        else if (level > 0)
            mk_lattice_mark(&made->lattices[level], &boxes[n].cells);
    }
    if (!made || !mk_mesh_finish(made))
        status = mk_fail(error, MK_NO_MEMORY, "out of memory for a mesh");
    for (int n = made ? made->first[1] : 0; made && status == MK_OK && n < made->patches.count; n++)
        if (!is_nested(made, &made->patches.items[n]))
            status = mk_fail(error, MK_INVALID, "level %d of a mesh is not inside the one before",
                             made->patches.items[n].level);
    status = mk_parallel_agree(status, error);
    if (status == MK_OK)
        *mesh = made;
    else
        destroy(made);
    return status;
}

const mk_mesh *mk_mesh_retain(const mk_mesh *mesh) {
    if (mesh)
        ((mk_mesh *)mesh)->references++;
    return mesh;
}

void mk_mesh_release(const mk_mesh *mesh) {
    mk_mesh *own = (mk_mesh *)mesh;
    if (own && --own->references == 0)
        destroy(own);
}

const mk_grid *mk_mesh_grid(const mk_mesh *mesh) {
    return &mesh->lattices[0].grid;
}

int mk_mesh_levels(const mk_mesh *mesh) {
    return mesh->levels;
}

const int *mk_mesh_block(const mk_mesh *mesh) {
    return mesh->block;
}

const mk_patch *mk_mesh_patches(const mk_mesh *mesh, int *count) {
    *count = mesh->patches.count;
    return mesh->patches.items;
}

int64_t mk_mesh_cells(const mk_mesh *mesh) {
    int64_t cells = 0;
    for (int n = 0; n < mesh->patches.count; n++) {
        const int64_t own = (int64_t)box_count(&mesh->patches.items[n].cells);
        cells += own - (n < mesh->first[1] ? 0 : own >> mk_mesh_grid(mesh)->dimension);
    }
    return cells;
}

bool mk_mesh_equal(const mk_mesh *a, const mk_mesh *b) {
    return a == b || (a->levels == b->levels && memcmp(a->block, b->block, sizeof a->block) == 0 &&
                      mk_grid_equal(mk_mesh_grid(a), mk_mesh_grid(b)) &&
                      a->patches.count == b->patches.count &&
                      memcmp(a->patches.items, b->patches.items,
                             (size_t)a->patches.count * sizeof(mk_patch)) == 0);
}

/* Takes `hole` out of the boxes from number `first` on. */
static void subtract(box_list *boxes, int first, const box *hole) {
    for (int n = boxes->count - 1; n >= first; n--) {
        box rest = boxes->items[n], common;
        if (!box_overlap(&rest, hole, &common))
            continue;
        boxes->items[n] = boxes->items[--boxes->count];
        for (int d = 2; d >= 0; d--) { /* so that the parts keep long rows */
            if (rest.lo[d] < common.lo[d])
                LIST_ADD(*boxes, box_side(rest, d, 0, common.lo[d] - rest.lo[d]));
            if (common.hi[d] < rest.hi[d])
                LIST_ADD(*boxes, box_side(rest, d, 1, rest.hi[d] - common.hi[d]));
            rest.lo[d] = common.lo[d], rest.hi[d] = common.hi[d];
        }
    }
}

void mk_mesh_gaps(const mk_mesh *mesh, int level, const box *cells, box_list *gaps) {
    wrapped_box parts[27];
    const int count = mk_wrap(&mesh->lattices[level].grid, cells, parts);
    for (const wrapped_box *part = parts; part < parts + count; part++) {
        const int first = gaps->count;
        LIST_ADD(*gaps, box_shifted(part->cells, part->shift, 1));
        for (int n = mesh->first[level]; n < mesh->first[level + 1] && gaps->count > first; n++) {
            box hole;
            if (!box_overlap(&mesh->patches.items[n].cells, &part->cells, &hole))
                continue;
            hole = box_shifted(hole, part->shift, 1);
            subtract(gaps, first, &hole);
        }
    }
}

void mk_mesh_leaves(const mk_mesh *mesh, const mk_patch *patch, box_list *leaves) {
    const int first = leaves->count, finer = patch->level + 1;
    LIST_ADD(*leaves, patch->cells);
    for (int n = mesh->first[finer]; finer < mesh->levels && n < mesh->first[finer + 1]; n++) {
        box hole = box_coarsened(mesh->patches.items[n].cells, mk_mesh_grid(mesh)->dimension);
        if (box_overlap(&hole, &patch->cells, &hole))
            subtract(leaves, first, &hole);
    }
}

const mk_patch *mk_mesh_find(const mk_mesh *mesh, const int finest_cell[3]) {
    for (int n = mesh->patches.count - 1; n >= 0; n--) {
        const mk_patch *patch = &mesh->patches.items[n];
        box cell;
        for (int axis = 0; axis < 3; axis++) {
            cell.lo[axis] = finest_cell[axis] >> (mesh->levels - 1 - patch->level);
            cell.hi[axis] = cell.lo[axis] + 1;
        }
        if (box_contains(&patch->cells, &cell))
            return patch;
    }
    return NULL;
}
