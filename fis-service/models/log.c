#include "fis-service/models/log.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"
#include "emberfed/table.h"

enum {
    DIGITS = 12
};

static bool keep_text(step_log *self, const char **text) {
    for (size_t i = 0; i < self->texts.count; i++) {
        if (strcmp(self->texts.items[i], *text) == 0) {
            *text = self->texts.items[i];
            return true;
        }
    }
    *text = ef_arena_text(&self->arena, *text);
    return *text != NULL && EF_PUSH(self->texts, *text);
}

bool step_log_add(step_log *self, step_entry entry, ef_error *error) {
    return (keep_text(self, &entry.model) && keep_text(self, &entry.function) &&
            keep_text(self, &entry.variable) && keep_text(self, &entry.term) &&
            EF_PUSH(self->entries, entry)) ||
           ef_out_of_memory(error);
}

void step_log_free(step_log *self) {
    free(self->entries.items);
    free(self->texts.items);
    ef_arena_free(&self->arena);
}

static void add_number(ef_csv *csv, double value) {
    if (isnan(value)) {
        ef_csv_text(csv, "");
    } else {
        ef_csv_number(csv, value, DIGITS);
    }
}

bool step_log_write(const step_log *self, const char *folder, const char *name, ef_error *error) {
    ef_csv csv = {0};
    ef_buffer_print(&csv.buffer, "time_s,model,function,variable,term,possibility,taken,value\n");
    for (size_t i = 0; i < self->entries.count; i++) {
        const step_entry *entry = &self->entries.items[i];
        add_number(&csv, entry->time_s);
        ef_csv_text(&csv, entry->model);
        ef_csv_text(&csv, entry->function);
        ef_csv_text(&csv, entry->variable);
        ef_csv_text(&csv, entry->term);
        add_number(&csv, entry->possibility);
        add_number(&csv, entry->taken);
        add_number(&csv, entry->value);
        ef_csv_end_row(&csv);
    }
    bool ok = csv.buffer.failed
                  ? ef_out_of_memory(error)
                  : ef_write_file(folder, name, csv.buffer.text, csv.buffer.length, error);
    free(csv.buffer.text);
    return ok;
}
