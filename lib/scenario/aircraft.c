/* Air tankers and helicopters. Their defaults are illustrative. */
#include <string.h>

#include "lib/scenario/agents.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/points.h"

#define A_SPEED "speed", ef_read_fuzzy, "speed_m_s", .dimension = EF_SPEED, .least = 1, .most = 400
#define A_RELOAD "reload", ef_read_fuzzy, "reload_s", EF_A_TIME
#define A_LOAD "load", ef_read_quantity, "load_l", .dimension = EF_VOLUME, .least = 1, .most = 1e7
#define A_SIZE .dimension = EF_LENGTH, .least = 1, .most = 1e5
#define A_LENGTH "drop_length", ef_read_quantity, "drop_length_m", A_SIZE
#define A_WIDTH "drop_width", ef_read_quantity, "drop_width_m", A_SIZE
#define A_HOLD                                                                                     \
    "holds", ef_read_quantity, "holds_kw_m", .dimension = EF_INTENSITY, .most = 1e7,               \
                                             .positive = true
#define A_DRYING "dries", ef_read_quantity, "dries_s", EF_A_STEP

static const ef_setting drop_settings[] = {
    {"from", ef_read_point, .required = true, .example = "[1500, 900]"},
    {"to", ef_read_point, .required = true, .example = "[1500, 1200]"},
    {"time", ef_read_quantity, "time_s", EF_A_TIME, .fallback = "0"},
    {0},
};

static const ef_setting shared_settings[] = {
    {.members = ef_agent_settings},
    {"tactic", ef_read_choice, .choices = EF_CHOICES("managed", "drops")},
    {"base", ef_read_point, .example = "[1500, -20000]"},
    {"drops", ef_read_list, .members = drop_settings,
     .example = "( { from = [1500, 900]; to = [1500, 1200]; } )"},
    {0},
};

static const ef_setting tanker_settings[] = {
    {.members = shared_settings},
    {A_SPEED, .fallback = "300 km/h"},
    {A_RELOAD, .fallback = "20 min"},
    {A_LOAD, .fallback = "11000"},
    {A_LENGTH, .fallback = "300"},
    {A_WIDTH, .fallback = "20"},
    {A_HOLD, .fallback = "1500"},
    {A_DRYING, .fallback = "2 h"},
    {0},
};

static const ef_setting helicopter_settings[] = {
    {.members = shared_settings},
    {A_SPEED, .fallback = "150 km/h"},
    {A_RELOAD, .fallback = "5 min"},
    {A_LOAD, .fallback = "1200"},
    {A_LENGTH, .fallback = "60"},
    {A_WIDTH, .fallback = "10"},
    {A_HOLD, .fallback = "750"},
    {A_DRYING, .fallback = "20 min"},
    {"water", ef_read_points, .example = "[400, 2100]"},
    {"refill", ef_read_fuzzy, "refill_s", EF_A_TIME, .fallback = "1 min"},
    {0},
};

static void expand_drop(ef_loader *loader, json_t *drop, const char *path) {
    ef_place_points(loader, drop, "from", path, EF_ON_MAP);
    ef_place_points(loader, drop, "to", path, EF_ON_MAP);
    json_t *from = json_object_get(drop, "from");
    json_t *to = json_object_get(drop, "to");
    if (!json_is_array(from) || !json_is_array(to)) {
        return;
    }
    if (json_equal(from, to)) {
        ef_fault(loader, path, "from and to are the same point; give the drop a length");
    }
    ef_put(loader, drop, "path", json_pack("[OO]", from, to));
    json_object_del(drop, "from");
    json_object_del(drop, "to");
}

static void choose_tactic(ef_loader *loader, const ef_agent_entry *entry) {
    json_t *aircraft = entry->settings;
    bool has_drops = json_object_get(aircraft, "drops") != NULL;
    const char *tactic = ef_text_in(aircraft, "tactic");
    if (json_object_get(aircraft, "tactic") == NULL) {
        ef_put(loader, aircraft, "tactic", json_string(has_drops ? "drops" : "managed"));
    } else if (strcmp(tactic, "drops") == 0 && !has_drops) {
        ef_fault(loader, entry->path,
                 "the tactic drops needs a list of them; add it, as in "
                 "drops = ( { from = [1500, 900]; to = [1500, 1200]; } );");
    } else if (strcmp(tactic, "managed") == 0 && has_drops) {
        ef_warn(loader, ef_member_path(loader, entry->path, "drops"),
                "has no effect on the tactic managed; it is for drops");
    }
}

static const char *describe(ef_loader *loader, const json_t *aircraft) {
    double length_m = ef_number_in(aircraft, "drop_length_m");
    double width_m = ef_number_in(aircraft, "drop_width_m");
    double load_l = ef_number_in(aircraft, "load_l");
    return ef_phrase(
        loader, "  %s at %s; reloads in %s\n  %g L on %g m by %g m holds %.0f kW/m for %s",
        ef_text_in(aircraft, "tactic"),
        ef_fuzzy_phrase(loader, ef_interval_in(aircraft, "speed_m_s"), 3.6, "km/h"),
        ef_fuzzy_duration_phrase(loader, ef_interval_in(aircraft, "reload_s")), load_l, length_m,
        width_m, ef_number_in(aircraft, "holds_kw_m") * load_l / (length_m * width_m),
        ef_duration_phrase(loader, ef_number_in(aircraft, "dries_s")));
}

static const char *expand(ef_loader *loader, const ef_agent_entry *entry) {
    json_t *aircraft = entry->settings;
    choose_tactic(loader, entry);
    if (loader->landscape != NULL) {
        ef_place_points(loader, aircraft, "base", entry->path, EF_ANYWHERE);
        ef_place_points(loader, aircraft, "water", entry->path, EF_ANYWHERE);
        const json_t *drops = json_object_get(aircraft, "drops");
        for (size_t i = 0; i < json_array_size(drops); i++) {
            expand_drop(loader, json_array_get(drops, i),
                        ef_phrase(loader, "%s.drops[%zu]", entry->path, i));
        }
    }
    return describe(loader, aircraft);
}

const ef_agent_kind ef_tanker_kind = {"tanker", tanker_settings, expand, .flies = true};
const ef_agent_kind ef_helicopter_kind = {"helicopter", helicopter_settings, expand, .flies = true};
