/* One member: the scenario's whole federation in this process, with numbers drawn for its fuzzy
 * values, and with a collector in the recorder's place that keeps only the arrival times and
 * whether crews were in danger. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/ensemble.h"
#include "cli/interrupts.h"
#include "cli/kinds.h"
#include "cli/out_folder.h"
#include "coordinator/coordinator.h"
#include "emberfed/files.h"
#include "emberfed/payload.h"
#include "nodes/recorder/places.h"

#define COLLECTED "member"

/* ---- The collector ---- */

enum {
    CELLS,
    REPORT,
    CLOSE_CALL,
};

static const ef_port inputs[] = {
    [CELLS] = {"cells", "emberfed.CellBatch", false},
    [REPORT] = {"report", "emberfed.AgentReport", false},
    [CLOSE_CALL] = {"closeCall", "emberfed.CloseCall", false},
};

typedef struct {
    json_t *settings;
    char *folder;
    record record;
    member_crews crews;
} collector;

static bool take(collector *self, ef_context *context, const ef_message *message) {
    if (message->port == CLOSE_CALL) {
        self->crews.close_call = 1;
        return true;
    }
    if (message->port == REPORT) {
        const Emberfed__AgentReport *report =
            ef_read_payload(context, message, &emberfed__agent_report__descriptor);
        self->crews.overrun |= report != NULL && report->overrun;
        return report != NULL;
    }
    const Emberfed__CellBatch *batch =
        ef_read_payload(context, message, &emberfed__cell_batch__descriptor);
    return batch != NULL && record_add_batch(&self->record, batch, ef_context_error(context));
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    for (size_t i = 0; i < bag->count; i++) {
        if (!take(state, context, &bag->messages[i])) {
            return;
        }
    }
}

static ef_advance time_advance(const void *state) {
    (void)state;
    return ef_never();
}

static void add_tile(const cell_map *cells, int32_t column, int32_t row, ef_buffer *bytes) {
    const cell_tile *tile = cell_map_tile(cells, column, row);
    uint32_t columns = (uint32_t)cells->grid.columns;
    uint32_t corner = ((uint32_t)row * columns + (uint32_t)column) * EF_TILE_SIDE;
    for (uint32_t at = 0; tile != NULL && at < EF_TILE_CELLS; at++) {
        if (tile->arrival_s[at] >= 0.0F) {
            member_cell burned = {corner + at / EF_TILE_SIDE * columns + at % EF_TILE_SIDE,
                                  tile->arrival_s[at]};
            ef_buffer_add(bytes, &burned, sizeof burned);
        }
    }
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    const collector *self = state;
    const cell_map *cells = &self->record.cells;
    if (ending->status != EF_OK) {
        return;
    }
    member_header header = {
        .member = (uint32_t)json_integer_value(json_object_get(self->settings, "member")),
        .fingerprint = (uint64_t)json_integer_value(json_object_get(self->settings, "fingerprint")),
        .cell_count = cells->burned_cells};
    ef_buffer bytes = {0};
    ef_buffer_add(&bytes, &header, sizeof header);
    ef_buffer_add(&bytes, &self->crews, sizeof self->crews);
    const json_t *places = json_object_get(self->settings, "places");
    for (size_t i = 0; i < json_array_size(places); i++) {
        float arrival_s = place_arrival_s(json_array_get(places, i), &self->record);
        ef_buffer_add(&bytes, &arrival_s, sizeof arrival_s);
    }
    for (int32_t row = 0; row < cells->tile_rows; row++) {
        for (int32_t column = 0; column < cells->tile_columns; column++) {
            add_tile(cells, column, row, &bytes);
        }
    }
    if (bytes.failed) {
        (void)ef_out_of_memory(ef_context_error(context));
    } else {
        member_seal(&bytes);
        ef_write_file(self->folder, COLLECTED, bytes.text, bytes.length, ef_context_error(context));
    }
    free(bytes.text);
}

static void collector_free(void *state) {
    collector *self = state;
    record_free(&self->record);
    json_decref(self->settings);
    free(self->folder);
    free(self);
}

static const ef_atomic_type collector_type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .time_advance = time_advance,
    .delta_ext = delta_ext,
    .finish = finish,
    .free = collector_free,
};

static ef_model *collector_create(const ef_setup *setup, ef_error *error) {
    collector *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->settings = json_incref(setup->settings);
    self->folder = strdup(setup->out_folder);
    ef_grid grid;
    if (!(self->folder != NULL || ef_out_of_memory(error)) ||
        !ef_settings_grid(self->settings, &grid, error) ||
        !cell_map_init(&self->record.cells, &grid, error)) {
        collector_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &collector_type, self, error);
}

static const ef_kind collector_kind = {"collector", collector_create};

/* ---- The member's federation ---- */

static const char *keep(ef_arena *arena, char *text) {
    const char *kept = text != NULL ? ef_arena_text(arena, text) : NULL;
    free(text);
    return kept;
}

static char *collector_settings(const ensemble *self, uint32_t member) {
    json_t *settings = json_pack("{sOsO*sIsI}", "grid", json_object_get(self->recorder, "grid"),
                                 "places", json_object_get(self->recorder, "places"), "member",
                                 (json_int_t)member, "fingerprint", (json_int_t)self->fingerprint);
    char *text = json_dumps(settings, JSON_COMPACT);
    json_decref(settings);
    return text;
}

/* False if memory ran out. */
static bool make_plan(const ensemble *self, uint32_t member, ef_arena *arena, ef_plan *plan) {
    const ef_plan *whole = ef_scenario_plan(self->scenario);
    ef_plan_federate *federates = ef_arena_take(arena, whole->federate_count * sizeof *federates);
    ef_plan_coupling *couplings = ef_arena_take(arena, whole->coupling_count * sizeof *couplings);
    bool ok = federates != NULL && couplings != NULL;
    for (size_t i = 0; ok && i < whole->federate_count; i++) {
        federates[i] = whole->federates[i];
        bool collects = strcmp(federates[i].name, "recorder") == 0;
        federates[i].kind = collects ? collector_kind.name : federates[i].kind;
        federates[i].settings =
            keep(arena, collects ? collector_settings(self, member)
                                 : ef_scenario_member_settings(self->scenario, i, member));
        ok = federates[i].settings != NULL;
    }
    *plan = *whole;
    plan->federates = federates;
    plan->couplings = couplings;
    plan->coupling_count = 0;
    for (size_t i = 0; ok && i < whole->coupling_count; i++) {
        ef_address to = whole->couplings[i].to;
        bool is_kept = strcmp(to.model, "recorder") != 0;
        for (size_t port = 0; port < EF_COUNT(inputs); port++) {
            is_kept |= strcmp(to.port, inputs[port].name) == 0;
        }
        if (is_kept) {
            couplings[plan->coupling_count++] = whole->couplings[i];
        }
    }
    return ok;
}

static bool simulate(const ensemble *self, uint32_t member, const char *scratch, ef_error *error) {
    ef_arena arena = {0};
    ef_plan plan;
    federation_link *link = NULL;
    const ef_kind **kinds =
        (const ef_kind **)ef_arena_take(&arena, (built_in_kind_count + 1) * sizeof(void *));
    if (kinds != NULL && make_plan(self, member, &arena, &plan)) {
        for (size_t i = 0; i <= built_in_kind_count; i++) {
            kinds[i] = i < built_in_kind_count ? built_in_kinds[i] : &collector_kind;
        }
        link = link_direct_new(kinds, built_in_kind_count + 1, NULL, error);
    } else {
        (void)ef_out_of_memory(error);
    }
    json_t *summary = NULL;
    coordinator_options options = {.out_folder = scratch, .interrupts = interrupts_count()};
    bool ok = link != NULL && coordinator_run(&plan, link, &options, &summary, error);
    if (link != NULL) {
        link->free(link);
    }
    json_decref(summary);
    ef_arena_free(&arena);
    return ok;
}

static bool publish(const ensemble *self, uint32_t member, const char *scratch, ef_error *error) {
    char *from = ef_format("%s/" COLLECTED, scratch);
    char *to = member_path(self, member);
    bool ok =
        from == NULL || to == NULL
            ? ef_out_of_memory(error)
            : rename(from, to) == 0 || ef_fail(error, "%s: cannot write: %s", to, strerror(errno));
    free(from);
    free(to);
    return ok;
}

/* Each attempt has a folder of its own, so that two at the same member do not meet. */
bool ensemble_run_member(const ensemble *self, uint32_t member, ef_error *error) {
    char *scratch = ef_format("%s/members/.%u-XXXXXX", self->folder, member);
    if (scratch == NULL) {
        return ef_out_of_memory(error);
    }
    bool ok = mkdtemp(scratch) != NULL ||
              ef_fail(error, "%s/members: cannot write: %s", self->folder, strerror(errno));
    if (ok) {
        ok = simulate(self, member, scratch, error) && publish(self, member, scratch, error);
        out_folder_remove(scratch);
    }
    if (!ok) {
        ef_error_prefix(error, "member %u", member);
    }
    free(scratch);
    return ok;
}
