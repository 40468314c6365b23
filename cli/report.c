#include "cli/report.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/page.h"

enum {
    MOST_SCENARIO_BYTES = 200000
};

/* What each kind of federate leaves in the folder; "" stands for the federate's name. */
static const struct {
    const char *kind;
    const char *stem;
    const char *table;
} outputs[] = {
    {"zone-display", "zones", "json"},
    {"observer", "", "csv"},
    {"room", "response", "csv"},
    {"observations", "rates", "csv"},
};

const char *report_recorder(const ef_plan *plan) {
    for (size_t i = 0; i < plan->federate_count; i++) {
        const char *kind = plan->federates[i].kind;
        if (kind != NULL && strcmp(kind, "recorder") == 0) {
            return plan->federates[i].name;
        }
    }
    return NULL;
}

/* A path need not be UTF-8, as JSON must. */
static json_t *text_to_json(const char *text) {
    json_t *string = json_string(text);
    return string != NULL ? string : json_string("(text that is not UTF-8)");
}

char *report_about(const ef_scenario *scenario, const char *path, const char *const *overrides,
                   size_t override_count, const char *watch) {
    const ef_plan *plan = ef_scenario_plan(scenario);
    json_t *sets = json_array();
    json_t *files = json_array();
    int failures = 0;
    for (size_t i = 0; i < override_count; i++) {
        failures += json_array_append_new(sets, text_to_json(overrides[i]));
    }
    for (size_t i = 0; ef_scenario_file(scenario, i) != NULL; i++) {
        failures += json_array_append_new(files, text_to_json(ef_scenario_file(scenario, i)));
    }
    json_t *about =
        json_pack("{ss so so so? so so so so so sf ss?}", "version", EMBERFED_VERSION, "name",
                  text_to_json(plan->name), "path", text_to_json(path), "scenario",
                  ef_page_excerpt(path, "scenario", MOST_SCENARIO_BYTES), "overrides", sets,
                  "files", files, "description", text_to_json(ef_scenario_description(scenario)),
                  "warnings", text_to_json(ef_scenario_warnings(scenario)), "seed",
                  json_sprintf("%llu", (unsigned long long)plan->seed), "duration_s",
                  plan->duration_s, "watch", watch);
    char *text = failures == 0 ? json_dumps(about, JSON_COMPACT) : NULL;
    json_decref(about);
    return text;
}

static bool attach(ef_page *page, const char *folder, const char *stem, const char *ending,
                   ef_error *error) {
    char *name = ef_format("%s.%s", stem, ending);
    bool ok = name != NULL ? ef_page_attach(page, folder, name, error) : ef_out_of_memory(error);
    free(name);
    return ok;
}

bool report_write_models(const ef_plan *plan, const json_t *summary, const char *about,
                         const char *folder, ef_error *error) {
    ef_page *page = ef_page_new("models", summary, about, error);
    bool ok = page != NULL;
    for (size_t i = 0; ok && i < plan->federate_count; i++) {
        const ef_plan_federate *federate = &plan->federates[i];
        for (size_t j = 0; ok && federate->kind != NULL && j < EF_COUNT(outputs); j++) {
            const char *stem = outputs[j].stem[0] != '\0' ? outputs[j].stem : federate->name;
            ok = strcmp(federate->kind, outputs[j].kind) != 0 ||
                 (attach(page, folder, stem, "svg", error) &&
                  attach(page, folder, stem, outputs[j].table, error));
        }
    }
    ok = ok && ef_page_write(page, folder, error);
    ef_page_free(page);
    return ok;
}
