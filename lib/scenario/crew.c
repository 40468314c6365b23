/* Crews. */
#include <string.h>

#include "emberfed/tactics.h"
#include "lib/scenario/agents.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/points.h"
#include "lib/scenario/rules.h"

#define A_LINE_RATE .dimension = EF_SPEED, .most = 100, .positive = true

static const double USUAL_LINE_RATE_M_S = 0.1;
static const double USUAL_OFFSET_M = 60.0;
static const double WIDEST_SIGHT_CELLS = 150.0;

static json_t *read_fuels(ef_loader *loader, const ef_setting *setting, json_t *written,
                          const char *path) {
    if (json_is_array(written)) {
        return ef_read_list(loader, setting, written, path);
    }
    json_t *one = ef_read_whole(loader, setting, written, path);
    return json_is_integer(one) ? json_pack("[o]", one) : one;
}

static const ef_setting fuel_rate_settings[] = {
    {"fuel", read_fuels, .read_item = ef_read_whole, .least = 1, .most = 32767},
    {"rate", ef_read_fuzzy, "rate_m_s", A_LINE_RATE, .required = true, .example = "\"6 m/min\""},
    {0},
};

/* One rate, which may be fuzzy, or a list of groups with a rate for some fuels. */
static json_t *read_line_rate(ef_loader *loader, const ef_setting *setting, json_t *written,
                              const char *path) {
    if (json_is_object(json_array_get(written, 0))) {
        return ef_read_list(loader, &(ef_setting){"line_rate", .members = fuel_rate_settings},
                            written, path);
    }
    return ef_read_fuzzy(loader, setting, written, path);
}

/* Two values bound a random duration; any other spelling is one duration, which may be fuzzy. */
static json_t *read_attack(ef_loader *loader, const ef_setting *setting, json_t *written,
                           const char *path) {
    ef_reader *read = json_array_size(written) == 2 ? ef_read_span : ef_read_fuzzy;
    return read(loader, setting, written, path);
}

static const ef_setting settings[] = {
    {.members = ef_agent_settings},
    {"tactic", ef_read_choice,
     .choices = EF_CHOICES("patrol", "direct", "parallel", "line", "managed"),
     .fallback = "patrol"},
    {"speed", ef_read_fuzzy, "speed_m_s", .dimension = EF_SPEED, .most = 100, .fallback = "1 m/s"},
    {"line_rate", read_line_rate, "line_rate_m_s", A_LINE_RATE, .fallback = "6 m/min"},
    {"movement", ef_read_choice, .choices = EF_CHOICES("event", "time"), .fallback = "event"},
    {"step", ef_read_quantity, "step_s", EF_A_STEP, .fallback = "1 s"},
    {"heading", ef_read_quantity, "heading_deg", EF_A_DIRECTION},
    {"attack_duration", read_attack, EF_A_STEP, .fallback = "[60, 180]"},
    {"rules", .read = ef_read_path},
    {"turn", ef_read_choice, .choices = EF_CHOICES("clockwise", "anticlockwise")},
    {"offset", ef_read_quantity, "offset_m", .dimension = EF_LENGTH, .most = 1e5, .positive = true},
    {"anchor", ef_read_point, .example = "[1500, 900]"},
    {"path", ef_read_route, .example = "( [1500, 900], [1500, 1400] )"},
    {"escape", ef_read_point, .example = "[1500, 900]"},
    {"sight", ef_read_quantity, "sight_m", .dimension = EF_LENGTH, .most = 1e6, .positive = true},
    {"margin", ef_read_quantity, "margin_s", EF_A_TIME},
    {0},
};

/* The settings that only some tactics have. */
static const struct {
    const char *name;
    const char *key;
    const char *tactics;
} particular[] = {
    {"heading", "heading_deg", "patrol"},
    {"turn", "turn", "direct and parallel"},
    {"anchor", "anchor", "direct and parallel"},
    {"offset", "offset_m", "parallel"},
    {"path", "path", "line"},
    {"escape", "escape", "direct, parallel and line"},
    {"sight", "sight_m", "direct, parallel, line and managed"},
    {"margin", "margin_s", "direct, parallel, line and managed"},
};

static const ef_rules_contract contract = {
    .asker = "a crew",
    .inputs = EF_CHOICES("flame_length", "slope", "fuel", "fuel_load"),
    .output = "effort",
};

static void add_rules(ef_loader *loader, const ef_agent_entry *entry, const char *file) {
    const char *path = ef_member_path(loader, entry->path, "rules");
    const char *name = ef_serve_rules(loader, file, &contract, path);
    ef_put(loader, entry->settings, "rules", json_string(name));
    for (ef_part crew = 0; crew < entry->count; crew++) {
        ef_couple_to_rules(loader, entry->name, crew, path);
    }
}

static void drop_unused(ef_loader *loader, const ef_agent_entry *entry, const char *tactic) {
    for (size_t i = 0; i < EF_COUNT(particular); i++) {
        if (strstr(particular[i].tactics, tactic) == NULL &&
            json_object_del(entry->settings, particular[i].key) == 0) {
            ef_warn(loader, ef_member_path(loader, entry->path, particular[i].name),
                    "has no effect on the tactic %s; it is for %s", tactic, particular[i].tactics);
        }
    }
}

static void add_fuel_rates(ef_loader *loader, json_t *rates, const json_t *row, const char *path) {
    const json_t *fuels = json_object_get(row, "fuel");
    for (size_t i = 0; i < json_array_size(fuels); i++) {
        json_t *fuel = json_array_get(fuels, i);
        for (size_t j = 0; j < json_array_size(rates); j++) {
            if (json_equal(json_object_get(json_array_get(rates, j), "fuel"), fuel)) {
                ef_fault(loader, path, "fuel %.0f has two rates; keep one",
                         json_number_value(fuel));
            }
        }
        ef_append(loader, rates,
                  json_pack("{sOsO}", "fuel", fuel, "rate_m_s", json_object_get(row, "rate_m_s")));
    }
}

static void expand_line_rates(ef_loader *loader, const ef_agent_entry *entry) {
    json_t *rows = json_object_get(entry->settings, "line_rate_m_s");
    if (!json_is_object(json_array_get(rows, 0)) || !ef_is_sound(rows)) {
        return;
    }
    json_t *rates = json_array();
    json_t *other = NULL;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *path = ef_phrase(loader, "%s.line_rate[%zu]", entry->path, i);
        if (json_object_get(row, "fuel") != NULL) {
            add_fuel_rates(loader, rates, row, path);
        } else if (other == NULL) {
            other = json_incref(json_object_get(row, "rate_m_s"));
        } else {
            ef_fault(loader, path, "is a second rate for all other fuels; give it a fuel");
        }
    }
    ef_put(loader, entry->settings, "line_rates", rates);
    ef_put(loader, entry->settings, "line_rate_m_s",
           other != NULL ? other : json_real(USUAL_LINE_RATE_M_S));
}

/* A crew is told where the nearest ignition is, as a dispatcher would tell it. */
static void report_fire(ef_loader *loader, json_t *crew) {
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    const json_t *ignitions = json_object_get(ef_federate_settings(loader, "forest"), "ignitions");
    ef_point start = {ef_number_in(crew, "x_m"), ef_number_in(crew, "y_m")};
    ef_point nearest = {INFINITY, INFINITY};
    for (size_t i = 0; i < json_array_size(ignitions); i++) {
        const json_t *cells = json_object_get(json_array_get(ignitions, i), "cells");
        for (size_t j = 0; j < json_array_size(cells); j++) {
            ef_point lit =
                ef_centre_of(grid, (uint32_t)json_integer_value(json_array_get(cells, j)));
            nearest = ef_distance_m(start, lit) < ef_distance_m(start, nearest) ? lit : nearest;
        }
    }
    if (isfinite(nearest.x_m)) {
        ef_put(loader, crew, "fire", json_pack("[ff]", nearest.x_m, nearest.y_m));
    }
}

static void check_sight(ef_loader *loader, const ef_agent_entry *entry) {
    double cell_m = ef_landscape_grid(loader->landscape)->cell_m;
    double offset_m = fmax(ef_number_in(entry->settings, "offset_m"), 0.0);
    double given_m = ef_number_in(entry->settings, "sight_m");
    double sight_m = isnan(given_m) ? ef_usual_sight_m(cell_m, offset_m) : given_m;
    const char *path = ef_member_path(loader, entry->path, isnan(given_m) ? "offset" : "sight");
    if (sight_m < ef_least_sight_m(cell_m, offset_m)) {
        ef_fault(loader, path, "%g m is too little to work by; give %g m or more", sight_m,
                 ef_least_sight_m(cell_m, offset_m));
    } else if (sight_m > WIDEST_SIGHT_CELLS * cell_m) {
        ef_fault(loader, path, "the crew would see %g m, over the limit of %g cells; give less",
                 sight_m, WIDEST_SIGHT_CELLS);
    }
}

static void expand_tactic(ef_loader *loader, const ef_agent_entry *entry, const char *tactic) {
    json_t *crew = entry->settings;
    if (strcmp(tactic, "line") == 0 && json_object_get(crew, "path") == NULL) {
        ef_fault(loader, entry->path,
                 "the tactic line needs a path; add it, as in path = ( [1500, 900], [1500, 1400] );"
                 " or path = \"line.shp\";");
    }
    if (strcmp(tactic, "parallel") == 0 && json_object_get(crew, "offset_m") == NULL) {
        ef_put(loader, crew, "offset_m", json_real(USUAL_OFFSET_M));
    }
    if (loader->landscape == NULL) {
        return;
    }
    ef_place_route(loader, crew, "path", entry->path);
    ef_place_points(loader, crew, "escape", entry->path, EF_ON_MAP);
    ef_place_points(loader, crew, "anchor", entry->path, EF_ON_MAP);
    if (json_object_get(crew, "anchor") != NULL) {
        ef_put(loader, crew, "path", json_pack("[O]", json_object_get(crew, "anchor")));
        json_object_del(crew, "anchor");
    }
    if (strcmp(tactic, "direct") == 0 || strcmp(tactic, "parallel") == 0) {
        report_fire(loader, crew);
    }
    check_sight(loader, entry);
}

static void check_speed(ef_loader *loader, const ef_agent_entry *entry, bool patrols) {
    ef_interval speed = ef_interval_in(entry->settings, "speed_m_s");
    if (speed.low == 0.0 && (speed.high > 0.0 || !patrols)) {
        ef_fault(loader, ef_member_path(loader, entry->path, "speed"),
                 "at 0 m/s the crew would never arrive; give a speed above 0");
    }
}

static const char *describe_work(ef_loader *loader, const json_t *crew) {
    const char *tactic = ef_text_in(crew, "tactic");
    if (strcmp(tactic, "line") == 0) {
        return ef_phrase(loader, "; a path of %.0f m",
                         ef_route_length_m(json_object_get(crew, "path")));
    }
    if (strcmp(tactic, "managed") == 0) {
        return "";
    }
    if (strcmp(tactic, "patrol") != 0) {
        const char *turn = ef_text_in(crew, "turn");
        bool several = ef_number_in(crew, "count") > 1;
        return ef_phrase(loader, "; %s, %g m from the fire",
                         *turn != '\0' ? turn : (several ? "both ways" : "clockwise"),
                         fmax(ef_number_in(crew, "offset_m"), 0.0));
    }
    if (json_object_get(crew, "attack_s") != NULL) {
        return ef_phrase(loader, "; attacks of %s",
                         ef_fuzzy_duration_phrase(loader, ef_interval_in(crew, "attack_s")));
    }
    return ef_phrase(loader, "; attacks of %s to %s",
                     ef_duration_phrase(loader, ef_number_in(crew, "attack_min_s")),
                     ef_duration_phrase(loader, ef_number_in(crew, "attack_max_s")));
}

static const char *describe(ef_loader *loader, const json_t *crew) {
    const char *rules = ef_text_in(crew, "rules");
    const char *movement = "from cell to cell";
    if (strcmp(ef_text_in(crew, "movement"), "time") == 0) {
        movement = ef_phrase(loader, "in steps of %s",
                             ef_duration_phrase(loader, ef_number_in(crew, "step_s")));
    }
    size_t rates = json_array_size(json_object_get(crew, "line_rates"));
    return ef_phrase(
        loader, "  %s at %s, %s; line %s%s%s%s%s", ef_text_in(crew, "tactic"),
        ef_fuzzy_phrase(loader, ef_interval_in(crew, "speed_m_s"), 1.0, "m/s"), movement,
        ef_fuzzy_phrase(loader, ef_interval_in(crew, "line_rate_m_s"), 60.0, "m/min"),
        rates > 0 ? ef_phrase(loader, " but in %zu fuel%s", rates, rates > 1 ? "s" : "") : "",
        describe_work(loader, crew), *rules == '\0' ? "" : "; rules ", rules);
}

/* Line rates are usually quoted by the minute or the hour, and a bare number is by the second. */
static void doubt_line_rate(ef_loader *loader, const ef_agent_entry *entry) {
    const double fastest_dozer_m_s = 0.9;
    double rate_m_s = ef_interval_in(entry->settings, "line_rate_m_s").high;
    if (rate_m_s > fastest_dozer_m_s) {
        ef_warn(loader, ef_member_path(loader, entry->path, "line_rate"),
                "%g m/s is %g m/min, far more than a crew builds; a bare number is in m/s, so "
                "give the unit, as in \"6 m/min\"",
                rate_m_s, rate_m_s * 60.0);
    }
}

static void doubt_step(ef_loader *loader, const ef_agent_entry *entry) {
    double step_s = ef_number_in(entry->settings, "step_s");
    bool is_chosen = step_s < 1.0 || step_s > 1.0;
    if (is_chosen && strcmp(ef_text_in(entry->settings, "movement"), "event") == 0) {
        ef_warn(loader, ef_member_path(loader, entry->path, "step"),
                "is not used, because the crew moves from cell to cell; add movement = \"time\";");
    }
}

static const char *expand(ef_loader *loader, const ef_agent_entry *entry) {
    json_t *crew = entry->settings;
    doubt_line_rate(loader, entry);
    doubt_step(loader, entry);
    json_t *attack = json_object_get(crew, "attack_duration");
    if (ef_is_sound(attack)) {
        size_t count = json_array_size(attack);
        ef_put(loader, crew, "attack_min_s",
               json_incref(count > 0 ? json_array_get(attack, 0) : attack));
        ef_put(loader, crew, "attack_max_s",
               json_incref(count > 0 ? json_array_get(attack, count - 1) : attack));
        if (count > 2) {
            ef_put(loader, crew, "attack_s", json_incref(attack));
        }
        json_object_del(crew, "attack_duration");
    }
    const char *tactic = ef_text_in(crew, "tactic");
    bool patrols = strcmp(tactic, "patrol") == 0;
    drop_unused(loader, entry, tactic);
    expand_line_rates(loader, entry);
    check_speed(loader, entry, patrols);
    if (!patrols && *tactic != '\0') {
        expand_tactic(loader, entry, tactic);
    }
    if (*ef_text_in(crew, "rules") != '\0') {
        add_rules(loader, entry, ef_text_in(crew, "rules"));
    }
    return describe(loader, crew);
}

const ef_agent_kind ef_crew_kind = {"crew", settings, expand, .flies = false};
