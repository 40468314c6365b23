/* The subcommands of `emberfed fis`. Each takes the arguments from its own name on, and returns the
 * exit status. */
#ifndef CLI_FIS_H
#define CLI_FIS_H

int command_fis_eval(int argc, char **argv);
int command_fis_tune(int argc, char **argv);

#endif
