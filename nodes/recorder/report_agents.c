/* Agents for the page. Long tracks and lines are thinned; agents.geojson keeps them whole. */
#include <math.h>

#include "nodes/recorder/report.h"

enum {
    MOST_ROWS = 12000, /* of each sort, among all agents */
    MOST_NOTES = 1000,
};

typedef struct {
    const record *run;
    size_t index;
    const agent_history *agent;
    size_t share; /* this agent's, of the rows */
    int failures;
} agent_writer;

json_t *report_row(const double *values, size_t count) {
    json_t *row = json_array();
    int failures = 0;
    for (size_t i = 0; i < count; i++) {
        double value = round(values[i] * 10.0) / 10.0;
        failures += json_array_append_new(row, isfinite(value) ? json_real(value) : json_null());
    }
    if (failures != 0) {
        json_decref(row);
        return NULL;
    }
    return row;
}

static void add_row(agent_writer *self, json_t *rows, const double *values, size_t count) {
    self->failures += json_array_append_new(rows, report_row(values, count));
}

static json_t *track_rows(agent_writer *self) {
    json_t *rows = json_array();
    size_t count = self->agent->track.count;
    size_t stride = count / self->share + 1;
    for (size_t i = 0; i < count; i++) {
        agent_fix at = self->agent->track.items[i];
        if (i % stride == 0 || i + 1 == count) {
            add_row(self, rows, (double[]){at.time_s, at.x_m, at.y_m}, 3);
        }
    }
    return rows;
}

/* Only changes of activity count, and no overrun is thinned away. */
static json_t *activity_rows(agent_writer *self) {
    const agent_report *reports = self->agent->reports.items;
    size_t count = self->agent->reports.count;
    size_t changes = 0;
    for (size_t i = 1; i < count; i++) {
        changes += reports[i].activity != reports[i - 1].activity;
    }
    size_t stride = changes / self->share + 1;
    json_t *rows = json_array();
    for (size_t i = 0, change = 0; i < count; i++) {
        const agent_report *now = &reports[i];
        bool changed = i == 0 || now->activity != now[-1].activity;
        if ((changed && change++ % stride == 0) || now->overrun != (i > 0 && now[-1].overrun)) {
            add_row(
                self, rows,
                (double[]){now->at.time_s, now->at.x_m, now->at.y_m, now->activity, now->overrun},
                5);
        }
    }
    return rows;
}

/* Pieces are merged only where they join, so that a gap in a line stays a gap. */
static json_t *stretch_rows(agent_writer *self, const agent_stretch *pieces, size_t count) {
    json_t *rows = json_array();
    size_t stride = count / self->share + 1;
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count && last + 1 - first < stride &&
               pieces[last].made.to_x_m == pieces[last + 1].made.from_x_m &&
               pieces[last].made.to_y_m == pieces[last + 1].made.from_y_m) {
            last++;
        }
        const Emberfed__Stretch *from = &pieces[first].made;
        const Emberfed__Stretch *to = &pieces[last].made;
        add_row(self, rows,
                (double[]){pieces[last].time_s, from->from_x_m, from->from_y_m, to->to_x_m,
                           to->to_y_m, to->width_m},
                6);
    }
    return rows;
}

static double add_cleared_cells(agent_writer *self, json_t *rows) {
    const agent_log *log = &self->run->agents;
    size_t stride = log->line_cells.count / MOST_ROWS + 1;
    double length_m = 0.0;
    for (size_t i = 0; i < log->lines.count; i++) {
        const agent_line *line = &log->lines.items[i];
        if (line->agent != self->index) {
            continue;
        }
        length_m += line->length_m;
        const uint32_t *cells = log->line_cells.items + line->first;
        for (size_t at = 0; at < line->count; at += stride) {
            size_t next = at + stride < line->count ? at + stride : line->count - 1;
            double row[6] = {line->time_s};
            ef_grid_centre(&self->run->cells.grid, cells[at], &row[1], &row[2]);
            ef_grid_centre(&self->run->cells.grid, cells[next], &row[3], &row[4]);
            add_row(self, rows, row, EF_COUNT(row));
        }
    }
    return length_m;
}

static json_t *note_rows(agent_writer *self) {
    json_t *rows = json_array();
    size_t most = MOST_NOTES / self->run->agents.agents.count + 1;
    for (size_t i = 0; i < self->agent->notes.count && i < most; i++) {
        const agent_note *note = &self->agent->notes.items[i];
        /* Text that is not UTF-8 is left out. */
        json_array_append_new(rows, json_pack("[fs]", note->at.time_s, note->text));
    }
    return rows;
}

static json_t *agent_to_json(agent_writer *self) {
    const agent_history *agent = self->agent;
    json_t *line = stretch_rows(self, agent->line.items, agent->line.count);
    double line_m = add_cleared_cells(self, line);
    for (size_t i = 0; i < agent->line.count; i++) {
        line_m += agent->line.items[i].made.length_m;
    }
    json_t *name = json_string(agent->name);
    return json_pack("{so so so so so so so sI}", "name", name ? name : json_string("?"), "track",
                     track_rows(self), "activities", activity_rows(self), "line", line, "drops",
                     stretch_rows(self, agent->drops.items, agent->drops.count), "notes",
                     note_rows(self), "line_m", isfinite(line_m) ? json_real(line_m) : json_null(),
                     "drop_count", (json_int_t)agent->drops.count);
}

json_t *report_agents(const record *run) {
    json_t *agents = json_array();
    agent_writer writer = {.run = run};
    for (; writer.index < run->agents.agents.count; writer.index++) {
        writer.agent = &run->agents.agents.items[writer.index];
        writer.share = MOST_ROWS / run->agents.agents.count + 2;
        json_t *agent = agent_to_json(&writer);
        writer.failures += json_array_append_new(agents, agent);
    }
    if (writer.failures != 0) {
        json_decref(agents);
        return NULL;
    }
    return agents;
}
