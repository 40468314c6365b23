/* Keeps the runners in one array, by rank, as models come and go. */
#include "lib/devs/engine.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const ef_simulator *old;
    ef_rank *new_ranks; /* by old rank */
    ef_runner *runners;
    ef_dossier *dossiers;
    size_t count;
    size_t outputs;
} roster;

static bool count_atomic(ef_model *atomic, void *data) {
    roster *self = data;
    self->count++;
    self->outputs += atomic->outputs.count;
    return true;
}

static bool renumber(ef_model *atomic, void *data) {
    roster *self = data;
    if (atomic->rank != EF_NO_RANK) {
        self->new_ranks[atomic->rank] = (ef_rank)self->count;
    }
    self->count++;
    return true;
}

static bool enrol(ef_model *atomic, void *data) {
    roster *self = data;
    ef_runner *runner = &self->runners[self->count];
    if (atomic->rank != EF_NO_RANK) {
        *runner = self->old->runners[atomic->rank];
        self->dossiers[self->count] = self->old->dossiers[atomic->rank];
    } else {
        self->dossiers[self->count] = (ef_dossier){.model = atomic};
        *runner = (ef_runner){
            .type = atomic->type,
            .state = atomic->state,
            .name = atomic->name,
            .output_count = (uint32_t)atomic->outputs.count,
        };
    }
    runner->first_output = (uint32_t)self->outputs;
    self->outputs += atomic->outputs.count;
    atomic->rank = (ef_rank)self->count++;
    return true;
}

bool ef_simulator_enrol(ef_simulator *self) {
    roster all = {0};
    ef_model_each_atomic(self->top, count_atomic, &all);
    if (all.count >= EF_NO_RANK || all.outputs > UINT32_MAX) {
        return false;
    }
    ef_runner *runners = aligned_alloc(alignof(ef_runner), (all.count + 1) * sizeof *runners);
    ef_dossier *dossiers = calloc(all.count + 1, sizeof *dossiers);
    ef_rank *new_ranks = calloc(self->runner_count + 1, sizeof *new_ranks);
    bool ok = runners != NULL && dossiers != NULL && new_ranks != NULL &&
              EF_RESERVE(self->imminent, all.count) && EF_RESERVE(self->receivers, all.count) &&
              EF_RESERVE(self->imminent_now, all.count) &&
              EF_RESERVE(self->deliveries, all.count) &&
              ef_model_each_atomic(self->top, renumber, &(roster){.new_ranks = new_ranks}) &&
              ef_schedule_renumber(&self->schedule, all.count, new_ranks);
    free(new_ranks);
    if (!ok) {
        free(runners);
        free(dossiers);
        return false;
    }
    ef_model_each_atomic(self->top, enrol,
                         &(roster){.old = self, .runners = runners, .dossiers = dossiers});
    memset(self->imminent_now.items, 0, all.count * sizeof *self->imminent_now.items);
    free(self->runners);
    free(self->dossiers);
    self->runners = runners;
    self->dossiers = dossiers;
    self->runner_count = all.count;
    return true;
}
