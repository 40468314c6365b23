/* FARSITE's files of fuel moistures (.fms) and of custom fuel models (.fmd). */
#include <math.h>

#include "emberfed/memory.h"
#include "emberfed/weather_file.h"
#include "lib/text/ascii.h"
#include "lib/text/farsite_rows.h"

#define M_PER_FT 0.3048
#define LB_FT2_PER_TON_AC (2000.0 / 43560.0)
#define LB_FT2_PER_T_HA (M_PER_FT * M_PER_FT / 4.5359237)
#define BTU_LB_PER_KJ_KG (1 / 2.326)

/* Plants hold about 8,000 BTU/lb, which is 18,600 kJ/kg. */
#define LEAST_METRIC_HEAT 13000.0

enum {
    MOISTURE_COUNT = 5,
    LAST_FUEL = 32767,
};

typedef json_t *row_reader(ef_farsite_rows *rows, ef_error *error);

static bool set_numbers(json_t *object, const char *const *keys, const double *values,
                        size_t count) {
    bool ok = object != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        ok = json_object_set_new(object, keys[i], json_real(values[i])) == 0;
    }
    return ok;
}

static json_t *finish(json_t *object, bool ok, ef_error *error) {
    if (!ok) {
        json_decref(object);
        (void)ef_out_of_memory(error);
    }
    return ok ? object : NULL;
}

static bool check_new(const ef_farsite_rows *rows, const json_t *list, const char *key,
                      ef_error *error) {
    size_t last = json_array_size(list) - 1;
    const json_t *number = json_object_get(json_array_get(list, last), key);
    for (size_t i = 0; i < last; i++) {
        const json_t *earlier = json_array_get(list, i);
        if (json_equal(json_object_get(earlier, key), number)) {
            return ef_farsite_fail(rows, rows->row.line, error,
                                   "fuel model %d is on line %d too; keep one of the two",
                                   (int)json_integer_value(number),
                                   (int)json_integer_value(json_object_get(earlier, "line")));
        }
    }
    return true;
}

/* `key` is the member that no two rows may share. */
static json_t *read_list(const char *path, const char *text, row_reader *read, const char *key,
                         ef_error *error) {
    ef_farsite_rows rows;
    json_t *list = json_array();
    bool ok = ef_farsite_open(&rows, path, text, EF_FUEL_ROW_LIMIT, error);
    while (ok && rows.row.count > 0) {
        json_t *item = read(&rows, error);
        ok = item != NULL && (json_array_append_new(list, item) == 0 || ef_out_of_memory(error)) &&
             check_new(&rows, list, key, error) && ef_farsite_next(&rows, error);
    }
    ef_farsite_close(&rows);
    if (!ok) {
        json_decref(list);
    }
    return ok ? list : NULL;
}

/* ---- Moistures ---- */

#define DEAD .least = 1, .most = 100
#define LIVE .least = 5, .most = 500

static const ef_field *const moisture_fields[] = {
    &(ef_field){"fuel model", "fuelmod fuelmodel fuel model", 0, LAST_FUEL, .is_whole = true},
    &(ef_field){"1 h moisture", "1hour 1hr 1h", DEAD},
    &(ef_field){"10 h moisture", "10hour 10hr 10h", DEAD},
    &(ef_field){"100 h moisture", "100hour 100hr 100h", DEAD},
    &(ef_field){"herb moisture", "liveh herb liveherb", LIVE},
    &(ef_field){"woody moisture", "livew woody livewoody", LIVE},
    &(ef_field){"1000 h moisture", "1000hour 1000hr 1000h", .most = 500},
};

static json_t *read_moistures(ef_farsite_rows *rows, ef_error *error) {
    static const char *const keys[MOISTURE_COUNT] = {"dead_1h_percent", "dead_10h_percent",
                                                     "dead_100h_percent", "herb_percent",
                                                     "woody_percent"};
    const size_t most = EF_COUNT(moisture_fields);
    double values[EF_COUNT(moisture_fields)] = {0};
    if (!ef_farsite_check_headings(rows, moisture_fields, most, error) ||
        !ef_farsite_check_count(rows, moisture_fields, most - 1, most, error) ||
        !ef_farsite_numbers(rows, 0, moisture_fields, rows->row.count, values, error)) {
        return NULL;
    }
    json_t *object =
        json_pack("{sisI}", "fuel", (int)values[0], "line", (json_int_t)rows->row.line);
    return finish(object, set_numbers(object, keys, values + 1, MOISTURE_COUNT), error);
}

json_t *ef_moistures_parse(const char *path, const char *text, ef_error *error) {
    return read_list(path, text, read_moistures, "fuel", error);
}

/* ---- Fuel models ---- */

enum {
    LOAD_1H,
    LOAD_HERB = LOAD_1H + 3,
    LOAD_WOODY,
    SAV_1H,
    SAV_HERB,
    SAV_WOODY,
    DEPTH,
    EXTINCTION,
    HEAT_DEAD,
    HEAT_LIVE,
    FIGURE_COUNT,

    LOAD_COUNT = SAV_1H,
    OLD_FIELD_COUNT = 1 + FIGURE_COUNT,
    NEW_FIELD_COUNT = OLD_FIELD_COUNT + 2, /* before the name */
    TYPE_PLACE = 2 + LOAD_COUNT,
    LEAST_RATIO_PER_FT = 100,
};

#define LOAD .most = 10, .units = {"ton/ac", "t/ha"}, .scales = {LB_FT2_PER_TON_AC, LB_FT2_PER_T_HA}
#define RATIO .most = 10000, .units = {"1/ft", "1/cm"}, .scales = {1, 100 * M_PER_FT}
#define HEAT                                                                                       \
    .least = 4000, .most = LEAST_METRIC_HEAT, .units = {"BTU/lb", "kJ/kg"},                        \
    .scales = {1, BTU_LB_PER_KJ_KG}

/* In the order of the old layout. */
static const ef_field *const model_fields[OLD_FIELD_COUNT] = {
    &(ef_field){"number", NULL, 1, LAST_FUEL, .is_whole = true},
    &(ef_field){"1 h load", LOAD},
    &(ef_field){"10 h load", LOAD},
    &(ef_field){"100 h load", LOAD},
    &(ef_field){"herb load", LOAD},
    &(ef_field){"woody load", LOAD},
    &(ef_field){"1 h SAV", .least = LEAST_RATIO_PER_FT, RATIO},
    &(ef_field){"herb SAV", RATIO},
    &(ef_field){"woody SAV", RATIO},
    &(ef_field){"depth", NULL, 0.01, 50, .units = {"ft", "cm"}, .scales = {1, 0.01 / M_PER_FT}},
    &(ef_field){"moisture of extinction", DEAD},
    &(ef_field){"dead heat content", HEAT},
    &(ef_field){"live heat content", HEAT},
};

static const char *const figure_keys[FIGURE_COUNT] = {
    "load_1h_lb_ft2",    "load_10h_lb_ft2",         "load_100h_lb_ft2", "load_herb_lb_ft2",
    "load_woody_lb_ft2", "sav_1h_per_ft",           "sav_herb_per_ft",  "sav_woody_per_ft",
    "depth_ft",          "dead_extinction_percent", "heat_dead_btu_lb", "heat_live_btu_lb",
};

static bool read_type(const ef_farsite_rows *rows, bool *dynamic, ef_error *error) {
    const char *type = rows->row.fields[TYPE_PLACE];
    *dynamic = strcasecmp(type, "dynamic") == 0 || strcasecmp(type, "d") == 0;
    return *dynamic || strcasecmp(type, "static") == 0 || strcasecmp(type, "s") == 0 ||
           ef_farsite_fail(rows, rows->row.line, error,
                           "field %d (type): \"%.*s\" is neither static nor dynamic",
                           TYPE_PLACE + 1, EF_QUOTED(type));
}

/* A class with no load has no use for its ratio, and files give it any number. */
static bool settle_live_ratios(const ef_farsite_rows *rows, double figures[FIGURE_COUNT],
                               ef_error *error) {
    for (size_t i = 0; i < 2; i++) {
        if (figures[SAV_HERB + i] >= LEAST_RATIO_PER_FT) {
            continue;
        }
        if (figures[LOAD_HERB + i] > 0) {
            return ef_farsite_fail(rows, rows->row.line, error,
                                   "the %s is too small for a class that has a load; give it in %s",
                                   model_fields[1 + SAV_HERB + i]->name,
                                   rows->system == EF_METRIC ? "1/cm" : "1/ft");
        }
        figures[SAV_HERB + i] = figures[SAV_1H];
    }
    return true;
}

/* With no word for its units, a file is in English ones. A metric file cannot pass for that: its
 * ratios are too small and its heat contents too large. */
static json_t *read_model(ef_farsite_rows *rows, ef_error *error) {
    size_t count = rows->row.count;
    double number = 0;
    bool is_new =
        count >= NEW_FIELD_COUNT && !ef_farsite_is_number(rows->row.fields[TYPE_PLACE], &number);
    if (!is_new && count != OLD_FIELD_COUNT) {
        (void)ef_farsite_fail(rows, rows->row.line, error,
                              "the row has %zu fields; give the number, a code, 5 loads, static or "
                              "dynamic, 3 SAV ratios, depth, moisture of extinction, 2 heat "
                              "contents and a name; or only the %d numbers",
                              count, OLD_FIELD_COUNT);
        return NULL;
    }
    double figures[FIGURE_COUNT] = {0};
    bool dynamic = false;
    if (!ef_farsite_numbers(rows, 0, model_fields, 1, &number, error) ||
        !ef_farsite_numbers(rows, is_new ? 2 : 1, model_fields + 1, LOAD_COUNT, figures, error) ||
        (is_new && !read_type(rows, &dynamic, error)) ||
        !ef_farsite_numbers(rows, is_new ? TYPE_PLACE + 1 : 1 + LOAD_COUNT,
                            model_fields + 1 + LOAD_COUNT, FIGURE_COUNT - LOAD_COUNT,
                            figures + LOAD_COUNT, error) ||
        !settle_live_ratios(rows, figures, error)) {
        return NULL;
    }
    json_t *object = json_pack(
        "{sisIsssssb}", "number", (int)number, "line", (json_int_t)rows->row.line, "code",
        is_new ? ef_farsite_join(rows, 1, 2) : "custom", "name",
        count > NEW_FIELD_COUNT ? ef_farsite_join(rows, NEW_FIELD_COUNT, count) : "Custom fuel",
        "dynamic", dynamic);
    return finish(object, set_numbers(object, figure_keys, figures, FIGURE_COUNT), error);
}

json_t *ef_fuel_models_parse(const char *path, const char *text, ef_error *error) {
    return read_list(path, text, read_model, "number", error);
}
