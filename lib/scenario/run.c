/* The settings that every scenario has. */
#include <math.h>
#include <string.h>

#include "lib/scenario/fuzzy.h"
#include "lib/scenario/topics.h"

static const char *const defuzzifiers[] = {
    [EF_DEFUZZIFY_EEM] = "eem",
    [EF_DEFUZZIFY_EEM_FLANKS] = "eem_flanks",
    [EF_DEFUZZIFY_CENTROID] = "centroid",
    [EF_DEFUZZIFY_MEAN_OF_CORE] = "mean_of_core",
    NULL,
};

static json_t *read_date(ef_loader *loader, const ef_setting *setting, json_t *written,
                         const char *path) {
    if (!json_is_string(written)) {
        return ef_wrong_type(loader, setting, written, path, "a date and time");
    }
    double seconds = 0.0;
    char text[EF_DATE_SIZE];
    ef_error error = {0};
    return ef_date_parse(json_string_value(written), &seconds, &error)
               ? json_string(ef_date_print(text, seconds))
               : ef_fault_from(loader, path, &error);
}

const ef_setting ef_run_settings[] = {
    {"name", .read = ef_read_text},
    {"start", read_date, .example = "\"2026-08-01T12:00\""},
    {"duration", ef_read_quantity, EF_A_TIME, .positive = true, .required = true,
     .example = "\"8 h\""},
    {"seed", ef_read_whole, .most = (double)INT64_MAX, .fallback = "1"},
    {"confidence", ef_read_quantity, .most = 1, .fallback = "0.5"},
    {"defuzzifier", ef_read_choice, .choices = defuzzifiers, .fallback = "eem"},
    {"restarts", ef_read_whole, .most = 1000, .fallback = "3"},
    {"timeout", ef_read_quantity, EF_A_TIME, .positive = true, .fallback = "30 s"},
    {.members = ef_vocabulary_settings},
    {0},
};

double ef_run_duration_s(const ef_loader *loader) {
    return ef_number_in(loader->settings, "duration");
}

double ef_run_start_s(const ef_loader *loader) {
    const char *start = json_string_value(json_object_get(loader->settings, "start"));
    double seconds = 0.0;
    ef_error error = {0};
    return start != NULL && ef_date_parse(start, &seconds, &error) ? seconds : NAN;
}

static json_t *name_from_file(const char *file) {
    const char *slash = strrchr(file, '/');
    const char *base = slash != NULL ? slash + 1 : file;
    const char *dot = strrchr(base, '.');
    size_t length = dot != NULL && dot != base ? (size_t)(dot - base) : strlen(base);
    json_t *name = json_stringn(base, length);
    return name != NULL ? name : json_string("scenario");
}

void ef_expand_run(ef_loader *loader) {
    json_t *run = loader->settings;
    if (json_object_get(run, "name") == NULL) {
        ef_put(loader, run, "name", name_from_file(loader->file));
    }
    const char *start = ef_text_in(run, "start");
    ef_describe(loader, "Scenario", "%s", ef_text_in(run, "name"));
    ef_describe(loader, "Run", "%s%s%s, seed %" JSON_INTEGER_FORMAT ", confidence %g",
                ef_duration_phrase(loader, ef_run_duration_s(loader)),
                *start == '\0' ? "" : " from ", start,
                json_integer_value(json_object_get(run, "seed")), ef_number_in(run, "confidence"));
}

void ef_run_to_plan(ef_loader *loader, ef_plan *plan) {
    const json_t *run = loader->settings;
    plan->name = ef_phrase(loader, "%s", ef_text_in(run, "name"));
    plan->duration_s = ef_run_duration_s(loader);
    plan->seed = (uint64_t)json_integer_value(json_object_get(run, "seed"));
    plan->confidence = ef_number_in(run, "confidence");
    plan->restarts = (unsigned)json_integer_value(json_object_get(run, "restarts"));
    plan->folder = *loader->folder == '\0' ? "/" : loader->folder;
    plan->timeout_s = ef_number_in(run, "timeout");
    for (size_t i = 0; defuzzifiers[i] != NULL; i++) {
        if (strcmp(defuzzifiers[i], ef_text_in(run, "defuzzifier")) == 0) {
            plan->defuzzifier = (ef_defuzzifier)i;
        }
    }
}
