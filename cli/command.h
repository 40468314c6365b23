/* The commands of `emberfed`. Each takes the arguments from its own name on, and returns the exit
 * status. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <stddef.h>

#include "emberfed/error.h"
#include "emberfed/memory.h"

int command_behave(int argc, char **argv);
int command_check(int argc, char **argv);
int command_compose(int argc, char **argv);
int command_conform(int argc, char **argv);
int command_coordinator(int argc, char **argv);
int command_fis(int argc, char **argv);
int command_ensemble(int argc, char **argv);
int command_init(int argc, char **argv);
int command_keygen(int argc, char **argv);
int command_node(int argc, char **argv);
int command_resume(int argc, char **argv);
int command_run(int argc, char **argv);
int command_status(int argc, char **argv);
int command_trace(int argc, char **argv);

enum {
    MOST_OPTIONS = 32
};

typedef EF_LIST(const char *) text_list;

/* An option sets one of `flag`, `value` and `values`. With the first two, it takes a value only
 * after "=". */
typedef struct {
    const char *name;        /* without its dashes */
    const char *placeholder; /* for its value, in the help */
    const char *help;
    bool *flag;
    const char **value;
    text_list *values; /* for one that may be repeated; the caller frees the items */
} command_option;

typedef struct {
    const char *name;     /* such as "run" */
    const char *operands; /* such as "SCENARIO" */
    size_t operand_count;
    const char *about;
    const command_option *options;
    size_t option_count;
} command_usage;

/* Reads the options, and fills `operands`. False if the command should return `*status` at once,
 * because its help or an error has been printed. */
bool command_parse(const command_usage *usage, int argc, char **argv, const char **operands,
                   int *status);

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *about;
} command_entry;

typedef struct {
    const char *name; /* such as "emberfed fis" */
    const char *about;
    const char *footer;
    const command_entry *entries;
    size_t entry_count;
} command_menu;

/* Runs the entry that argv[1] names, or prints the menu's help. Returns the exit status. */
int command_choose(const command_menu *menu, int argc, char **argv);

/* Prints each line of the error's message, and returns its status. */
int command_fail(const ef_error *error);

/* Prints each line to standard error. */
void command_note(const char *lines);

/* Prints each line as a warning. */
void command_warn(const char *lines);

/* Returns the status for a command whose result went to standard output. */
int command_finish_output(void);

#endif
