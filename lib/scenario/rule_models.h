/* The settings of rule-driven models, their generators and their observers. */
#ifndef SCENARIO_RULE_MODELS_H
#define SCENARIO_RULE_MODELS_H

#include "lib/scenario/schema.h"

extern const ef_setting ef_automaton_settings[];
extern const ef_setting ef_generator_settings[];
extern const ef_setting ef_observer_settings[];

/* Checks a federate's sound settings as a whole, and adds its ports to them: `inputs` and
 * `outputs` each map a port's name to its payload's. */
typedef void ef_kind_check(ef_loader *loader, json_t *settings, const char *path);

ef_kind_check ef_check_automaton;
ef_kind_check ef_check_generator;
ef_kind_check ef_check_observer;

/* A port's payload, from such settings. NULL if they have no ports or, with a fault, not this one.
 */
const char *ef_port_payload(ef_loader *loader, const json_t *settings, const char *side,
                            ef_address address, const char *path);

#endif
