/* Snapshots and their index. */
#include "io_support.h"

#include <hdf5.h>
#include <sys/stat.h>

static mk_file_header header_for(mk_grid grid, double time) {
    return (mk_file_header){.grid = grid,
                            .time = time,
                            .step = INT64_C(1) << 40,
                            .gas_count = 2,
                            .gases = {{"air", .gamma = 1.4}, {"SF₆", .gamma = 1.09, .mu = 2e-5}},
                            .scheme = "tied"};
}

/* A snapshot with the fields "rough" and `name`, which is a slope. */
static mk_status save(const char *path, const mk_file_header *header, mk_snapshot_options options,
                      const char *name, mk_error *error) {
    mk_snapshot_writer *writer;
    mk_status status = mk_snapshot_begin(path, header, &options, &writer, error);
    for (int i = 0; i < 2 && status == MK_OK; i++) {
        mk_field *field = field_of(header->grid, i == 0 ? rough : slope);
        status = mk_snapshot_add(writer, i == 0 ? "rough" : name, field, error);
        mk_field_destroy(field);
    }
    if (status == MK_OK)
        return mk_snapshot_finish(writer, error);
    mk_snapshot_discard(writer);
    return status;
}

static const mk_snapshot_options PLAIN = {0};

static double rough_in_single(double x, double y, double z) {
    return (float)rough(x, y, z);
}

static void fields_come_back_in_every_dimension_and_form(void **state) {
    (void)state;
    const mk_grid grids[] = {box_grid(1, 37, 1, 1), box_grid(1, 2, 1, 1), box_grid(2, 300, 19, 1),
                             box_grid(3, 13, 35, 11)};
    mk_error error;
    for (int i = 0; i < 16; i++) {
        const mk_file_header header = header_for(grids[i / 4], 0.1);
        const mk_snapshot_options options = {.single_precision = i & 1, .compress = i & 2};
        mk_snapshot *snapshot;
        mk_field *field;
        assert_ok(save("a.h5", &header, options, "p", &error));
        assert_ok(mk_snapshot_open("a.h5", &snapshot, &error));
        assert_true(mk_grid_equal(&mk_snapshot_header(snapshot)->grid, &header.grid));
        assert_string_equal(mk_snapshot_field_name(snapshot, 0), "p");
        assert_string_equal(mk_snapshot_field_name(snapshot, 1), "rough");
        assert_null(mk_snapshot_field_name(snapshot, 2));
        assert_ok(mk_snapshot_field(snapshot, "rough", NULL, &field, &error));
        consume_expecting(field, options.single_precision ? rough_in_single : rough, 0);
        assert_refused(mk_snapshot_field(snapshot, "rho", NULL, &field, &error), MK_INVALID,
                       "no field \"rho\"; it holds p, rough");
        mk_snapshot_close(snapshot);
    }
    assert_int_equal(files_here(false), 1);
}

static void the_header_comes_back_with_a_long_script(void **state) {
    (void)state;
    mk_error error;
    char *script = calloc(300000, 1);
    assert_non_null(script);
    memset(script, '-', 299999);
    mk_file_header header = header_for(box_grid(2, 12, 10, 1), 0.1 + 0.2);
    header.grid.geometry = MK_AXISYMMETRIC;
    header.grid.periodic[0] = true;
    header.script = script;
    header.parameters = "caf\xE9";
    assert_ok(save("a.h5", &header, PLAIN, "p", &error));
    mk_snapshot *snapshot;
    assert_ok(mk_snapshot_open("a.h5", &snapshot, &error));
    const mk_file_header *read = mk_snapshot_header(snapshot);
    assert_true(read->time == header.time && read->step == header.step && read->gas_count == 2);
    assert_true(mk_grid_equal(&read->grid, &header.grid));
    assert_true(read->grid.periodic[0] && !read->grid.periodic[1]);
    assert_true(read->gases[1].gamma == 1.09 && read->gases[1].mu == 2e-5);
    assert_string_equal(read->gases[1].name, "SF₆");
    assert_string_equal(read->script, script);
    assert_string_equal(read->parameters, "café");
    mk_snapshot_close(snapshot);
    free(script);
}

static void a_snapshot_reads_onto_another_grid_as_its_field_would(void **state) {
    (void)state;
    mk_error error;
    mk_file_header header = header_for(box_grid(3, 24, 18, 12), 0);
    header.grid.periodic[0] = header.grid.periodic[2] = true;
    const mk_grid other = {.dimension = 3, .cells = {17, 11, 30}, {2, -0.2, 1.5}, {4, 1, 2.6}};
    mk_field *own = field_of(header.grid, rough), *expected, *read;
    mk_snapshot *snapshot;
    assert_ok(save("a.h5", &header, PLAIN, "p", &error));
    assert_ok(mk_snapshot_open("a.h5", &snapshot, &error));
    assert_ok(mk_snapshot_field(snapshot, "rough", &other, &read, &error));
    assert_ok(mk_field_resample(own, &other, &expected, &error));
    assert_memory_equal(mk_field_values(read), mk_field_values(expected),
                        (size_t)mk_block_count(mk_field_block(read)) * sizeof(double));
    mk_snapshot_close(snapshot);
    mk_field_destroy(own);
    mk_field_destroy(expected);
    mk_field_destroy(read);
}

static void bad_values_and_names_are_refused(void **state) {
    (void)state;
    mk_error error;
    const mk_file_header header = header_for(box_grid(2, 16, 10, 1), 0);
    mk_field *field = field_of(header.grid, slope), *x;
    mk_snapshot_writer *writer;
    assert_ok(mk_snapshot_begin("a.h5", &header, &(mk_snapshot_options){.single_precision = true},
                                &writer, &error));
    const char *names[] = {"", ".", "a/b", "a:b", " a", "a\n", "\xFF", "time", "x", "z"};
    for (int i = 0; i < 10; i++)
        assert_refused(mk_snapshot_add(writer, names[i], field, &error), MK_INVALID, names[i]);
    assert_ok(mk_field_coordinate(&header.grid, 0, &x, &error));
    assert_ok(mk_snapshot_add(writer, "x", x, &error));
    assert_ok(mk_snapshot_add(writer, "p", field, &error));
    assert_refused(mk_snapshot_add(writer, "p", field, &error), MK_INVALID, "already holds");
    spoil(field, NAN);
    assert_refused(mk_snapshot_add(writer, "q", field, &error), MK_IO,
                   "\"q\" is nan at (2.875, 0.95, 0)");
    spoil(field, 1e39);
    assert_refused(mk_snapshot_add(writer, "q", field, &error), MK_IO, "beyond single precision");
    mk_snapshot_discard(writer);
    assert_int_equal(files_here(false), 0);
    mk_field_destroy(field);
    mk_field_destroy(x);
}

static void a_full_disk_leaves_the_old_file_and_nothing_open(void **state) {
    (void)state;
    mk_error error;
    const mk_file_header header = header_for(box_grid(2, 128, 96, 1), 0);
    for (int compress = 0; compress < 2; compress++) {
        const mk_snapshot_options options = {.compress = compress};
        assert_ok(save("a.h5", &header, options, "p", &error));
        const contents old = read_whole("a.h5");
        for (size_t part = 0; part <= 8; part++) {
            limit_files((old.size - 1) * part / 8);
            const mk_status status = save("a.h5", &header, options, "q", &error);
            limit_files(RLIM_INFINITY);
            assert_refused(status, MK_IO, "cannot write a.h5: File too large");
            assert_int_equal(files_here(false), 1);
            assert_holds("a.h5", old);
            assert_int_equal(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE), 0);
        }
        free(old.bytes);
    }
}

static void paths_that_cannot_be_used_are_named(void **state) {
    (void)state;
    mk_error error;
    const mk_file_header header = header_for(box_grid(1, 30, 1, 1), 0);
    mk_snapshot *snapshot;
    assert_refused(save("none/a.h5", &header, PLAIN, "p", &error), MK_IO, "none/a.h5: No such");
    mkdir("locked", 0555);
    if (geteuid() != 0) /* root may write anywhere */
        assert_refused(save("locked/a.h5", &header, PLAIN, "p", &error), MK_IO, "denied");
    assert_refused(save("locked", &header, PLAIN, "p", &error), MK_IO, "locked: Is a directory");
    assert_int_equal(files_here(false), 1);
    assert_refused(mk_snapshot_open("locked", &snapshot, &error), MK_IO, "it is a folder");
    assert_refused(mk_snapshot_open("b.h5", &snapshot, &error), MK_IO, "b.h5: No such");

    char awkward[251] = "é & b: ";
    memset(awkward + strlen(awkward), 'c', 238);
    if (save(awkward, &header, PLAIN, "p", &error) != MK_OK)
        assert_true(mk_parallel_size() > 1 && strstr(error.message, "at most 230 bytes"));
    awkward[230] = '\0';
    assert_ok(save(awkward, &header, PLAIN, "p", &error));
    const contents whole = read_whole(awkward);
    write_whole("b.h5", whole.bytes, whole.size - 1);
    assert_refused(mk_snapshot_open("b.h5", &snapshot, &error), MK_IO, "not a whole HDF5 file");
    free(whole.bytes);
}

static void save_numbered(int number, double time) {
    mk_error error;
    char path[32];
    snprintf(path, sizeof path, "fields_%04d.h5", number);
    const mk_file_header header = header_for(box_grid(2, 16, 10, 1), time);
    assert_ok(save(path, &header, PLAIN, "=a<b & \"c\"", &error));
    assert_ok(mk_snapshot_index("./fields", number + 1, &error));
}

static void the_index_follows_a_restart_and_mends_itself(void **state) {
    (void)state;
    mk_error error;
    for (int number = 0; number < 4; number++)
        save_numbered(number, 0.25 * number);
    save_numbered(2, 0.375);
    const contents index = read_whole("fields.xmf");
    assert_non_null(strstr(index.bytes, "<Time Value=\"0.25\"/>"));
    assert_non_null(strstr(index.bytes, "<Time Value=\"0.375\"/>"));
    assert_non_null(strstr(index.bytes, ">fields_0002.h5:/=a&#60;b &#38; &#34;c&#34;<"));
    assert_null(strstr(index.bytes, "<Time Value=\"0.5\"/>"));
    assert_null(strstr(index.bytes, "fields_0003"));

    write_whole("fields.xmf", index.bytes, index.size / 2);
    assert_ok(mk_snapshot_index("fields", 3, &error));
    assert_holds("fields.xmf", index);
    free(index.bytes);

    wait_for_ranks();
    remove("fields_0001.h5");
    wait_for_ranks();
    assert_ok(mk_snapshot_index("fields", 3, &error));
    const contents thinned = read_whole("fields.xmf");
    assert_true(strstr(thinned.bytes, "fields_0000") && !strstr(thinned.bytes, "fields_0001"));
    free(thinned.bytes);
}

int main(int count, char **arguments) {
    (void)arguments;
    const struct CMUnitTest tests[] = {
        test_in_folder(fields_come_back_in_every_dimension_and_form),
        test_in_folder(the_header_comes_back_with_a_long_script),
        test_in_folder(a_snapshot_reads_onto_another_grid_as_its_field_would),
        test_in_folder(bad_values_and_names_are_refused),
        test_in_folder(a_full_disk_leaves_the_old_file_and_nothing_open),
        test_in_folder(paths_that_cannot_be_used_are_named),
        test_in_folder(the_index_follows_a_restart_and_mends_itself),
    };
    const int failures = join_ranks(count) ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
    mk_parallel_stop();
    return failures;
}
