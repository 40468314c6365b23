#include <math.h>
#include <stdlib.h>

#include "emberfed/files.h"
#include "nodes/recorder/results.h"

/* What is not known is left empty. */
static void add_field(ef_buffer *text, double value, int decimals) {
    ef_buffer_add(text, ",", 1);
    if (isfinite(value)) {
        results_add_number(text, value, decimals);
    }
}

static double middle(ef_interval value) {
    return (value.core_low + value.core_high) / 2.0;
}

static void add_row(const results *self, const results_size *size, ef_buffer *text) {
    const record_wind *wind = record_wind_at(self->record, size->time_s);
    results_add_number(text, size->time_s, 3);
    add_field(text, (double)size->burned_cells, 0);
    add_field(text, cell_map_hectares(&self->record->cells, size->burned_cells), 4);
    add_field(text, size->perimeter_m, 1);
    add_field(text, agent_log_line_m(&self->record->agents, size->time_s), 1);
    add_field(text, (double)agent_log_drops(&self->record->agents, size->time_s), 0);
    add_field(text, wind != NULL ? middle(wind->speed_m_s) : NAN, 2);
    add_field(text, wind != NULL ? fmod(middle(wind->from_deg) + 360.0, 360.0) : NAN, 1);
    char date[RESULTS_DATE_SIZE];
    ef_buffer_print(text, ",%s", results_date(self, size->time_s, date) ? date : "");
    if (self->record->envelope.is_fuzzy) {
        add_field(text, cell_map_hectares(&self->record->cells, size->least_cells), 4);
        add_field(text, cell_map_hectares(&self->record->cells, size->most_cells), 4);
    }
    ef_buffer_print(text, "\n");
}

bool results_write_timeline(results *self, ef_error *error) {
    ef_buffer text = {0};
    ef_buffer_print(&text,
                    "time_s,burned_cells,burned_ha,perimeter_m,line_m,drops,wind_speed_m_s,"
                    "wind_from_deg,date%s\n",
                    self->record->envelope.is_fuzzy ? ",least_burned_ha,most_burned_ha" : "");
    for (size_t i = 0; i < self->sizes.count; i++) {
        add_row(self, &self->sizes.items[i], &text);
    }
    bool ok = text.failed ? ef_out_of_memory(error)
                          : ef_write_file(self->settings->folder, "timeline.csv", text.text,
                                          text.length, error);
    free(text.text);
    return ok;
}
