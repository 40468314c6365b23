/* The federates that tune a running system. Their ports and settings are in docs/tuning.md. */
#ifndef FIS_SERVICE_TUNING_KINDS_H
#define FIS_SERVICE_TUNING_KINDS_H

#include "emberfed/fis.h"
#include "emberfed/kind.h"

extern const ef_kind switch_kind;
extern const ef_kind optimiser_kind;
extern const ef_kind observations_kind;

/* Reads the setting `rules`, which holds one rule file, and gives its name, which lasts as long as
 * the settings. */
ef_fis *tuning_rules(json_t *settings, const char **name, ef_error *error);

/* Adds an object to the run's summary, and frees it. NULL fails the model for want of memory. */
void tuning_report(ef_context *context, json_t *report);

/* JSON's null, if the value is not finite. */
json_t *tuning_number(double value);

#endif
