/* Fields on meshes. */
#include "mesh_support.h"

enum { KINDS = 5, RINGS = 3, PERIODIC = 4 };

static mk_grid grid_kind(int kind) {
    mk_grid grid = box_grid(kind < RINGS ? kind + 1 : 2, 20, 18, 16);
    grid.geometry = kind == RINGS ? MK_AXISYMMETRIC : MK_CARTESIAN;
    grid.periodic[0] = grid.periodic[1] = kind == PERIODIC;
    return grid;
}

static double bowl(double x, double y, double z) {
    return x * x + 3 * y * y - 2 * z * z + x * y;
}
static double bowl_x(double x, double y, double z) {
    return 2 * x + y + 0 * z;
}
static double bowl_y(double x, double y, double z) {
    return 6 * y + x + 0 * z;
}
static double bowl_z(double x, double y, double z) {
    return -4 * z + 0 * (x + y);
}
static double wave(double x, double y, double z) {
    return sin(M_PI / 2 * x + 2 * M_PI * y + z);
}
static double wave_x(double x, double y, double z) {
    return M_PI / 2 * cos(M_PI / 2 * x + 2 * M_PI * y + z);
}
static double one(double x, double y, double z) {
    return 1 + 0 * (x + y + z);
}
static double left_part(double x, double y, double z) {
    return x + 0 * (y + z) < 0.6;
}

static mk_field *resampled(const mk_field *field, mk_grid grid) {
    mk_error error;
    mk_field *result;
    assert_ok(mk_field_resample(field, &grid, &result, &error));
    return result;
}

static mk_field *combined(mk_field_operator operation, const mk_field *a, const mk_field *b) {
    mk_error error;
    mk_field *result;
    assert_ok(mk_field_combine(operation, (mk_operand){a, 0}, (mk_operand){b, 0}, &result, &error));
    return result;
}

static void consume_same(mk_field *a, mk_field *b) {
    assert_true(mk_field_alike(a, b));
    assert_memory_equal(mk_field_values(a), mk_field_values(b),
                        (size_t)mk_field_count(a) * sizeof(double));
    mk_field_destroy(a);
    mk_field_destroy(b);
}

static void reductions_take_leaves_by_volume(void **state) {
    (void)state;
    for (int kind = 0; kind < KINDS; kind++) {
        const mk_grid grid = grid_kind(kind);
        mk_field *ones = field_on(nested_mesh(grid, 0), one);
        mk_field *field = field_on(nested_mesh(grid, 0), slope);
        const double volume = kind == RINGS ? 4 * M_PI : grid.dimension == 3 ? 8 : 4;
        const double middle = slope(1, kind == 0 ? 0 : 0.5, kind == 2 ? 3 : 0);
        assert_near(mk_field_integral(ones), volume, 1e-14);
        assert_near(mk_field_sum(ones), (double)mk_grid_count(&grid), 0);
        assert_near(mk_field_sum(field) / mk_field_sum(ones), middle, 1e-14);
        /* The mean radius is 2/3, less h^2 / 6 by the midpoint rule. */
        if (kind == RINGS)
            assert_near(mk_field_mean(field), slope(1, 2.0 / 3, 0), 3 / (6.0 * 18 * 18));
        else
            assert_near(mk_field_mean(field), middle, 1e-14);
        assert_near(mk_field_min(ones), 1, 0);
        mk_field_fill_centers(field, 0);
        assert_near(mk_field_min(field), -0.95, 1e-15); /* level 1 touches this side */
        assert_near(mk_field_max(field), 2.9, 1e-15);
        mk_field_destroy(ones);
        mk_field_destroy(field);
    }
}

static void a_mesh_of_one_spacing_is_that_uniform_grid(void **state) {
    (void)state;
    mk_error error;
    for (int n = 0; n < 2 * KINDS; n++) {
        const int level = n % 2 * (n / 2 == 2 ? 1 : 2);
        const mk_grid grid = grid_kind(n / 2), fine = mk_grid_refined(&grid, level);
        mk_field *field = field_on(full_mesh(grid, level), rough), *uniform = field_of(fine, rough);
        const double shares = 1 << (grid.dimension * level);
        assert_near(mk_field_sum(field) * shares, mk_field_sum(uniform), 0);
        assert_near(mk_field_integral(field), mk_field_integral(uniform), 0);
        for (int axis = 0; axis < grid.dimension; axis++) {
            double got[80], want[80];
            assert_ok(mk_field_profile_at(field, axis, level, got, &error));
            assert_ok(mk_field_profile(uniform, axis, want, &error));
            assert_memory_equal(got, want, (size_t)fine.cells[axis] * sizeof *got);
            mk_field *on_mesh, *on_grid;
            assert_ok(mk_field_diff(field, axis, &on_mesh, &error));
            assert_ok(mk_field_diff(uniform, axis, &on_grid, &error));
            consume_same(resampled(on_mesh, fine), on_grid);
            mk_field_destroy(on_mesh);
        }
        consume_same(resampled(field, fine), uniform);
        mk_field_destroy(field);
    }
}

static void resampling_conserves_and_keeps_leaves(void **state) {
    (void)state;
    mk_error error;
    for (int kind = 0; kind < KINDS; kind++) {
        const mk_grid grid = grid_kind(kind);
        mk_field *field = field_on(nested_mesh(grid, 0), wave);
        mk_field *squares = combined(MK_FIELD_MULTIPLY, field, field);
        for (int level = 0; level < 3; level++) {
            const mk_grid fine = mk_grid_refined(&grid, level);
            mk_field *uniform = resampled(squares, fine), *exact = field_of(fine, wave);
            assert_near(mk_field_integral(uniform), mk_field_integral(squares), 1e-14);
            assert_true(mk_field_min(uniform) >= mk_field_min(squares));
            assert_true(mk_field_max(uniform) <= mk_field_max(squares));
            const int leaves[3][3] = {{18, 1, 1}, {9, 9, 9}, {25, 25, 25}};
            int index[3] = {0};
            memcpy(index, leaves[level], (size_t)grid.dimension * sizeof *index);
            double got, want;
            assert_ok(mk_field_get(uniform, index, &got, &error));
            assert_ok(mk_field_get(exact, index, &want, &error));
            assert_near(got, want * want, 0);
            mk_field_destroy(uniform);
            mk_field_destroy(exact);
        }
        mk_grid odd = grid;
        odd.cells[0] = 27, odd.cells[1] = 7, odd.cells[2] = 5;
        mk_field *other = resampled(squares, odd);
        assert_near(mk_field_mean(other), mk_field_mean(squares), kind == RINGS ? 1e-3 : 1e-14);
        mk_field_destroy(other);
        mk_field_destroy(squares);
        mk_field_destroy(field);
    }
}

static void profiles_and_cells_are_means_of_leaves(void **state) {
    (void)state;
    mk_error error;
    for (int kind = 0; kind < KINDS; kind++) {
        const mk_grid grid = grid_kind(kind);
        mk_field *field = field_on(nested_mesh(grid, 0), wave), *base = resampled(field, grid);
        for (int axis = 0; axis < grid.dimension; axis++) {
            double got[20], want[20], finest[80];
            assert_ok(mk_field_profile(field, axis, got, &error));
            assert_ok(mk_field_profile(base, axis, want, &error));
            assert_ok(mk_field_profile_at(field, axis, 2, finest, &error));
            for (int i = 0; i < grid.cells[axis]; i++) {
                double sum = 0, weights = 0;
                for (int n = 4 * i; n < 4 * i + 4; n++) {
                    const double weight = kind == RINGS && axis == 1 ? n + 0.5 : 1;
                    sum += weight * finest[n], weights += weight;
                }
                assert_near(got[i], want[i], 1e-15);
                assert_near(sum / weights, want[i], 1e-15);
            }
            assert_refused(mk_field_profile_at(field, axis, 3, finest, &error), MK_INVALID,
                           "must be from 0 to 2");
        }
        const int offset[3] = {5, kind == 0 ? 0 : 6, kind == 2 ? 6 : 0};
        const int cells[3] = {10, kind == 0 ? 1 : 3, 1};
        double got[30] = {0}, want[30] = {0};
        assert_ok(mk_field_gather(field, offset, cells, got, &error));
        assert_ok(mk_field_gather(base, offset, cells, want, &error));
        assert_memory_equal(got, want, sizeof got);
        mk_field_destroy(base);
        mk_field_destroy(field);
    }
}

static void derivatives_are_of_second_order_at_level_edges(void **state) {
    (void)state;
    mk_error error;
    mk_field *result;
    for (int kind = 0; kind < PERIODIC; kind++) {
        mk_field *field = field_on(nested_mesh(grid_kind(kind), 0), bowl);
        for (int axis = 0; axis < grid_kind(kind).dimension; axis++) {
            assert_ok(mk_field_diff(field, axis, &result, &error));
            assert_near(consume_error(result, (formula[]){bowl_x, bowl_y, bowl_z}[axis]), 0, 1e-11);
        }
        mk_field_destroy(field);
    }
    /* A one-sided difference errs by h^2 / 3 times the third derivative. */
    mk_field *field = field_on(nested_mesh(grid_kind(PERIODIC), 0), wave);
    assert_ok(mk_field_diff(field, 0, &result, &error));
    assert_near(consume_error(result, wave_x), 0, 0.2 * 0.2 / 3 * pow(M_PI / 2, 3));
    mk_field_destroy(field);
}

static void points_are_exact_for_a_linear_field(void **state) {
    (void)state;
    mk_error error;
    enum { COUNT = 700 };
    for (int kind = 0; kind < KINDS; kind++) {
        const mk_grid grid = grid_kind(kind);
        const bool wraps = kind == PERIODIC;
        mk_field *field = field_on(nested_mesh(grid, 0), wraps ? wave : slope);
        double points[COUNT][3] = {{0}}, values[COUNT];
        for (int i = 0; i < COUNT; i++) {
            for (int axis = 0; axis < grid.dimension; axis++) {
                const double share = fmod(i * sqrt(axis < 2 ? 2 + axis : 5), 1);
                points[i][axis] = grid.lo[axis] + (grid.hi[axis] - grid.lo[axis]) *
                                                      (wraps ? 3 * share - 1 : 0.04 + 0.92 * share);
            }
        }
        mk_sampler *sampler;
        assert_ok(mk_field_at(field, COUNT, (const double(*)[3])points, values, &error));
        assert_ok(mk_sampler_create(field, &grid, &sampler, &error));
        for (int i = 0; i < COUNT; i++) {
            const double *p = points[i];
            assert_near(values[i], (wraps ? wave : slope)(p[0], p[1], p[2]), wraps ? 0.04 : 1e-13);
            if (i % mk_parallel_size() == mk_parallel_rank())
                assert_near(mk_sampler_at(sampler, p), values[i], 0);
        }
        mk_sampler_destroy(sampler);
        mk_field_destroy(field);
    }
}

static void samplers_read_leaves_and_lay_out_fields(void **state) {
    (void)state;
    mk_error error;
    const mk_grid rings = grid_kind(RINGS), space = grid_kind(2), line = grid_kind(0);
    mk_field *field = field_on(nested_mesh(rings, 0), rough);
    mk_sampler *sampler;
    assert_ok(mk_sampler_create(field, &rings, &sampler, &error));
    for (int64_t i = 0; i < mk_field_count(field); i++) {
        double center[3];
        mk_field_locate(field, i, 1, &center, NULL);
        if (!isnan(mk_field_values(field)[i]))
            assert_near(mk_sampler_at(sampler, center), mk_field_values(field)[i], 0);
    }
    assert_near(mk_sampler_at(sampler, (double[3]){9, -9, 0}),
                rough(mk_grid_center(&rings, 0, 19), mk_grid_center(&rings, 1, 0), 0), 0);
    const double at_radius = mk_sampler_at(sampler, (double[3]){0.5, hypot(0.3, 0.2), 0});
    mk_sampler_destroy(sampler);
    assert_ok(mk_sampler_create(field, &space, &sampler, &error));
    assert_near(mk_sampler_at(sampler, (double[3]){0.5, -0.3, 0.2}), at_radius, 0);
    mk_sampler_destroy(sampler);
    assert_refused(mk_sampler_create(field, &line, &sampler, &error), MK_INVALID, "a 2D field");
    mk_field_destroy(field);

    field = field_of(line, slope);
    mk_field_inherit(field, (mk_field_traits){.along = MK_ALONG_Z});
    assert_ok(mk_sampler_create(field, &space, &sampler, &error));
    assert_near(mk_sampler_at(sampler, (double[3]){0, 0, 2.25}), slope(2.25, 0, 0), 1e-14);
    mk_sampler_destroy(sampler);
    mk_field_destroy(field);
}

static void algebra_between_meshes_loses_nothing(void **state) {
    (void)state;
    mk_error error;
    for (int kind = 0; kind < KINDS; kind++) {
        const mk_grid grid = grid_kind(kind);
        mk_field *field = field_on(nested_mesh(grid, 0), bowl);
        mk_field *others[] = {field_on(nested_mesh(grid, 8), wave), field_of(grid, wave),
                              field_of(mk_grid_refined(&grid, 1), wave),
                              field_of(mk_grid_refined(&grid, kind == 2 ? 1 : 3), wave)};
        for (int n = 0; n < 4; n++) {
            mk_field *sum = combined(MK_FIELD_ADD, field, others[n]), *there, *back;
            assert_near(mk_field_integral(sum),
                        mk_field_integral(field) + mk_field_integral(others[n]), 1e-13);
            assert_ok(mk_field_carry(field, mk_field_mesh(sum), &there, &error));
            assert_ok(mk_field_carry(there, mk_field_mesh(field), &back, &error));
            assert_near(consume_error(back, bowl), 0, 2e-14);
            mk_field_destroy(there);
            assert_ok(mk_field_carry(others[n], mk_field_mesh(sum), &there, &error));
            const mk_grid *own = mk_field_grid(others[n]);
            if (n > 0)
                consume_expecting(resampled(there, *own), wave, 1e-15);
            consume_same(sum, combined(MK_FIELD_ADD, others[n], field));
            mk_field_destroy(there);
            mk_field_destroy(others[n]);
        }
        /* A mask on the base grid stays one of zeros and ones. */
        mk_field *mask = field_of(grid, left_part), *carried, *refused;
        assert_ok(mk_field_carry(mask, mk_field_mesh(field), &carried, &error));
        assert_near(consume_error(carried, left_part), 0, 0);
        mk_field_destroy(mask);
        mask = field_of(box_grid(grid.dimension, 30, 27, 24), one);
        assert_refused(mk_field_combine(MK_FIELD_ADD, (mk_operand){field, 0}, (mk_operand){mask, 0},
                                        &refused, &error),
                       MK_INVALID, "different grids");
        mk_field_destroy(mask);
        mk_field_destroy(field);
    }
}

int main(int argc, char **argv) {
    (void)argv;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reductions_take_leaves_by_volume),
        cmocka_unit_test(a_mesh_of_one_spacing_is_that_uniform_grid),
        cmocka_unit_test(resampling_conserves_and_keeps_leaves),
        cmocka_unit_test(profiles_and_cells_are_means_of_leaves),
        cmocka_unit_test(derivatives_are_of_second_order_at_level_edges),
        cmocka_unit_test(points_are_exact_for_a_linear_field),
        cmocka_unit_test(samplers_read_leaves_and_lay_out_fields),
        cmocka_unit_test(algebra_between_meshes_loses_nothing),
    };
    if (!join_ranks(argc))
        return 1;
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    mk_parallel_stop();
    return failures;
}
