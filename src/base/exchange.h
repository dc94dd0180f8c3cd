/* Messages between the neighbouring ranks along one axis. */
#ifndef MESHKOV_BASE_EXCHANGE_H
#define MESHKOV_BASE_EXCHANGE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int neighbor[2]; /* the low and high ranks, or -1 */
    const void *send[2];
    void *receive[2];
    size_t bytes; /* of each message */
    /* Optional: called while messages are under way, until it returns false for "no more work". */
    bool (*work)(void *user);
    void *user;
} mk_exchange;

/* Sends send[side] to neighbor[side], and fills receive[side] from it. */
void mk_exchange_run(const mk_exchange *exchange);

#endif
