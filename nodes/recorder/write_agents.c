#include "nodes/recorder/geojson.h"

/* A path of one position is a point. */
static void begin_path(geojson *file, size_t count) {
    geojson_geometry(file, count > 1 ? "LineString" : "Point");
    geojson_add(file, count > 1 ? "[" : "");
}

static void add_to_path(geojson *file, size_t index, double x_m, double y_m) {
    geojson_add(file, index > 0 ? "," : "");
    geojson_positions(file, &x_m, &y_m, 1);
}

static void end_path(geojson *file, size_t count) {
    geojson_add(file, count > 1 ? "]" : "");
    geojson_end(file);
}

static void end_with_point(geojson *file, agent_fix at) {
    begin_path(file, 1);
    add_to_path(file, 0, at.x_m, at.y_m);
    end_path(file, 1);
}

static void add_track(geojson *file, const agent_history *agent) {
    const agent_fix *fixes = agent->track.items;
    size_t count = agent->track.count;
    geojson_begin(file, "track", fixes[0].time_s);
    geojson_string(file, "agent", agent->name);
    geojson_number(file, "end_s", fixes[count - 1].time_s, 3);
    for (size_t i = 0; i < count; i++) {
        geojson_add(file, i > 0 ? "," : ",\"times_s\":[");
        results_add_number(&file->text, fixes[i].time_s, 3);
    }
    geojson_add(file, "]");
    begin_path(file, count);
    for (size_t i = 0; i < count; i++) {
        add_to_path(file, i, fixes[i].x_m, fixes[i].y_m);
    }
    end_path(file, count);
}

static bool same_work(const agent_report *a, const agent_report *b) {
    return a->activity == b->activity && a->at.x_m == b->at.x_m && a->at.y_m == b->at.y_m;
}

static void add_attacks(geojson *file, const agent_history *agent) {
    const agent_report *reports = agent->reports.items;
    for (size_t first = 0, next = 0; first < agent->reports.count; first = next) {
        while (next < agent->reports.count && same_work(&reports[first], &reports[next])) {
            next++;
        }
        bool direct = reports[first].activity == EMBERFED__ACTIVITY__ACTIVITY_DIRECT_ATTACK;
        if (direct || reports[first].activity == EMBERFED__ACTIVITY__ACTIVITY_INDIRECT_ATTACK) {
            geojson_begin(file, "attack", reports[first].at.time_s);
            geojson_string(file, "agent", agent->name);
            geojson_string(file, "attack", direct ? "direct" : "indirect");
            geojson_number(file, "end_s",
                           next < agent->reports.count ? reports[next].at.time_s
                                                       : file->run->record->time_s,
                           3);
            end_with_point(file, reports[first].at);
        }
    }
}

static void add_overruns(geojson *file, const agent_history *agent) {
    const agent_report *reports = agent->reports.items;
    for (size_t i = 0; i < agent->reports.count; i++) {
        if (reports[i].overrun && (i == 0 || !reports[i - 1].overrun)) {
            geojson_begin(file, "overrun", reports[i].at.time_s);
            geojson_string(file, "agent", agent->name);
            end_with_point(file, reports[i].at);
        }
    }
}

static void add_close_calls(geojson *file, const agent_history *agent) {
    for (size_t i = 0; i < agent->close_calls.count; i++) {
        const agent_close_call *call = &agent->close_calls.items[i];
        geojson_begin(file, "close_call", call->at.time_s);
        geojson_string(file, "agent", agent->name);
        geojson_number(file, "lead_s", call->lead_s, 3);
        geojson_string(file, "note", call->detail);
        end_with_point(file, call->at);
    }
}

static void add_line(geojson *file, const agent_log *log, const agent_line *line) {
    geojson_begin(file, "line", line->time_s);
    geojson_string(file, "agent", log->agents.items[line->agent].name);
    geojson_number(file, "length_m", line->length_m, 1);
    begin_path(file, line->count);
    for (size_t i = 0; i < line->count; i++) {
        double x_m = 0.0;
        double y_m = 0.0;
        ef_grid_centre(&file->run->record->cells.grid, log->line_cells.items[line->first + i], &x_m,
                       &y_m);
        add_to_path(file, i, x_m, y_m);
    }
    end_path(file, line->count);
}

static bool joins(const Emberfed__Stretch *before, const Emberfed__Stretch *after) {
    return before->to_x_m == after->from_x_m && before->to_y_m == after->from_y_m;
}

static void end_with_stretches(geojson *file, const agent_stretch *stretches, size_t count) {
    begin_path(file, count + 1);
    add_to_path(file, 0, stretches[0].made.from_x_m, stretches[0].made.from_y_m);
    for (size_t i = 0; i < count; i++) {
        add_to_path(file, i + 1, stretches[i].made.to_x_m, stretches[i].made.to_y_m);
    }
    end_path(file, count + 1);
}

static void add_told_line(geojson *file, const agent_history *agent) {
    const agent_stretch *line = agent->line.items;
    for (size_t first = 0, next = 0; first < agent->line.count; first = next) {
        double length_m = 0.0;
        do {
            length_m += line[next++].made.length_m;
        } while (next < agent->line.count && joins(&line[next - 1].made, &line[next].made));
        geojson_begin(file, "line", line[next - 1].time_s);
        geojson_string(file, "agent", agent->name);
        geojson_number(file, "length_m", length_m, 1);
        geojson_add(file, ",\"times_s\":[");
        results_add_number(&file->text, line[first].time_s, 3);
        for (size_t i = first; i < next; i++) {
            geojson_add(file, ",");
            results_add_number(&file->text, line[i].time_s, 3);
        }
        geojson_add(file, "]");
        end_with_stretches(file, &line[first], next - first);
    }
}

static void add_drops_and_notes(geojson *file, const agent_history *agent) {
    for (size_t i = 0; i < agent->drops.count; i++) {
        const agent_stretch *drop = &agent->drops.items[i];
        geojson_begin(file, "drop", drop->time_s);
        geojson_string(file, "agent", agent->name);
        geojson_number(file, "length_m", drop->made.length_m, 1);
        geojson_number(file, "width_m", drop->made.width_m, 1);
        geojson_number(file, "volume_l", drop->made.volume_l, 0);
        geojson_number(file, "holds_kw_m", drop->made.holds_kw_m, 0);
        geojson_number(file, "end_s", drop->time_s + drop->made.dries_s, 3);
        end_with_stretches(file, drop, 1);
    }
    for (size_t i = 0; i < agent->notes.count; i++) {
        geojson_begin(file, "note", agent->notes.items[i].at.time_s);
        geojson_string(file, "agent", agent->name);
        geojson_string(file, "note", agent->notes.items[i].text);
        end_with_point(file, agent->notes.items[i].at);
    }
}

bool results_write_agents(results *self, ef_error *error) {
    const agent_log *log = &self->record->agents;
    geojson file;
    geojson_open(&file, self, "agents.geojson", error);
    for (size_t i = 0; i < log->agents.count; i++) {
        const agent_history *agent = &log->agents.items[i];
        if (agent->track.count > 0) {
            add_track(&file, agent);
        }
        add_attacks(&file, agent);
        add_overruns(&file, agent);
        add_close_calls(&file, agent);
        add_told_line(&file, agent);
        add_drops_and_notes(&file, agent);
    }
    for (size_t i = 0; i < log->lines.count; i++) {
        add_line(&file, log, &log->lines.items[i]);
    }
    return geojson_close(&file, true);
}
