/* Messages between pairs of ranks. */
#ifndef MESHKOV_BASE_EXCHANGE_H
#define MESHKOV_BASE_EXCHANGE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int peer; /* another rank */
    bool sends;
    double *values;
    size_t count;
} mk_message;

/* Called while messages are under way, until it returns false for "no more work". */
typedef struct {
    bool (*work)(void *user);
    void *user;
} mk_other_work;

/* Sends and receives all the messages. Those between two ranks are matched in their order.
   `meanwhile` may be NULL. */
void mk_exchange(const mk_message *messages, int count, const mk_other_work *meanwhile);

#endif
