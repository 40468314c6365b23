/* DEVFIS: one rule file's inference as a coupled model of its stages. */
#ifndef FIS_SERVICE_DEVFIS_DEVFIS_H
#define FIS_SERVICE_DEVFIS_DEVFIS_H

#include "emberfed/kind.h"

/* Its ports and settings are in docs/federates.md. */
extern const ef_kind devfis_kind;

/* The same model, to be a part of a larger one. Requests and parameters must name `rules`. */
ef_model *devfis_new(const char *name, const char *rules, const char *fcl, ef_error *error);

#endif
