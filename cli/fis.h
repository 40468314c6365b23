/* The subcommands of `emberfed fis`. Each takes the arguments from its own name on, and returns the
 * exit status. */
#ifndef CLI_FIS_H
#define CLI_FIS_H

#include "emberfed/fis.h"

int command_fis_eval(int argc, char **argv);
int command_fis_plot(int argc, char **argv);
int command_fis_tune(int argc, char **argv);

/* Reads a rule file's block of this name, or its first if NULL, and prints its warnings. */
ef_fis *fis_open(const char *path, const char *block, ef_error *error);

/* What follows the last slash. */
const char *fis_base_name(const char *path);

/* Fails, before any long work, where fis_write_file() would refuse the path. */
bool fis_check_destination(const char *path, bool force, ef_error *error);

/* Writes a file whole. One that exists is replaced only with `force`. */
bool fis_write_file(const char *path, const char *text, bool force, ef_error *error);

#endif
