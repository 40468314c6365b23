/* The recorder, and how often results are sampled. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/kind.h"
#include "emberfed/text.h"
#include "lib/scenario/topics.h"

enum {
    LEAST_BATCHES = 100,
    MOST_PERIMETERS = 48,
    BATCH_LIMIT = 1000000,
    PERIMETER_LIMIT = 10000,
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    DAY = 24 * HOUR,
};

const ef_setting ef_results_settings[] = {
    {"step", ef_read_quantity, EF_A_STEP},
    {"perimeter_step", ef_read_quantity, EF_A_STEP},
    {0},
};

static const int round_steps_s[] = {
    1,      2,          5,          10,          15,          30,
    MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE,
    HOUR,   2 * HOUR,   3 * HOUR,   6 * HOUR,    12 * HOUR,   DAY,
};

static bool is_multiple(double whole, double part) {
    double ratio = whole / part;
    return round(ratio) >= 1.0 && fabs(ratio - round(ratio)) < 1e-9 * ratio;
}

/* The longest round step that gives enough batches, and divides `perimeter_s` if that is given. */
static double choose_batch_s(double duration_s, double perimeter_s) {
    double longest_s = fmax(duration_s / LEAST_BATCHES, 1.0);
    for (size_t i = EF_COUNT(round_steps_s); i-- > 0;) {
        double step_s = round_steps_s[i];
        if (step_s <= longest_s && (isnan(perimeter_s) || is_multiple(perimeter_s, step_s))) {
            bool near = step_s * 3.0 >= longest_s || isnan(perimeter_s) || step_s == perimeter_s;
            return near ? step_s : perimeter_s / ceil(perimeter_s / longest_s);
        }
    }
    return perimeter_s / ceil(perimeter_s / longest_s);
}

static double choose_perimeter_s(double duration_s, double batch_s) {
    double shortest_s = duration_s / MOST_PERIMETERS;
    for (size_t i = 0; i < EF_COUNT(round_steps_s); i++) {
        double step_s = round_steps_s[i];
        if (step_s >= shortest_s && step_s <= 3.0 * shortest_s && is_multiple(step_s, batch_s)) {
            return step_s;
        }
    }
    return batch_s * ceil(shortest_s / batch_s);
}

static void check_count(ef_loader *loader, const char *path, double step_s, int limit) {
    double count = ef_run_duration_s(loader) / step_s;
    if (count > limit) {
        ef_fault(loader, path, "%s gives %.0f samples, and the most is %d; give a longer step",
                 ef_duration_phrase(loader, step_s), count, limit);
    }
}

/* A .prj file's names may be in a Windows code page, and JSON holds only UTF-8. */
static const char *projection_in_utf8(ef_loader *loader) {
    const char *wkt = ef_landscape_projection(loader->landscape);
    ef_error error = {0};
    char *text = ef_text_decode("its projection", wkt, strlen(wkt), &error);
    if (text == NULL) {
        ef_fault_from(loader, "landscape", &error);
        return "";
    }
    int length = (int)strlen(text);
    wkt = ef_phrase(loader, "%.*s", length > 0 ? length - 1 : 0, text); /* less its line end */
    free(text);
    return wkt;
}

static void add_recorder(ef_loader *loader, double batch_s, double perimeter_s) {
    ef_put(loader, ef_federate_settings(loader, "forest"), "batch_s", json_real(batch_s));
    json_t *settings =
        json_pack("{sOsO*sosssf}", "name", json_object_get(loader->settings, "name"), "start",
                  json_object_get(loader->settings, "start"), "grid",
                  ef_grid_to_json(ef_landscape_grid(loader->landscape)), "projection",
                  projection_in_utf8(loader), "perimeter_s", perimeter_s);
    ef_put(loader, settings, "landscape",
           json_incref(json_object_get(loader->settings, "landscape")));
    ef_plan_add_federate(loader, "recorder", "recorder", settings, false);
    ef_plan_add_coupling(loader, ef_whole_port("weather", "weather"),
                         ef_whole_port("recorder", "weather"), "weather");
    ef_plan_add_coupling(loader, ef_whole_port("forest", "cells"),
                         ef_whole_port("recorder", "cells"), "landscape");
}

void ef_expand_results(ef_loader *loader) {
    json_t *results = json_object_get(loader->settings, "results");
    double duration_s = ef_run_duration_s(loader);
    if (!ef_is_sound(results) || isnan(duration_s)) {
        return;
    }
    double batch_s = ef_number_in(results, "step");
    double perimeter_s = ef_number_in(results, "perimeter_step");
    check_count(loader, "results.step", batch_s, BATCH_LIMIT);
    check_count(loader, "results.perimeter_step", perimeter_s, PERIMETER_LIMIT);
    if (isnan(batch_s)) {
        batch_s = choose_batch_s(duration_s, perimeter_s);
    }
    if (isnan(perimeter_s)) {
        perimeter_s = choose_perimeter_s(duration_s, batch_s);
    }
    if (!is_multiple(perimeter_s, batch_s)) {
        ef_fault(loader, "results.perimeter_step", "%s is not a multiple of step; use %s, say",
                 ef_duration_phrase(loader, perimeter_s),
                 ef_duration_phrase(loader, batch_s * ceil(perimeter_s / batch_s)));
    }
    if (loader->landscape != NULL) {
        add_recorder(loader, batch_s, perimeter_s);
    }
    ef_describe(loader, "Results", "sampled every %s, with a perimeter every %s",
                ef_duration_phrase(loader, batch_s), ef_duration_phrase(loader, perimeter_s));
}
