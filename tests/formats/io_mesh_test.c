/* Snapshots of meshes, which have format version 2. */
#include "io_support.h"
#include "mesh_support.h"

#define FIXTURE(name) MESHKOV_SOURCE_DIR "/tests/fixtures/" name

static mk_status save(const char *path, const mk_mesh *mesh, mk_snapshot_options options,
                      const char *name, const mk_field *field, mk_error *error) {
    const mk_file_header header = {.grid = *mk_mesh_grid(mesh), .time = 0.5, .mesh = mesh};
    mk_snapshot_writer *writer;
    mk_status status = mk_snapshot_begin(path, &header, &options, &writer, error);
    if (status == MK_OK)
        status = mk_snapshot_add(writer, name, field, error);
    if (status == MK_OK)
        return mk_snapshot_finish(writer, error);
    mk_snapshot_discard(writer);
    return status;
}

static mk_field *load(const char *path, const char *name, const mk_grid *grid) {
    mk_error error;
    mk_snapshot *snapshot;
    mk_field *field;
    assert_ok(mk_snapshot_open(path, &snapshot, &error));
    assert_ok(mk_snapshot_field(snapshot, name, grid, &field, &error));
    if (!grid)
        assert_ptr_equal(mk_snapshot_header(snapshot)->mesh, mk_field_mesh(field));
    mk_snapshot_close(snapshot);
    return field;
}

static void fields_come_back_on_their_mesh(void **state) {
    (void)state;
    mk_error error;
    for (int n = 0; n < 9; n++) {
        /* The long side is cut into several boxes, and is no whole number of blocks. */
        const mk_grid grid = box_grid(1 + n / 3, (int[]){16391, 1031, 131}[n / 3], 17, 16);
        const mk_snapshot_options options = {.single_precision = n % 3 == 2, .compress = n % 3 > 0};
        mk_field *field = field_on(nested_mesh(grid, 0), slope);
        assert_ok(save("a.h5", mk_field_mesh(field), options, "data", field, &error));
        mk_field *read = load("a.h5", "data", NULL);
        assert_true(mk_field_alike(read, field));
        assert_near(consume_error(read, slope), 0, options.single_precision ? 1e-6 : 0);
        mk_field_destroy(field);
    }
}

static void a_level_is_written_as_a_uniform_snapshot(void **state) {
    (void)state;
    mk_error error;
    const mk_grid grid = box_grid(2, 16, 16, 1);
    mk_field *field = field_on(nested_mesh(grid, 0), rough);
    const mk_mesh *mesh = mk_field_mesh(field);
    assert_ok(save("mesh.h5", mesh, (mk_snapshot_options){0}, "f", field, &error));
    for (int level = 0; level < 3; level++) {
        const mk_grid fine = mk_grid_refined(&grid, level);
        const mk_snapshot_options options = {.uniform = true, .level = level};
        assert_ok(save("a.h5", mesh, options, "f", field, &error));
        /* The same bytes as from a uniform run that holds the resampled field. */
        const mk_mesh *plain;
        mk_field *uniform = load("mesh.h5", "f", &fine);
        assert_ok(mk_mesh_create(&fine, 1, NULL, NULL, 0, &plain, &error));
        assert_ok(save("b.h5", plain, (mk_snapshot_options){0}, "f", uniform, &error));
        const contents expected = read_whole("b.h5");
        assert_holds("a.h5", expected);
        free(expected.bytes);
        assert_refused(save("b.h5", plain, (mk_snapshot_options){0}, "f", field, &error),
                       MK_INVALID, "not on the snapshot's grid");
        mk_mesh_release(plain);
        mk_field_destroy(uniform);
    }
    assert_refused(
        save("a.h5", mesh, (mk_snapshot_options){.uniform = true, .level = 3}, "f", field, &error),
        MK_INVALID, "level is 3, but must be from 0 to 2");
    mk_field_destroy(field);
}

static double pole(double x, double y, double z) {
    return 1 / (fabs(x - 1.03125) + fabs(y - 0.4296875) + z);
}

static void other_fields_are_carried_or_refused(void **state) {
    (void)state;
    mk_error error;
    const mk_grid grid = box_grid(2, 16, 16, 1);
    const mk_snapshot_options usual = {0};
    mk_field *field = field_on(nested_mesh(grid, 0), pole);
    const mk_mesh *mesh = mk_field_mesh(field);
    mk_field *finer = field_of(mk_grid_refined(&grid, 2), slope);
    assert_ok(save("a.h5", mesh, usual, "f", finer, &error));
    assert_near(consume_error(load("a.h5", "f", NULL), slope), 0, 1e-14);
    assert_refused(save("b.h5", mesh, usual, "f", field, &error), MK_IO, "\"f\" is inf at (1.");
    assert_refused(save("b.h5", mesh, usual, "time", finer, &error), MK_INVALID, "already holds");
    assert_refused(save("b.h5", mesh, usual, "x", field, &error), MK_INVALID, "coordinates");
    assert_int_equal(files_here(false), 1);
    mk_field_fill_centers(field, 0);
    assert_ok(save("b.h5", mesh, usual, "x", field, &error));
    mk_field_destroy(finer);
    mk_field_destroy(field);
}

static void version_2_snapshots_stay_readable(void **state) {
    (void)state;
    mk_field *read = load(FIXTURE("snapshot_v2.h5"), "slope", NULL);
    const mk_mesh *mesh = nested_mesh(box_grid(2, 16, 16, 1), 0);
    assert_true(mk_mesh_equal(mk_field_mesh(read), mesh));
    assert_near(consume_error(read, slope), 0, 0);
    mk_mesh_release(mesh);
}

int main(int count, char **arguments) {
    (void)arguments;
    const struct CMUnitTest tests[] = {
        test_in_folder(fields_come_back_on_their_mesh),
        test_in_folder(a_level_is_written_as_a_uniform_snapshot),
        test_in_folder(other_fields_are_carried_or_refused),
        cmocka_unit_test(version_2_snapshots_stay_readable),
    };
    const int failures = join_ranks(count) ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
    mk_parallel_stop();
    return failures;
}
