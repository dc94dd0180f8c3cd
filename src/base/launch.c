#include "base/launch.h"

#include "meshkov/parallel.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Slurm's come last, since an mpirun inside a job starts its daemons by srun and the ranks inherit
   their count. SLURM_NTASKS is not among them: a batch script has it too, without srun. */
const char *const mk_launch_size_variables[] = {
    "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS", NULL};
const char *const mk_launch_rank_variables[] = {
    "OMPI_COMM_WORLD_RANK", "PMI_RANK",    "PMI_ID",       "PMIX_RANK", "MV2_COMM_WORLD_RANK",
    "PALS_RANKID",          "ALPS_APP_PE", "SLURM_PROCID", NULL};

/* Returns the first of the variables that holds a whole number, or NULL. */
static const char *first_number(const char *const *names, int *number) {
    for (; *names; names++) {
        const char *text = getenv(*names);
        char *end = NULL;
        const long value = text ? strtol(text, &end, 10) : -1;
        if (value >= 0 && value < INT_MAX && end != text && *end == '\0') {
            *number = (int)value;
            return *names;
        }
    }
    return NULL;
}

mk_launch mk_launch_read(void) {
    mk_launch launch = {.rank = -1};
    const char *rank_variable = first_number(mk_launch_rank_variables, &launch.rank);
    launch.variable = first_number(mk_launch_size_variables, &launch.tasks);
    /* A batch script has SLURM_PROCID too. */
    if (!launch.variable && rank_variable && strcmp(rank_variable, "SLURM_PROCID") != 0)
        launch.variable = rank_variable;
    return launch;
}

mk_status mk_launch_check(mk_launch launch, int ranks, mk_error *error) {
    /* More ranks than tasks are no fault: MPI has then found a launcher inside the one we see. */
    const int tasks = launch.tasks > 0 ? launch.tasks : launch.rank + 1;
    if (!launch.variable || tasks <= ranks)
        return MK_OK;
    char started[96];
    snprintf(started, sizeof started, "%s%d tasks (%s=%d)", launch.tasks > 0 ? "" : "at least ",
             tasks, launch.variable, launch.tasks > 0 ? launch.tasks : launch.rank);
    const char *size_variable = launch.tasks > 0 ? launch.variable : "PMI_SIZE";
    if (!mk_parallel_available())
        return mk_fail(error, MK_INVALID,
                       "this build has no MPI, but was started as %s, which would all run the "
                       "whole case; start one task, or build with -DMESHKOV_MPI=ON. If this "
                       "process is meant to run alone, set %s=1 for it.",
                       started, size_variable);
    return mk_fail(error, MK_INVALID,
                   "the launcher started %s, but MPI has joined only %d, so the whole case would "
                   "run several times. Use the mpirun of the MPI that this build was made with, or "
                   "give srun that MPI's --mpi=pmix or --mpi=pmi2 (see `srun --mpi=list`). If this "
                   "process is meant to run alone, set %s=1 for it.",
                   started, ranks, size_variable);
}
