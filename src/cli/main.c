/* The program. Its command line is interpreted by lua/meshkov/cli/init.lua. */
#include "lua/program.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef MESHKOV_LINE_EDITING
#include <editline/readline.h>
#endif

static char *read_plain_line(const char *prompt) {
    if (isatty(STDIN_FILENO))
        fputs(prompt, stderr);
    char *line = NULL;
    size_t capacity = 0;
    if (getline(&line, &capacity, stdin) < 0) {
        free(line);
        return NULL;
    }
    line[strcspn(line, "\r\n")] = '\0';
    return line;
}

static char *read_line(const char *prompt) {
#ifdef MESHKOV_LINE_EDITING
    if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)) {
        /* The editor needs the locale for accents; Lua's patterns must not depend on it. */
        setlocale(LC_CTYPE, "");
        char *line = readline(prompt);
        if (line && *line)
            add_history(line);
        setlocale(LC_CTYPE, "C");
        return line;
    }
#endif
    return read_plain_line(prompt);
}

int main(int argc, char **argv) {
    /* Whole lines reach a log even if the run is killed. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    const mk_program program = {.argument_count = argc, .arguments = argv, .read_line = read_line};
    return mk_program_run(&program);
}
