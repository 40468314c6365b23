/* How the forest spreads fire. Barriers, ignitions and results add to its settings later. */
#include <string.h>

#include "emberfed/fuel.h"
#include "lib/scenario/fuels.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/rules.h"
#include "lib/scenario/topics.h"

enum {
    ADAPTIVE = 0,
    MOORE = 8,
};

static json_t *read_neighbours(ef_loader *loader, const ef_setting *setting, json_t *written,
                               const char *path) {
    const char *text = json_is_string(written) ? json_string_value(written) : "";
    if (json_number_value(written) == MOORE || strcmp(text, "8") == 0) {
        return json_integer(MOORE);
    }
    return strcasecmp(text, "adaptive") == 0
               ? json_integer(ADAPTIVE)
               : ef_wrong_type(loader, setting, written, path, "\"adaptive\" or 8");
}

static const ef_setting expert_fuel_settings[] = {
    {"fuel", ef_read_whole, .required = true, .least = 1, .most = INT16_MAX, .example = "102"},
    {"flammability", ef_read_quantity, .most = 1},
    {"vegetation_height", ef_read_quantity, "vegetation_height_m", .dimension = EF_LENGTH,
     .most = 100},
    {"upkeep", ef_read_quantity, .least = 1, .most = 2},
    {0},
};

static const ef_setting expert_settings[] = {
    {"rules", ef_read_path, .required = true, .example = "\"spread.fcl\""},
    {"share", ef_read_fuzzy, "share_percent", .dimension = EF_PERCENT, .most = 100,
     .fallback = "[3.0, 4.5, 8.0]"},
    {"length_to_width", ef_read_quantity, .least = 1, .most = 8, .fallback = "2"},
    {"upkeep", ef_read_quantity, .least = 1, .most = 2, .fallback = "1.5"},
    {"fuels", ef_read_list, .members = expert_fuel_settings, .fallback = "()",
     .example = "( { fuel = 102; upkeep = 1; } )"},
    {0},
};

static const ef_rules_contract contract = {
    .asker = "the forest",
    .inputs = EF_CHOICES("flammability", "vegetation_height", "upkeep", "slope", "wind"),
    .output = "coefficient",
};

const ef_setting ef_forest_settings[] = {
    {"spread", ef_read_choice, .choices = EF_CHOICES("rothermel", "expert"),
     .fallback = "rothermel"},
    {"expert", ef_read_group, .members = expert_settings, .example = "{ rules = \"spread.fcl\"; }"},
    {"neighbours", read_neighbours, .fallback = "adaptive"},
    {"tiles", ef_read_tiles, .fallback = "[1, 1]"},
    {"wind_limit", ef_read_flag, .fallback = "true"},
    {"ignition_threshold", ef_read_quantity, "ignition_threshold_kw_m", .dimension = EF_INTENSITY,
     .most = 1e6, .fallback = "0"},
    {"custom_fuels", ef_read_list, .members = ef_custom_fuel_settings, .fallback = "()",
     .example = "( { number = 14; ... } )"},
    {"custom_fuel_file", .read = ef_read_path},
    {0},
};

static void add_landscape(ef_loader *loader, json_t *settings) {
    uint32_t checksum = 0;
    ef_error error = {0};
    if (!ef_landscape_checksum(loader->landscape, &checksum, &error)) {
        ef_fault_from(loader, "landscape", &error);
    }
    ef_put(loader, settings, "landscape",
           json_incref(json_object_get(loader->settings, "landscape")));
    ef_put(loader, settings, "landscape_checksum", json_integer(checksum));
}

static void check_expert_fuels(ef_loader *loader, const json_t *fuels) {
    for (size_t i = 0; i < json_array_size(fuels); i++) {
        const json_t *code = json_object_get(json_array_get(fuels, i), "fuel");
        int32_t fuel = (int32_t)json_integer_value(code);
        if (json_is_integer(code) &&
            (ef_fuel_title(loader, fuel) == NULL || ef_fuel_unburnable(fuel) != NULL)) {
            ef_fault(loader,
                     ef_member_path(loader, ef_item_path(loader, "forest.expert.fuels", i), "fuel"),
                     "%d is not a fuel that burns; give a standard or custom model's number", fuel);
        }
    }
}

static void add_expert(ef_loader *loader, const json_t *forest, json_t *settings) {
    json_t *expert = json_object_get(settings, "expert");
    if (strcmp(ef_text_in(forest, "spread"), "expert") != 0) {
        if (json_is_object(expert)) {
            ef_warn(loader, "forest.expert", "is not used unless forest.spread is \"expert\"");
        }
        json_object_del(settings, "expert");
    } else if (expert == NULL) {
        ef_fault(loader, "forest.spread",
                 "expert spread needs rules; add expert = { rules = \"spread.fcl\"; }; to forest");
    } else if (*ef_text_in(expert, "rules") != '\0') {
        const char *name =
            ef_serve_rules(loader, ef_text_in(expert, "rules"), &contract, "forest.expert.rules");
        ef_put(loader, expert, "rules", json_string(name));
        ef_couple_to_rules(loader, "forest", 0, "forest.expert.rules");
        check_expert_fuels(loader, json_object_get(expert, "fuels"));
        ef_describe(loader, "", "%s of the wind speed, times the coefficient of %s",
                    ef_fuzzy_phrase(loader, ef_interval_in(expert, "share_percent"), 1.0, "%"),
                    name);
    }
}

void ef_expand_forest(ef_loader *loader) {
    json_t *forest = json_object_get(loader->settings, "forest");
    json_t *settings = json_is_object(forest) ? json_copy(forest) : json_object();
    json_object_del(settings, "spread");
    json_object_del(settings, "tiles");
    json_object_del(settings, "custom_fuel_file");
    if (loader->landscape != NULL) {
        add_landscape(loader, settings);
    }
    ef_plan_add_federate(loader, "forest", "forest", settings, false);
    ef_plan_add_coupling(loader, ef_whole_port("weather", "weather"),
                         ef_whole_port("forest", "weather"), "weather");
    ef_describe(loader, "Spread", "%s, %s neighbours, wind limit %s, ignition threshold %g kW/m",
                ef_text_in(forest, "spread"),
                ef_number_in(forest, "neighbours") == MOORE ? "8" : "adaptive",
                json_is_true(json_object_get(forest, "wind_limit")) ? "on" : "off",
                ef_number_in(forest, "ignition_threshold_kw_m"));
    add_expert(loader, forest, settings);
}
