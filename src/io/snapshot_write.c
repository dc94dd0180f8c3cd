/* Writes snapshots in the layout that h5py, xarray and ParaView all open. */
#include "field/loops.h"
#include "io/h5_attribute.h"
#include "io/h5_dataset.h"
#include "io/header.h"
#include "io/utf8.h"

#include <float.h>
#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 200 };

static const char *const AXIS_NAMES[] = {"x", "y", "z"};

struct mk_snapshot_writer {
    mk_h5_file file;
    mk_grid grid;
    mk_snapshot_options options;
};

/* '/' would make a group in HDF5, and XDMF's readers split references at ':' and '|'. */
static const char *fault_in_name(const char *name) {
    const size_t length = strlen(name);
    if (length == 0 || strcmp(name, ".") == 0)
        return "it is empty, or a lone dot";
    if (length > LONGEST_NAME)
        return "it is longer than 200 bytes";
    if (!mk_utf8_valid(name))
        return "it is not UTF-8 text";
    if (strpbrk(name, "/:|"))
        return "it holds '/', ':' or '|'";
    if (name[0] == ' ' || name[length - 1] == ' ')
        return "it starts or ends with a space";
    for (const char *rest = name; *rest;) {
        const uint32_t code = mk_utf8_next(&rest);
        if (code < ' ' || code == 0x7F || code == 0xFFFE || code == 0xFFFF)
            return "it holds a control character";
    }
    return NULL;
}

mk_status mk_snapshot_check_name(const char *name, mk_error *error) {
    const char *fault = fault_in_name(name);
    return fault ? mk_fail(error, MK_INVALID, "\"%.220s\" cannot be a name in a snapshot: %s", name,
                           fault)
                 : MK_OK;
}

static mk_status write_scale(mk_h5_file *file, const mk_grid *grid, int axis, mk_error *error) {
    const char *name = AXIS_NAMES[axis];
    const size_t count = (size_t)grid->cells[axis];
    double *centers = malloc(count * sizeof *centers);
    mk_status status = mk_agree_on_memory(centers != NULL, "a snapshot's coordinates", error);
    if (status == MK_OK)
        status = mk_h5_reserve(file, count * sizeof *centers, error);
    if (status == MK_OK) {
        for (size_t i = 0; i < count; i++)
            centers[i] = mk_grid_center(grid, axis, (int)i);
        mk_h5_write_list(file, name, H5T_NATIVE_DOUBLE, false, count, centers);
        const hid_t scale = H5Dopen2(file->id, name, H5P_DEFAULT);
        mk_h5_expect(file, H5DSset_scale(scale, name) >= 0, name);
        H5Dclose(scale);
        status = mk_h5_verdict(file, error);
    }
    free(centers);
    return status;
}

mk_status mk_snapshot_begin(const char *path, const mk_file_header *header,
                            const mk_snapshot_options *options, mk_snapshot_writer **writer,
                            mk_error *error) {
    MK_H5_QUIETLY;
    *writer = NULL;
    mk_status status = mk_grid_check(&header->grid, error);
    if (status != MK_OK)
        return status;
    if (header->gas_count < 0 || header->gas_count > MK_MAX_GASES || !isfinite(header->time))
        return mk_fail(error, MK_INVALID, "a snapshot cannot have %d gases at time %g",
                       header->gas_count, header->time);
    mk_snapshot_writer *made = calloc(1, sizeof *made);
    status = mk_agree_on_memory(made != NULL, "a snapshot", error);
    if (status == MK_OK)
        status = mk_h5_create(&made->file, path, 0, error);
    if (status != MK_OK) {
        free(made);
        return status;
    }
    made->grid = header->grid;
    if (options)
        made->options = *options;
    status = mk_header_write(&made->file, "snapshot", MK_SNAPSHOT_FORMAT, header, error);
    for (int axis = 0; axis < header->grid.dimension && status == MK_OK; axis++)
        status = write_scale(&made->file, &header->grid, axis, error);
    if (status == MK_OK)
        *writer = made;
    else
        mk_snapshot_discard(made);
    return status;
}

/* The centre along `axis` of this rank's cell number `cell`. */
static double center_of(const mk_field *field, int64_t cell, int axis) {
    double center[3];
    mk_field_locate(field, cell, 1, &center, NULL);
    return center[axis];
}

static mk_status check_values(const mk_snapshot_writer *writer, const char *name,
                              const mk_field *field, mk_error *error) {
    const double limit = writer->options.single_precision ? FLT_MAX : DBL_MAX;
    const double *values = mk_field_values(field);
    const int64_t count = mk_block_count(mk_field_block(field));
    for (int64_t cell = 0; cell < count; cell++) {
        const double value = values[cell];
        if (!(fabs(value) <= limit))
            return mk_fail(error, MK_IO,
                           "cannot write %s: the field \"%s\" is %g at (%g, %g, %g), which is %s",
                           writer->file.draft.path, name, isnan(value) ? NAN : value,
                           center_of(field, cell, 0), center_of(field, cell, 1),
                           center_of(field, cell, 2),
                           isfinite(value) ? "beyond single precision" : "not finite");
    }
    return MK_OK;
}

/* A simulation's own field x is already in the file; any other of that name would be lost. */
static mk_status check_coordinate(const mk_field *field, int axis, mk_error *error) {
    const int64_t count = mk_block_count(mk_field_block(field));
    for (int64_t cell = 0; cell < count; cell++)
        if (mk_field_values(field)[cell] != center_of(field, cell, axis))
            return mk_fail(error, MK_INVALID, "the name \"%s\" belongs to a snapshot's coordinates",
                           AXIS_NAMES[axis]);
    return MK_OK;
}

static void attach_coordinates(mk_h5_file *file, const char *name, int dimension) {
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    for (int axis = 0; axis < 3 && axis < dimension; axis++) {
        const hid_t scale = H5Dopen2(file->id, AXIS_NAMES[axis], H5P_DEFAULT);
        mk_h5_expect(file, H5DSattach_scale(dataset, scale, (unsigned)(dimension - 1 - axis)) >= 0,
                     name);
        H5Dclose(scale);
    }
    mk_h5_put_text(file, dataset, "coordinates", "time");
    H5Dclose(dataset);
}

mk_status mk_snapshot_add(mk_snapshot_writer *writer, const char *name, const mk_field *field,
                          mk_error *error) {
    MK_H5_QUIETLY;
    mk_status status = mk_snapshot_check_name(name, error);
    if (status != MK_OK)
        return status;
    if (!mk_grid_equal(mk_field_grid(field), &writer->grid))
        return mk_fail(error, MK_INVALID, "the field \"%s\" is not on the snapshot's grid", name);
    for (int axis = 0; axis < 3; axis++)
        if (strcmp(name, AXIS_NAMES[axis]) == 0)
            return mk_parallel_agree(check_coordinate(field, axis, error), error);
    if (H5Lexists(writer->file.id, name, H5P_DEFAULT) > 0)
        return mk_fail(error, MK_INVALID, "the snapshot already holds something named \"%s\"",
                       name);
    status = mk_parallel_agree(check_values(writer, name, field, error), error);
    if (status == MK_OK)
        status = mk_h5_write_field(&writer->file, name, field, writer->options, error);
    if (status != MK_OK)
        return status;
    attach_coordinates(&writer->file, name, writer->grid.dimension);
    return mk_h5_verdict(&writer->file, error);
}

mk_status mk_snapshot_finish(mk_snapshot_writer *writer, mk_error *error) {
    MK_H5_QUIETLY;
    mk_status status = mk_h5_complete(&writer->file, false, error);
    if (status == MK_OK)
        status = mk_h5_commit(&writer->file, false, error);
    mk_snapshot_discard(writer);
    return status;
}

void mk_snapshot_discard(mk_snapshot_writer *writer) {
    if (!writer)
        return;
    MK_H5_QUIETLY;
    mk_h5_close(&writer->file);
    free(writer);
}
