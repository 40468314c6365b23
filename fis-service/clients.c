#include "fis-service/clients.h"

#include <stdlib.h>
#include <string.h>

bool fis_clients_enter(fis_clients *self, ef_fis *fis, fis_client client, ef_error *error) {
    if (ef_fis_memory_count(fis) == 0) {
        return true;
    }
    for (size_t i = 0; i < self->known.count; i++) {
        const fis_client *known = &self->known.items[i];
        if (known->part == client.part && known->source_part == client.source_part &&
            strcmp(known->source, client.source) == 0) {
            self->memory = known->memory;
            ef_fis_restore(fis, self->memory);
            return true;
        }
    }
    client.source = ef_arena_text(&self->arena, client.source);
    client.memory = ef_arena_take(&self->arena, ef_fis_memory_count(fis) * sizeof(double));
    if (client.source == NULL || client.memory == NULL || !EF_PUSH(self->known, client)) {
        return ef_out_of_memory(error);
    }
    self->memory = client.memory;
    ef_fis_reset(fis);
    return true;
}

void fis_clients_leave(const fis_clients *self, const ef_fis *fis) {
    ef_fis_save(fis, self->memory);
}

void fis_clients_clear(fis_clients *self) {
    free(self->known.items);
    ef_arena_free(&self->arena);
    *self = (fis_clients){0};
}
