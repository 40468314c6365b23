/* The federate that keeps what happens in a run, and writes the results of docs/results.md. */
#ifndef NODES_RECORDER_RECORDER_H
#define NODES_RECORDER_RECORDER_H

#include "emberfed/kind.h"

extern const ef_kind recorder_kind;

#endif
