/* What a launcher, such as mpirun or srun, tells a process through its environment. */
#ifndef MESHKOV_BASE_LAUNCH_H
#define MESHKOV_BASE_LAUNCH_H

#include "meshkov/status.h"

#include <stdbool.h>

typedef struct {
    int tasks;            /* 0 if the launcher does not say */
    int rank;             /* -1 if it does not say */
    const char *variable; /* gave the tasks, or else the rank; NULL if there is no launcher */
} mk_launch;

/* The names of the variables that are read, each list ended by NULL. */
extern const char *const mk_launch_size_variables[], *const mk_launch_rank_variables[];

mk_launch mk_launch_read(void);
/* Fails if the launcher started tasks that are not among this process's `ranks`. */
mk_status mk_launch_check(mk_launch launch, int ranks, mk_error *error);

#endif
