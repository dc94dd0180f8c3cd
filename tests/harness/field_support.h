/* Shared by the tests of fields and files, which hold on any number of ranks. */
#ifndef MESHKOV_TESTS_FIELD_SUPPORT_H
#define MESHKOV_TESTS_FIELD_SUPPORT_H

#include "meshkov/meshkov.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* The first two need an `mk_error error` in scope. */
#define assert_ok(call) check_outcome((call), MK_OK, "", &error, __FILE__, __LINE__)
#define assert_refused(call, status, part)                                                         \
    check_outcome((call), status, part, &error, __FILE__, __LINE__)
#define assert_near(got, want, tolerance) check_near(got, want, tolerance, __FILE__, __LINE__)

static inline void check_outcome(mk_status got, mk_status want, const char *part,
                                 const mk_error *error, const char *file, int line) {
    if (got == want && (got == MK_OK || strstr(error->message, part)))
        return;
    print_error("status %d \"%s\" in place of %d \"%s\"\n", got, got ? error->message : "", want,
                part);
    _fail(file, line);
    abort();
}

static inline void check_near(double got, double want, double tolerance, const char *file,
                              int line) {
    if (got == want || fabs(got - want) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", got, tolerance, want);
    _fail(file, line);
}

typedef double (*formula)(double x, double y, double z);

static inline mk_field *field_of(mk_grid grid, formula value) {
    mk_error error;
    mk_field *field;
    assert_ok(mk_field_create(&grid, &field, &error));
    const mk_block *block = mk_field_block(field);
    double *out = mk_field_data(field);
    for (int k = 0; k < block->cells[2]; k++)
        for (int j = 0; j < block->cells[1]; j++)
            for (int i = 0; i < block->cells[0]; i++)
                *out++ = value(mk_grid_center(&grid, 0, block->offset[0] + i),
                               mk_grid_center(&grid, 1, block->offset[1] + j),
                               mk_grid_center(&grid, 2, block->offset[2] + k));
    return field;
}

/* Compares a field with a formula in every cell, and destroys it. */
static inline void consume_expecting(mk_field *field, formula value, double tolerance) {
    mk_field *expected = field_of(*mk_field_grid(field), value);
    for (int64_t i = 0; i < mk_block_count(mk_field_block(field)); i++)
        assert_near(mk_field_values(field)[i], mk_field_values(expected)[i], tolerance);
    mk_field_destroy(expected);
    mk_field_destroy(field);
}

/* Puts `value` in the last cell of the last rank. */
static inline void spoil(mk_field *field, double value) {
    if (mk_parallel_rank() == mk_parallel_size() - 1)
        mk_field_data(field)[mk_block_count(mk_field_block(field)) - 1] = value;
}

static inline double slope(double x, double y, double z) {
    return 1 + 2 * x - 3 * y + 5 * z;
}

/* Values of both signs and of sizes from 1e-6 to 1e6, with no pattern. */
static inline double rough(double x, double y, double z) {
    const double phase = 12345.678 * x + 9876.543 * y + 4567.891 * z;
    return sin(phase) * exp(14 * cos(1.7 * phase));
}

static inline mk_grid box_grid(int dimension, int nx, int ny, int nz) {
    return (mk_grid){
        .dimension = dimension, .cells = {nx, ny, nz}, .lo = {-1, 0, 2}, .hi = {3, 1, 4}};
}

/* tests/mpi starts these programs through mpirun, with an argument. */
static inline bool join_ranks(int argument_count) {
    return argument_count < 2 || mk_parallel_start(NULL) == MK_OK;
}

#endif
