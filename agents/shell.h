/* The federate of one entry of `agents`: several agents, each addressed as a part by its index. */
#ifndef AGENTS_SHELL_H
#define AGENTS_SHELL_H

#include "emberfed/kind.h"

/* A port of an agent and of its federate. */
typedef struct {
    ef_port port;
    const char *served_by; /* the agent's atomic model, if it has several */
    bool input;
    bool keeps_part; /* its messages name a cell, and not the agent */
} shell_port;

typedef struct {
    const shell_port *ports;
    size_t port_count;
    ef_model *(*agent_new)(const char *name, int index, const void *settings, ef_error *error);
} shell_type;

/* A count that is out of range is bad input. */
ef_model *shell_new(const shell_type *type, const char *name, json_int_t count,
                    const void *settings, ef_error *error);

/* An agent of two atomic models, which it takes: `fighting` gives `moving` its `course`, and gets
 * its `fix`. */
ef_model *shell_pair_new(const shell_type *type, const char *name, ef_model *moving,
                         ef_model *fighting, ef_error *error);

#endif
