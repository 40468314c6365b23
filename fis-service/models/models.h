/* A model whose functions are rule files, a generator of its events, and an observer of its steps.
 * Their ports and settings are in docs/rule-models.md. */
#ifndef FIS_SERVICE_MODELS_MODELS_H
#define FIS_SERVICE_MODELS_MODELS_H

#include "emberfed/kind.h"

#define SIGNAL_TYPE "emberfed.Signal"
#define STEPS_TYPE "emberfed.RuleSteps"

extern const ef_kind automaton_kind;
extern const ef_kind generator_kind;
extern const ef_kind observer_kind;

#endif
