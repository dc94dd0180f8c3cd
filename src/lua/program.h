/* The program's way into Lua, where the command line is interpreted. */
#ifndef MESHKOV_LUA_PROGRAM_H
#define MESHKOV_LUA_PROGRAM_H

typedef struct {
    int argument_count;
    char **arguments;
    /* A line from the user, without its end, for the caller to free; NULL at the end of input. */
    char *(*read_line)(const char *prompt);
} mk_program;

/* Returns the exit status. */
int mk_program_run(const mk_program *program);

#endif
