/* Whole runs of the `emberfed` program, and what they leave behind. */
#ifndef TESTS_FEDERATION_RUNS_H
#define TESTS_FEDERATION_RUNS_H

#include <jansson.h>

#include "tests/support/support.h"

/* A path for results, in a new folder. */
const char *run_folder(void);

/* Writes a scenario: a grass fire on a plain grid of 40 x 40 cells of 30 m, plus `more`. */
const char *run_scenario(const char *more);

/* These read summary.json. */
double run_number(const char *folder, const char *key);
const char *run_text(const char *folder, const char *key);

/* Every result file and the summary are the same, but for the processes and rounds. */
void assert_same_files(const char *first, const char *second);

/* And so is the trace. */
void assert_same_results(const char *first, const char *second);

/* Waits until a file that another process is writing holds `text`, and returns what it holds. */
const char *run_await_text(const char *path, const char *text);

/* Waits until the trace of the run in `folder` holds `text`. */
void run_await_trace(const char *folder, const char *text);

/* Waits until the journal in `folder` has this many bytes, or the run has ended. */
void run_await_journal(const char *folder, size_t size);

/* Waits until `emberfed status --json` holds `text`, and returns it. */
const char *run_await_status(const char *folder, const char *text);

/* The endpoint that a run or a coordinator says it listens on. */
const char *run_endpoint(test_process run);

/* The process in which a launcher started the named federate; 0 if there is none. */
pid_t run_child(test_process launcher, const char *name);

/* kill(), which must find that one process. */
void run_signal(pid_t pid, int number);

#endif
