/* A host program with MPI of its own, for embedding_test.lua: mpi_host SCENARIO. */
#include <meshkov/meshkov.h>

#include <mpi.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(condition) expect(condition, #condition)

static void expect(bool holds, const char *text) {
    if (holds)
        return;
    fprintf(stderr, "failed: %s\n", text);
    mk_parallel_abort(3);
}

static mk_status fill(void *user, const mk_points *points, mk_state *states, mk_error *error) {
    (void)user, (void)error;
    for (size_t i = 0; i < points->count; i++)
        states[i] = mk_pure_state(0, 1, 1, 0, 0, 1);
    return MK_OK;
}

/* Runs gas into a wall, saves it, and prints the ranks and the bits of the wall's pressure. */
static void solve(const char *snapshot) {
    mk_simulation_config config = mk_simulation_defaults();
    config.grid = (mk_grid){.dimension = 1, .cells = {32}, .hi = {1}};
    config.gas_count = 1;
    config.gases[0] = (mk_gas){.name = "air", .gamma = 1.4};
    config.initial = fill;
    config.boundary[0][0].condition.kind = config.boundary[0][1].condition.kind = MK_BOUNDARY_WALL;
    mk_simulation *simulation = NULL;
    mk_state cell = {0};
    EXPECT(mk_simulation_create(&config, &simulation, NULL) == MK_OK);
    EXPECT(mk_simulation_run(simulation, 0.3, NULL) == MK_OK);
    EXPECT(mk_simulation_cell(simulation, (int[3]){31}, &cell, NULL) == MK_OK);
    EXPECT(mk_snapshot_save(simulation, snapshot, NULL, NULL) == MK_OK);
    mk_simulation_destroy(simulation);
    if (mk_parallel_rank() == 0)
        printf("%d ranks: %a\n", mk_parallel_size(), cell.p);
}

static bool is_finalized(void) {
    int finalized = 0;
    MPI_Finalized(&finalized);
    return finalized;
}

static int let_the_library_start(void) {
    mk_error error;
    EXPECT(mk_parallel_start_on(0, NULL) == MK_INVALID);
    const mk_status status = mk_parallel_start(&error);
    if (status == MK_OK)
        solve("all.h5");
    else
        fprintf(stderr, "%s\n", error.message);
    mk_parallel_stop();
    EXPECT(is_finalized());
    EXPECT(mk_parallel_start(NULL) == MK_INVALID);
    return status != MK_OK;
}

/* A receive from anyone with any tag would catch a halo that travelled on the host's world. */
static void solve_beside_a_receive(int rank) {
    int received = -1;
    MPI_Request request;
    MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    solve("all.h5");
    MPI_Send(&rank, 1, MPI_INT, rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    EXPECT(received == rank);
}

/* Rank 0 solves alone and the others together; then all do. */
static void solve_in_groups(int rank) {
    MPI_Comm group;
    MPI_Comm_split(MPI_COMM_WORLD, rank > 0, rank, &group);
    EXPECT(mk_parallel_start_on(MPI_Comm_c2f(MPI_COMM_NULL), NULL) == MK_INVALID);
    EXPECT(mk_parallel_start_on(MPI_Comm_c2f(group), NULL) == MK_OK);
    EXPECT(mk_parallel_start_on(MPI_Comm_c2f(group), NULL) == MK_INVALID);
    MPI_Comm_free(&group);
    solve(rank > 0 ? "others.h5" : "first.h5");
    mk_parallel_stop();
    EXPECT(mk_parallel_size() == 1);
    EXPECT(mk_parallel_start(NULL) == MK_OK);
    solve("all.h5");
}

int main(int argc, char **argv) {
    const char *scenario = argc > 1 ? argv[1] : "";
    if (strcmp(scenario, "library_starts") == 0)
        return let_the_library_start();
    int provided = 0, rank = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (strcmp(scenario, "groups") == 0) {
        solve_in_groups(rank);
    } else {
        if (strcmp(scenario, "never_starts") != 0)
            EXPECT(mk_parallel_start(NULL) == MK_OK);
        solve_beside_a_receive(rank);
    }
    mk_parallel_stop();
    EXPECT(!is_finalized());
    MPI_Barrier(MPI_COMM_WORLD);
    if (strcmp(scenario, "never_finalizes") != 0)
        MPI_Finalize();
    return 0;
}
