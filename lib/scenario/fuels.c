#include "lib/scenario/fuels.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/fuel.h"
#include "emberfed/weather_file.h"
#include "lib/scenario/weather.h"

#define M_PER_FT 0.3048
#define KG_PER_LB 0.45359237
#define LB_FT2_PER_KG_M2 (M_PER_FT * M_PER_FT / KG_PER_LB)
#define KJ_KG_PER_BTU_LB 2.326

enum {
    LAST_STANDARD_FUEL = 255,
    UNIT_LIMIT = 4,
};

/* Fuel models are published in English and in metric units alike, so a figure must name its own.
 * The first of each list is the unit of ef_fuel_model. */
typedef struct {
    const char *names[UNIT_LIMIT];
    double factors[UNIT_LIMIT];
} unit_list;

static const unit_list loads = {{"lb/ft2", "ton/ac", "kg/m2", "t/ha"},
                                {1.0, 2000.0 / 43560.0, LB_FT2_PER_KG_M2, LB_FT2_PER_KG_M2 / 10.0}};
static const unit_list ratios = {{"1/ft", "1/m", "1/cm"}, {1.0, M_PER_FT, 100.0 * M_PER_FT}};
static const unit_list heats = {{"BTU/lb", "kJ/kg"}, {1.0, 1.0 / KJ_KG_PER_BTU_LB}};
static const unit_list depths = {{"ft", "m", "cm"}, {1.0, 1.0 / M_PER_FT, 0.01 / M_PER_FT}};

static json_t *read_figure(ef_loader *loader, const ef_setting *setting, json_t *written,
                           const char *path) {
    const unit_list *units = setting->detail;
    if (json_is_number(written) && json_number_value(written) == 0.0 && setting->least == 0.0) {
        return json_real(0.0);
    }
    const char *text = json_is_string(written) ? json_string_value(written) : "";
    char *unit = NULL;
    double value = strtod(text, &unit);
    size_t count = 0;
    for (; count < UNIT_LIMIT && units->names[count] != NULL; count++) {
        if (unit != text && strcasecmp(unit + strspn(unit, " "), units->names[count]) == 0) {
            double factor = units->factors[count];
            if (value * factor >= setting->least && value * factor <= setting->most) {
                return json_real(value * factor);
            }
            return ef_fault(loader, path, "%s is out of range; give a value from %.4g to %.4g %s",
                            text, setting->least / factor, setting->most / factor,
                            units->names[count]);
        }
    }
    return ef_fault(loader, path, "needs a number and its unit, in quotes; %s",
                    ef_suggest(loader, "", units->names, count));
}

#define A_LOAD .detail = &loads, .most = 10, .fallback = "0"
#define A_RATIO .detail = &ratios, .least = 100, .most = 10000
#define A_HEAT .detail = &heats, .least = 1000, .most = 20000, .fallback = "8000 BTU/lb"

const ef_setting ef_custom_fuel_settings[] = {
    {"number", ef_read_whole, .least = 1, .most = EF_FUEL_CODE_LIMIT, .required = true,
     .example = "14"},
    {"code", ef_read_text, .fallback = "custom"},
    {"name", ef_read_text, .fallback = "Custom fuel"},
    {"dynamic", ef_read_flag, .fallback = "false"},
    {"load_1h", read_figure, "load_1h_lb_ft2", A_LOAD},
    {"load_10h", read_figure, "load_10h_lb_ft2", A_LOAD},
    {"load_100h", read_figure, "load_100h_lb_ft2", A_LOAD},
    {"load_herb", read_figure, "load_herb_lb_ft2", A_LOAD},
    {"load_woody", read_figure, "load_woody_lb_ft2", A_LOAD},
    {"sav_1h", read_figure, "sav_1h_per_ft", A_RATIO, .required = true, .example = "\"2000 1/ft\""},
    {"sav_herb", read_figure, "sav_herb_per_ft", A_RATIO},
    {"sav_woody", read_figure, "sav_woody_per_ft", A_RATIO},
    {"depth", read_figure, "depth_ft", .detail = &depths, .least = 0.01, .most = 50,
     .required = true, .example = "\"1 ft\""},
    {"dead_extinction", ef_read_quantity, "dead_extinction_percent", .dimension = EF_PERCENT,
     .least = 1, .most = 100, .required = true, .example = "15"},
    {"heat_dead", read_figure, "heat_dead_btu_lb", A_HEAT},
    {"heat_live", read_figure, "heat_live_btu_lb", A_HEAT},
    {0},
};

json_t *ef_read_fuel_code(ef_loader *loader, const ef_setting *setting, json_t *written,
                          const char *path) {
    if (!json_is_string(written)) {
        return ef_read_whole(loader, setting, written, path);
    }
    for (int32_t number = 1; number <= LAST_STANDARD_FUEL; number++) {
        const ef_fuel_model *model = ef_fuel_standard(number);
        if (model != NULL && strcasecmp(model->code, json_string_value(written)) == 0) {
            return json_integer(number);
        }
    }
    return ef_wrong_type(loader, setting, written, path,
                         "a fuel's number, or a standard code such as \"GR2\"");
}

static json_t *custom_fuels(const ef_loader *loader) {
    return json_object_get(json_object_get(loader->settings, "forest"), "custom_fuels");
}

/* The first custom fuel with this number, or NULL. */
static const json_t *custom_fuel(const ef_loader *loader, int32_t number) {
    const json_t *fuels = custom_fuels(loader);
    for (size_t i = 0; i < json_array_size(fuels); i++) {
        if (ef_number_in(json_array_get(fuels, i), "number") == number) {
            return json_array_get(fuels, i);
        }
    }
    return NULL;
}

const char *ef_fuel_title(const ef_loader *loader, int32_t number) {
    const ef_fuel_model *standard = ef_fuel_standard(number);
    if (standard != NULL) {
        return standard->name;
    }
    const json_t *custom = custom_fuel(loader, number);
    return custom != NULL ? ef_text_in(custom, "name") : ef_fuel_unburnable(number);
}

/* A live class needs its ratio only if it has a load; otherwise any will do. */
static void check_live_class(ef_loader *loader, json_t *fuel, const char *path, const char *class) {
    const char *ratio = ef_phrase(loader, "sav_%s_per_ft", class);
    if (json_object_get(fuel, ratio) != NULL) {
        return;
    }
    if (ef_number_in(fuel, ef_phrase(loader, "load_%s_lb_ft2", class)) > 0.0) {
        ef_fault(loader, ef_phrase(loader, "%s.sav_%s", path, class),
                 "is missing, and load_%s is not 0; add it, as in sav_%s = \"1500 1/ft\";", class,
                 class);
    }
    ef_put(loader, fuel, ratio, json_real(ef_number_in(fuel, "sav_1h_per_ft")));
}

/* A file's models join the list, and a fault in one names its line. */
static void add_filed_fuels(ef_loader *loader, json_t *fuels) {
    static const char *const path = "forest.custom_fuel_file";
    const char *file = ef_text_in(json_object_get(loader->settings, "forest"), "custom_fuel_file");
    char *text = json_is_array(fuels) ? ef_text_of_file(loader, file, path) : NULL;
    if (text == NULL) {
        return;
    }
    ef_error error = {0};
    json_t *models = ef_fuel_models_parse(file, text, &error);
    if (models == NULL) {
        ef_fault_from(loader, path, &error);
    }
    for (size_t i = 0; i < json_array_size(models); i++) {
        json_t *model = json_array_get(models, i);
        ef_put(loader, loader->places,
               ef_item_path(loader, "forest.custom_fuels", json_array_size(fuels)),
               json_sprintf("%s:%.0f", file, ef_number_in(model, "line")));
        json_object_del(model, "line");
        ef_append(loader, fuels, json_incref(model));
    }
    json_decref(models);
    free(text);
}

void ef_check_custom_fuels(ef_loader *loader) {
    json_t *fuels = custom_fuels(loader);
    add_filed_fuels(loader, fuels);
    for (size_t i = 0; i < json_array_size(fuels); i++) {
        json_t *fuel = json_array_get(fuels, i);
        const char *path = ef_item_path(loader, "forest.custom_fuels", i);
        if (!ef_is_sound(fuel)) {
            continue;
        }
        int32_t number = (int32_t)ef_number_in(fuel, "number");
        if (ef_fuel_standard(number) != NULL || ef_fuel_unburnable(number) != NULL ||
            custom_fuel(loader, number) != fuel) {
            ef_fault(loader, ef_member_path(loader, path, "number"),
                     "%d is taken by \"%s\"; choose a free number, such as one from 14 to 89",
                     number,
                     ef_fuel_unburnable(number) != NULL ? ef_fuel_unburnable(number)
                                                        : ef_fuel_title(loader, number));
        }
        bool cures = json_is_true(json_object_get(fuel, "dynamic")) &&
                     ef_number_in(fuel, "load_herb_lb_ft2") > 0.0;
        if (ef_number_in(fuel, "load_1h_lb_ft2") == 0.0 && !cures) {
            ef_fault(loader, ef_member_path(loader, path, "load_1h"),
                     "there is no fine dead fuel to carry a fire; add some, as in load_1h = \"2 "
                     "t/ha\";");
        }
        check_live_class(loader, fuel, path, "herb");
        check_live_class(loader, fuel, path, "woody");
    }
}
