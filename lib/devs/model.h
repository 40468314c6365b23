/* The tree of models, as the kernel sees it. */
#ifndef LIB_DEVS_MODEL_H
#define LIB_DEVS_MODEL_H

#include "emberfed/simulator.h"
#include "lib/devs/fanout.h"

/* An atomic model's number in a simulator: by name, depth first. It orders ties and bags. */
typedef uint32_t ef_rank;
#define EF_NO_RANK UINT32_MAX

typedef struct {
    ef_port port; /* its text is owned */
    ef_model *owner;
    size_t index;
    bool is_output;
    ef_fanout links; /* to other ef_model_ports */
} ef_model_port;

typedef EF_LIST(ef_model_port *) ef_port_list;
typedef EF_LIST(ef_model *) ef_model_list;

typedef struct {
    size_t input;
    size_t output;
    double least_s;
} ef_model_delay;

struct ef_model {
    const ef_atomic_type *type; /* NULL for a coupled model */
    void *state;
    ef_rank rank;
    ef_port_list inputs;
    ef_port_list outputs;
    ef_model *parent;
    ef_model_list children; /* ordered by name */
    char *name;
    bool executive;
    EF_LIST(ef_model_delay) delays;
    double period_s; /* or 0 */
};

/* Calls `visit` on each atomic model in rank order, until one call returns false. */
bool ef_model_each_atomic(ef_model *self, bool (*visit)(ef_model *atomic, void *data), void *data);

/* Puts the model's path from the top, as "top/child", before the error's message. */
void ef_model_blame(const ef_model *self, ef_error *error);

bool ef_coupled_uncouple(ef_model *self, ef_address from, ef_address to, ef_error *error);

/* Takes a child out with its couplings, and hands it to the caller. */
ef_model *ef_coupled_detach(ef_model *self, const char *name, ef_error *error);

#endif
