/* How the forest spreads fire. Barriers, ignitions and results add to its settings later. */
#include <string.h>

#include "lib/scenario/fuels.h"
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

static json_t *read_tiles(ef_loader *loader, const ef_setting *setting, json_t *written,
                          const char *path) {
    if (json_array_size(written) != 2) {
        return ef_wrong_type(loader, setting, written, path, "[columns, rows]");
    }
    if (json_number_value(json_array_get(written, 0)) != 1.0 ||
        json_number_value(json_array_get(written, 1)) != 1.0) {
        return ef_unsupported(loader, path, "anything but one tile", "use [1, 1]");
    }
    return json_incref(written);
}

const ef_setting ef_forest_settings[] = {
    {"spread", ef_read_choice, .choices = EF_CHOICES("rothermel"),
     .unsupported = EF_CHOICES("expert"), .fallback = "rothermel"},
    {"neighbours", read_neighbours, .fallback = "adaptive"},
    {"tiles", read_tiles, .fallback = "[1, 1]"},
    {"wind_limit", ef_read_flag, .fallback = "true"},
    {"ignition_threshold", ef_read_quantity, "ignition_threshold_kw_m", .dimension = EF_INTENSITY,
     .most = 1e6, .fallback = "0"},
    {"custom_fuels", ef_read_list, .members = ef_custom_fuel_settings, .fallback = "()",
     .example = "( { number = 14; ... } )"},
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

void ef_expand_forest(ef_loader *loader) {
    json_t *forest = json_object_get(loader->settings, "forest");
    json_t *settings = json_is_object(forest) ? json_copy(forest) : json_object();
    json_object_del(settings, "spread");
    json_object_del(settings, "tiles");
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
}
