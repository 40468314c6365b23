/* Crews. */
#include <string.h>

#include "lib/scenario/agents.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/rules.h"

/* Two values bound a random duration; any other spelling is one duration, which may be fuzzy. */
static json_t *read_attack(ef_loader *loader, const ef_setting *setting, json_t *written,
                           const char *path) {
    ef_reader *read = json_array_size(written) == 2 ? ef_read_span : ef_read_fuzzy;
    return read(loader, setting, written, path);
}

static const ef_setting settings[] = {
    {.members = ef_agent_settings},
    {"tactic", ef_read_choice, .choices = EF_CHOICES("patrol"),
     .unsupported = EF_CHOICES("managed", "direct", "parallel", "line"), .fallback = "patrol"},
    {"speed", ef_read_fuzzy, "speed_m_s", .dimension = EF_SPEED, .most = 100, .fallback = "1 m/s"},
    {"line_rate", ef_read_fuzzy, "line_rate_m_s", .dimension = EF_SPEED, .most = 100,
     .positive = true, .fallback = "6 m/min"},
    {"movement", ef_read_choice, .choices = EF_CHOICES("event", "time"), .fallback = "event"},
    {"step", ef_read_quantity, "step_s", EF_A_STEP, .fallback = "1 s"},
    {"heading", ef_read_quantity, "heading_deg", EF_A_DIRECTION},
    {"attack_duration", read_attack, EF_A_STEP, .fallback = "[60, 180]"},
    {"rules", .read = ef_read_path},
    {"turn", .read = ef_read_unsupported},
    {"path", .read = ef_read_unsupported},
    {0},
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

static const char *describe(ef_loader *loader, const json_t *crew) {
    const char *rules = ef_text_in(crew, "rules");
    const char *movement = "from cell to cell";
    if (strcmp(ef_text_in(crew, "movement"), "time") == 0) {
        movement = ef_phrase(loader, "in steps of %s",
                             ef_duration_phrase(loader, ef_number_in(crew, "step_s")));
    }
    const char *attacks =
        json_object_get(crew, "attack_s") != NULL
            ? ef_fuzzy_duration_phrase(loader, ef_interval_in(crew, "attack_s"))
            : ef_phrase(loader, "%s to %s",
                        ef_duration_phrase(loader, ef_number_in(crew, "attack_min_s")),
                        ef_duration_phrase(loader, ef_number_in(crew, "attack_max_s")));
    return ef_phrase(
        loader, "  %s at %s, %s; line %s; attacks of %s%s%s", ef_text_in(crew, "tactic"),
        ef_fuzzy_phrase(loader, ef_interval_in(crew, "speed_m_s"), 1.0, "m/s"), movement,
        ef_fuzzy_phrase(loader, ef_interval_in(crew, "line_rate_m_s"), 60.0, "m/min"), attacks,
        *rules == '\0' ? "" : "; rules ", rules);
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
    if (*ef_text_in(crew, "rules") != '\0') {
        add_rules(loader, entry, ef_text_in(crew, "rules"));
    }
    return describe(loader, crew);
}

const ef_agent_kind ef_crew_kind = {"crew", settings, expand};
