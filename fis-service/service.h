/* The FIS service: a federate that answers batches of cases from its rule files. */
#ifndef FIS_SERVICE_SERVICE_H
#define FIS_SERVICE_SERVICE_H

#include "emberfed/kind.h"

/* Its ports and settings are in docs/federates.md. */
extern const ef_kind fis_kind;

#endif
