#include "nodes/recorder/agent_log.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void cut_notes(agent_history *agent, double time_s) {
    while (agent->notes.count > 0 &&
           agent->notes.items[agent->notes.count - 1].at.time_s > time_s) {
        free(agent->notes.items[--agent->notes.count].text);
    }
    while (agent->close_calls.count > 0 &&
           agent->close_calls.items[agent->close_calls.count - 1].told_s > time_s) {
        free(agent->close_calls.items[--agent->close_calls.count].detail);
    }
}

/* How many were finished by a time. */
static size_t count_by(const agent_stretch *stretches, size_t count, double time_s) {
    while (count > 0 && stretches[count - 1].time_s > time_s) {
        count--;
    }
    return count;
}

void agent_log_free(agent_log *self) {
    for (size_t i = 0; i < self->agents.count; i++) {
        agent_history *agent = &self->agents.items[i];
        cut_notes(agent, -INFINITY);
        free(agent->name);
        free(agent->track.items);
        free(agent->reports.items);
        free(agent->line.items);
        free(agent->drops.items);
        free(agent->notes.items);
        free(agent->close_calls.items);
    }
    free(self->agents.items);
    json_decref(self->indices);
    free(self->lines.items);
    free(self->line_cells.items);
    free(self->finished.items);
}

/* Finds an agent, or adds it. */
static bool find(agent_log *self, const char *name, size_t *index, ef_error *error) {
    const json_t *known = json_object_get(self->indices, name);
    if (known != NULL) {
        *index = (size_t)json_integer_value(known);
        return true;
    }
    if (self->indices == NULL) {
        self->indices = json_object();
    }
    char *copy = strdup(name);
    if (self->indices == NULL || copy == NULL ||
        !EF_RESERVE(self->agents, self->agents.count + 1)) {
        free(copy);
        return ef_out_of_memory(error);
    }
    *index = self->agents.count;
    if (json_object_set_new(self->indices, name, json_integer((json_int_t)*index)) != 0) {
        free(copy);
        return ef_fail(error, "an agent's name is not UTF-8");
    }
    self->agents.items[self->agents.count++] = (agent_history){.name = copy};
    return true;
}

static bool check_fix(agent_fix fix, ef_error *error) {
    const double farthest_m = 1e9;
    return (fabs(fix.x_m) < farthest_m && fabs(fix.y_m) < farthest_m) ||
           ef_fail(error, "(%g, %g) is not a position", fix.x_m, fix.y_m);
}

bool agent_log_add_fix(agent_log *self, const char *name, agent_fix fix, ef_error *error) {
    size_t index = 0;
    return check_fix(fix, error) && find(self, name, &index, error) &&
           (EF_PUSH(self->agents.items[index].track, fix) || ef_out_of_memory(error));
}

static bool check_stretch(const Emberfed__Stretch *made, ef_error *error) {
    return made == NULL ||
           (check_fix((agent_fix){0.0, made->from_x_m, made->from_y_m}, error) &&
            check_fix((agent_fix){0.0, made->to_x_m, made->to_y_m}, error) &&
            ((made->length_m >= 0.0 && isfinite(made->length_m + made->width_m + made->volume_l +
                                                made->holds_kw_m + made->dries_s)) ||
             ef_fail(error, "a line's or a drop's measures are negative or not finite")));
}

static agent_stretch stretch_at(double time_s, const Emberfed__Stretch *made) {
    agent_stretch stretch = {time_s, *made};
    stretch.made.base = (ProtobufCMessage)PROTOBUF_C_MESSAGE_INIT(made->base.descriptor);
    return stretch;
}

/* Crews that work side by side finish the same cell together, and it counts once. */
static bool add_told_line(agent_log *self, agent_history *agent, agent_stretch line) {
    self->finished.count = line.time_s == self->finished_s ? self->finished.count : 0;
    self->finished_s = line.time_s;
    for (size_t i = 0; i < self->finished.count; i++) {
        line.made.length_m = self->finished.items[i] == line.made.cell ? 0.0 : line.made.length_m;
    }
    return EF_PUSH(agent->line, line) &&
           (line.made.length_m == 0.0 || EF_PUSH(self->finished, line.made.cell));
}

static bool add_note(agent_history *agent, agent_fix at, const char *text) {
    agent_note note = {at, strdup(text)};
    if (note.text == NULL || !EF_PUSH(agent->notes, note)) {
        free(note.text);
        return false;
    }
    return true;
}

bool agent_log_add_report(agent_log *self, const char *name, double time_s,
                          const Emberfed__AgentReport *report, ef_error *error) {
    agent_report entry = {{time_s, report->x_m, report->y_m}, report->activity, report->overrun};
    size_t index = 0;
    if (!check_fix(entry.at, error) || !check_stretch(report->line, error) ||
        !check_stretch(report->drop, error) || !find(self, name, &index, error)) {
        return false;
    }
    agent_history *agent = &self->agents.items[index];
    bool has_note = report->note[0] != '\0';
    const agent_report *last =
        agent->reports.count > 0 ? &agent->reports.items[agent->reports.count - 1] : NULL;
    bool goes_on = (report->line != NULL || report->drop != NULL || has_note) && last != NULL &&
                   last->activity == entry.activity && last->overrun == entry.overrun;
    return ((goes_on || EF_PUSH(agent->reports, entry)) &&
            (report->line == NULL ||
             add_told_line(self, agent, stretch_at(time_s, report->line))) &&
            (report->drop == NULL || EF_PUSH(agent->drops, stretch_at(time_s, report->drop))) &&
            (!has_note || add_note(agent, entry.at, report->note))) ||
           ef_out_of_memory(error);
}

bool agent_log_add_close_call(agent_log *self, double told_s, const Emberfed__CloseCall *call,
                              ef_error *error) {
    agent_close_call added = {{call->time_s, call->x_m, call->y_m}, told_s, call->lead_s, NULL};
    size_t index = 0;
    if (!isfinite(call->time_s + call->lead_s)) {
        return ef_fail(error, "a close call's times are not finite");
    }
    if (!check_fix(added.at, error) || !find(self, call->agent, &index, error)) {
        return false;
    }
    added.detail = strdup(call->detail);
    if (added.detail == NULL || !EF_PUSH(self->agents.items[index].close_calls, added)) {
        free(added.detail);
        return ef_out_of_memory(error);
    }
    return true;
}

static double distance_m(const ef_grid *grid, uint32_t a, uint32_t b) {
    double x_m[2];
    double y_m[2];
    ef_grid_centre(grid, a, &x_m[0], &y_m[0]);
    ef_grid_centre(grid, b, &x_m[1], &y_m[1]);
    return hypot(x_m[1] - x_m[0], y_m[1] - y_m[0]);
}

/* Chords over several cells leave out the staircase. Each end adds half a cell. */
static double run_length_m(const ef_grid *grid, const uint32_t *cells, size_t count) {
    const size_t chord = 4;
    double length_m = grid->cell_m;
    for (size_t i = 0; i + 1 < count; i += chord) {
        length_m += distance_m(grid, cells[i], cells[i + chord < count ? i + chord : count - 1]);
    }
    return length_m;
}

static bool told_of_line_at(const agent_history *agent, double time_s) {
    size_t low = 0;
    for (size_t high = agent->line.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (agent->line.items[middle].time_s < time_s) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < agent->line.count && agent->line.items[low].time_s == time_s;
}

bool agent_log_add_line(agent_log *self, const ef_grid *grid, const Emberfed__LineBuilt *line,
                        ef_error *error) {
    agent_line run = {.time_s = line->time_s,
                      .first = self->line_cells.count,
                      .lead = line->n_cells > 0 ? line->cells[0] : 0};
    if (!isfinite(line->time_s)) {
        return ef_fail(error, "a line was built at %g s", line->time_s);
    }
    if (!find(self, line->agent, &run.agent, error)) {
        return false;
    }
    if (told_of_line_at(&self->agents.items[run.agent], line->time_s)) {
        return true;
    }
    for (size_t i = 0; i < line->n_cells; i++) {
        if (line->cells[i] / (uint32_t)grid->columns >= (uint32_t)grid->rows) {
            return ef_fail(error, "a line's cell %u is not in the grid", line->cells[i]);
        }
        if (!EF_PUSH(self->line_cells, line->cells[i])) {
            return ef_out_of_memory(error);
        }
        run.count++;
        if (i + 1 == line->n_cells ||
            distance_m(grid, line->cells[i], line->cells[i + 1]) > 1.5 * grid->cell_m) {
            run.length_m = run_length_m(grid, self->line_cells.items + run.first, run.count);
            if (!EF_PUSH(self->lines, run)) {
                return ef_out_of_memory(error);
            }
            run.first += run.count;
            run.count = 0;
        }
    }
    return true;
}

static int by_time_and_cell(const void *first, const void *second) {
    const agent_line *a = first;
    const agent_line *b = second;
    if (a->time_s != b->time_s) {
        return a->time_s < b->time_s ? -1 : 1;
    }
    if (a->lead != b->lead) {
        return a->lead < b->lead ? -1 : 1;
    }
    return (a->first > b->first) - (a->first < b->first);
}

/* The outcome depends neither on which tile listed a line, nor on its batch's microstep. */
static void cut_lines(agent_log *self, size_t line_count) {
    self->lines.count = 0;
    for (size_t i = 0; i < line_count; i++) {
        agent_line line = self->lines.items[i];
        if (!told_of_line_at(&self->agents.items[line.agent], line.time_s)) {
            self->lines.items[self->lines.count++] = line;
        }
    }
    if (self->lines.count > 0) {
        qsort(self->lines.items, self->lines.count, sizeof *self->lines.items, by_time_and_cell);
    }
}

void agent_log_cut(agent_log *self, double time_s, size_t line_count) {
    cut_lines(self, line_count);
    for (size_t i = 0; i < self->agents.count; i++) {
        agent_history *agent = &self->agents.items[i];
        cut_notes(agent, time_s);
        agent->line.count = count_by(agent->line.items, agent->line.count, time_s);
        agent->drops.count = count_by(agent->drops.items, agent->drops.count, time_s);
        while (agent->track.count > 0 &&
               agent->track.items[agent->track.count - 1].time_s > time_s) {
            agent->track.count--;
        }
        while (agent->reports.count > 0 &&
               agent->reports.items[agent->reports.count - 1].at.time_s > time_s) {
            agent->reports.count--;
        }
    }
}

/* All that is off the map counts as one place, -1. */
static int64_t cell_of(const ef_grid *grid, agent_fix fix) {
    uint32_t cell = 0;
    return ef_grid_cell_at(grid, fix.x_m, fix.y_m, &cell) ? (int64_t)cell : -1;
}

uint64_t agent_log_crossings(const agent_log *self, const ef_grid *grid) {
    uint64_t crossings = 0;
    for (size_t i = 0; i < self->agents.count; i++) {
        const agent_history *agent = &self->agents.items[i];
        for (size_t j = 1; j < agent->track.count; j++) {
            crossings +=
                cell_of(grid, agent->track.items[j]) != cell_of(grid, agent->track.items[j - 1]);
        }
    }
    return crossings;
}

size_t agent_log_overrun(const agent_log *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->agents.count; i++) {
        const agent_history *agent = &self->agents.items[i];
        bool overrun = false;
        for (size_t j = 0; j < agent->reports.count; j++) {
            overrun |= agent->reports.items[j].overrun;
        }
        count += overrun;
    }
    return count;
}

static bool list_close_call(json_t *list, const char *name, const agent_close_call *call) {
    double lead_s = floor(call->lead_s);
    size_t place = json_array_size(list);
    while (place > 0 &&
           json_number_value(json_object_get(json_array_get(list, place - 1), "lead_s")) > lead_s) {
        place--;
    }
    /* Text that is not UTF-8 is left out. */
    json_t *entry =
        json_pack("{s:s, s:f, s:f, s:o*}", "agent", name, "time_s", round(call->at.time_s),
                  "lead_s", lead_s, "detail", json_string(call->detail));
    return json_array_insert_new(list, place, entry) == 0;
}

json_t *agent_log_close_calls(const agent_log *self) {
    json_t *list = json_array();
    for (size_t i = 0; i < self->agents.count; i++) {
        const agent_history *agent = &self->agents.items[i];
        const agent_close_call *closest = NULL;
        for (size_t j = 0; j < agent->close_calls.count; j++) {
            const agent_close_call *call = &agent->close_calls.items[j];
            closest = closest == NULL || call->lead_s < closest->lead_s ? call : closest;
        }
        if (closest != NULL && !list_close_call(list, agent->name, closest)) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

double agent_log_line_m(const agent_log *self, double time_s) {
    double length_m = 0.0;
    for (size_t i = 0; i < self->lines.count; i++) {
        length_m += self->lines.items[i].time_s <= time_s ? self->lines.items[i].length_m : 0.0;
    }
    for (size_t i = 0; i < self->agents.count; i++) {
        const agent_history *agent = &self->agents.items[i];
        for (size_t j = 0; j < agent->line.count && agent->line.items[j].time_s <= time_s; j++) {
            length_m += agent->line.items[j].made.length_m;
        }
    }
    return length_m;
}

size_t agent_log_drops(const agent_log *self, double time_s) {
    size_t count = 0;
    for (size_t i = 0; i < self->agents.count; i++) {
        const agent_history *agent = &self->agents.items[i];
        count += count_by(agent->drops.items, agent->drops.count, time_s);
    }
    return count;
}
