/* Rule files, and the `fis` federate that serves them. */
#ifndef SCENARIO_RULES_H
#define SCENARIO_RULES_H

#include "lib/scenario/schema.h"

/* What an asker can tell the rules, and what it needs of them. */
typedef struct {
    const char *asker;
    const char *const *inputs; /* ended by NULL */
    const char *output;
} ef_rules_contract;

/* Checks a rule file and has `fis` serve it, adding that federate if need be. Returns the name
 * that the rules go by there. With a NULL contract, any inputs and outputs will do. */
const char *ef_serve_rules(ef_loader *loader, const char *file, const ef_rules_contract *contract,
                           const char *path);

/* Couples the ports `ask` and `answer` of a part of a federate to a new slot of `fis`. */
void ef_couple_to_rules(ef_loader *loader, const char *federate, ef_part part, const char *path);

/* Reads a rule file's path as its text, which must parse. */
ef_reader ef_read_rule_file;

/* The settings of a `fis` or `devfis` federate that a scenario lists itself. */
extern const ef_setting ef_fis_settings[];
extern const ef_setting ef_devfis_settings[];

#endif
