/* The federates and couplings that a scenario comes to. */
#ifndef SCENARIO_FEDERATION_H
#define SCENARIO_FEDERATION_H

#include "lib/scenario/schema.h"

/* Reads a name that a federate can have. */
ef_reader ef_read_name;

/* Takes a name for the setting at `path`. False, with a fault, if it is taken. */
bool ef_take_name(ef_loader *loader, const char *name, const char *path);

/* Adds a federate, and takes over `settings`. */
void ef_plan_add_federate(ef_loader *loader, const char *name, const char *kind, json_t *settings,
                          bool executive);

/* A federate's settings, which may still be changed; NULL if there is none of that name. */
json_t *ef_federate_settings(const ef_loader *loader, const char *name);

/* Adds a coupling that the setting at `path` gave rise to. Its texts are copied. */
void ef_plan_add_coupling(ef_loader *loader, ef_address from, ef_address to, const char *path);

static inline ef_address ef_whole_port(const char *model, const char *port) {
    return (ef_address){model, port, EF_WHOLE};
}

/* Puts the federates and couplings in the plan, and describes them. */
void ef_finish_federation(ef_loader *loader, ef_plan *plan);

#endif
