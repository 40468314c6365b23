/* Each client's own last outputs, for rules with DEFAULT := NC. */
#ifndef FIS_SERVICE_CLIENTS_H
#define FIS_SERVICE_CLIENTS_H

#include "emberfed/devs.h"
#include "emberfed/fis.h"
#include "emberfed/memory.h"

/* Whoever sends from one part of one model to one part of the service. */
typedef struct {
    const char *source;
    ef_part source_part;
    ef_part part;
    double *memory;
} fis_client;

/* Zeroed, it is empty. */
typedef struct {
    EF_LIST(fis_client) known;
    ef_arena arena;
    double *memory; /* of the client in hand */
} fis_clients;

/* Gives `fis` the client's memory, until fis_clients_leave(). */
bool fis_clients_enter(fis_clients *self, ef_fis *fis, fis_client client, ef_error *error);
void fis_clients_leave(const fis_clients *self, const ef_fis *fis);

/* Frees all that it holds, and leaves it empty. */
void fis_clients_clear(fis_clients *self);

#endif
