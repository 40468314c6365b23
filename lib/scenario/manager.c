/* The fire manager: its policy, what it values, and what it is told of the other federates. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/scenario/ground.h"
#include "lib/scenario/plug_ins.h"
#include "lib/scenario/programs.h"
#include "lib/scenario/topics.h"

enum {
    MANAGED_LIMIT = 1000,
    ASSET_CELL_LIMIT = 1000000, /* of one file */
};

static const ef_setting asset_settings[] = {
    {"file", ef_read_path, .required = true, .example = "\"houses.shp\""},
    {.members = ef_feature_settings},
    {"value", ef_read_quantity, .most = 1e15, .positive = true, .fallback = "1"},
    {0},
};

/* One file's name stands for a list of that file alone. */
static json_t *read_assets(ef_loader *loader, const ef_setting *setting, json_t *written,
                           const char *path) {
    if (!json_is_string(written)) {
        return ef_read_list(loader, setting, written, path);
    }
    json_t *file = ef_read_path(loader, setting, written, path);
    return json_is_string(file) ? json_pack("[{sosf}]", "file", file, "value", 1.0) : file;
}

const ef_setting ef_manager_settings[] = {
    {"policy", ef_read_choice, .choices = EF_CHOICES("optimise", "nearest"),
     .fallback = "optimise"},
    {"margin", ef_read_quantity, "margin_s", EF_A_TIME, .fallback = "15 min"},
    {"horizon", ef_read_quantity, "horizon_s", .dimension = EF_DURATION, .least = 60,
     .most = 7 * 86400, .fallback = "3 h"},
    {"replan", ef_read_quantity, "replan_s", .dimension = EF_DURATION, .least = 10,
     .most = EF_TIME_LIMIT_S, .fallback = "30 min"},
    {"nodes", ef_read_whole, .least = 1, .most = 1e6, .fallback = "200"},
    {"assets", read_assets, .members = asset_settings, .fallback = "()",
     .example = "( { file = \"houses.shp\"; value = 100; } )"},
    {"land_value", ef_read_quantity, "land_value_per_ha", .most = 1e15},
    {0},
};

/* ---- What is of value ---- */

/* Takes over `cells`. */
static void add_asset(ef_loader *loader, json_t *assets, json_t *cells, double value) {
    ef_append(loader, assets, json_pack("{sosf}", "cells", cells, "value", value));
}

static bool is_raster(const char *file) {
    const char *ending = strrchr(file, '.');
    for (const char *const *known = EF_CHOICES(".tif", ".tiff", ".asc", ".img", ".bil");
         ending != NULL && *known != NULL; known++) {
        if (strcasecmp(ending, *known) == 0) {
            return true;
        }
    }
    return ef_raster_band_count(file) > 0;
}

static void add_raster(ef_loader *loader, json_t *assets, const json_t *given, const char *path) {
    const char *file = ef_text_in(given, "file");
    ef_cell_value *values = NULL;
    size_t count = 0;
    ef_error error = {0};
    if (!ef_landscape_values_in(loader->landscape, file, ASSET_CELL_LIMIT, &values, &count,
                                &error)) {
        ef_fault_from(loader, path, &error);
    } else if (count == 0) {
        ef_fault(loader, path, "%s has no cell above 0; give a raster of what each cell is worth",
                 ef_short_path(loader, file));
    }
    for (size_t first = 0, end = 0; first < count; first = end) {
        json_t *cells = json_array();
        for (; end < count && values[end].value == values[first].value; end++) {
            ef_append(loader, cells, json_integer(values[end].cell));
        }
        add_asset(loader, assets, cells, values[first].value * ef_number_in(given, "value"));
    }
    free(values);
}

static void add_files(ef_loader *loader, json_t *assets, const json_t *files) {
    for (size_t i = 0; i < json_array_size(files); i++) {
        const json_t *given = json_array_get(files, i);
        const char *path = ef_item_path(loader, "manager.assets", i);
        if (is_raster(ef_text_in(given, "file"))) {
            add_raster(loader, assets, given, path);
            continue;
        }
        size_t count = 0;
        uint32_t *cells = ef_cells_of_file(loader, given, path, EF_BY_OVERLAP, &count);
        if (cells != NULL) {
            add_asset(loader, assets, ef_cells_to_json(loader, cells, count),
                      ef_number_in(given, "value"));
        }
        free(cells);
    }
}

/* A place's value is shared among the cells through which fire comes to it. */
static void add_places(ef_loader *loader, json_t *assets) {
    const json_t *given = json_object_get(loader->settings, "places");
    const json_t *found = json_object_get(ef_federate_settings(loader, "recorder"), "places");
    for (size_t i = 0;
         json_array_size(found) == json_array_size(given) && i < json_array_size(found); i++) {
        double value = ef_number_in(json_array_get(given, i), "value");
        json_t *cells = json_object_get(json_array_get(found, i), "cells");
        if (value > 0.0) {
            add_asset(loader, assets, json_incref(cells), value / (double)json_array_size(cells));
        }
    }
}

static void add_values(ef_loader *loader, json_t *settings) {
    json_t *assets = json_array();
    add_files(loader, assets, json_object_get(settings, "assets"));
    add_places(loader, assets);
    double total = 0.0;
    for (size_t i = 0; i < json_array_size(assets); i++) {
        const json_t *asset = json_array_get(assets, i);
        total +=
            ef_number_in(asset, "value") * (double)json_array_size(json_object_get(asset, "cells"));
    }
    ef_put(loader, settings, "assets", assets);
    if (json_object_get(settings, "land_value_per_ha") == NULL) {
        ef_put(loader, settings, "land_value_per_ha", json_real(total > 0.0 ? 0.0 : 1.0));
    }
    double per_ha = ef_number_in(settings, "land_value_per_ha");
    if (strcmp(ef_text_in(settings, "policy"), "optimise") != 0) {
        return;
    }
    if (total == 0.0 && per_ha == 0.0 && loader->fault_count == 0) {
        ef_fault(loader, "manager.land_value",
                 "is 0 and there are no assets, so there is nothing to save; give either");
    }
    ef_describe(loader, "", "values land at %.10g a hectare, and assets at %.10g in all", per_ha,
                total);
}

/* ---- The other federates ---- */

static void couple(ef_loader *loader, const char *from, const char *port, const char *to) {
    ef_plan_add_coupling(loader, ef_whole_port(from, port), ef_whole_port(to, port), "manager");
}

/* A plug-in is one agent, and the built-in manager plans for it as for a crew. */
static void add_plug_in(ef_loader *loader, json_t *managed, size_t index, const char *name,
                        ef_part slot) {
    json_t *own = json_deep_copy(ef_federate_settings(loader, name));
    if (!ef_has_own_settings(loader, "manager") &&
        !(ef_number_in(own, "speed_m_s") > 0.0 && ef_number_in(own, "line_rate_m_s") > 0.0)) {
        ef_fault(loader, ef_item_path(loader, "agents", index),
                 "the manager plans for %s as for a crew; give it speed_m_s and line_rate_m_s, as "
                 "numbers above 0",
                 name);
    }
    json_object_del(own, "count");
    ef_plan_add_coupling(loader, (ef_address){"manager", "order", slot},
                         ef_whole_port(name, "order"), "manager");
    ef_append(loader, managed,
              json_pack("{ssssso}", "name", name, "kind", "crew", "settings", own));
}

/* Every agent's line and drops count, whoever commands it. Returns how many take orders. */
static ef_part add_agents(ef_loader *loader, json_t *managed) {
    const json_t *agents = json_object_get(loader->settings, "agents");
    ef_part slot = 0;
    for (size_t i = 0; i < json_array_size(agents); i++) {
        const json_t *given = json_array_get(agents, i);
        const char *name = ef_text_in(given, "name");
        json_t *own = ef_federate_settings(loader, name);
        if (json_object_get(own, "tactic") == NULL) {
            continue;
        }
        couple(loader, name, "report", "manager");
        if (strcmp(ef_text_in(own, "tactic"), "managed") != 0) {
            continue;
        }
        couple(loader, name, "position", "manager");
        couple(loader, name, "status", "manager");
        couple(loader, name, "status", "recorder");
        if (strcmp(ef_text_in(given, "kind"), EF_PLUG_IN_KIND) == 0) {
            add_plug_in(loader, managed, i, name, slot++);
            continue;
        }
        for (ef_part part = 0; part < json_integer_value(json_object_get(own, "count")); part++) {
            ef_plan_add_coupling(loader, (ef_address){"manager", "order", slot++},
                                 (ef_address){name, "order", part}, "manager");
        }
        ef_append(loader, managed,
                  json_pack("{ssssso}", "name", name, "kind", ef_text_in(given, "kind"), "settings",
                            json_deep_copy(own)));
    }
    return slot;
}

/* The copies are deep, so an ensemble draws no numbers in them: a member's manager has the same
 * uncertain forecast as any other's. It is not told of ignitions, which it learns of as they burn.
 */
static void add_world(ef_loader *loader, json_t *settings) {
    json_t *forest = json_object();
    for (const char *const *key = EF_CHOICES("landscape", "landscape_checksum", "neighbours",
                                             "wind_limit", "ignition_threshold_kw_m",
                                             "custom_fuels", "barriers", "expert", "wind_grids");
         *key != NULL; key++) {
        json_t *value = json_object_get(ef_federate_settings(loader, "forest"), *key);
        if (value != NULL) {
            ef_put(loader, forest, *key, json_deep_copy(value));
        }
    }
    if (json_object_get(forest, "expert") != NULL) {
        ef_fault(loader, "manager",
                 "the manager judges safety by Rothermel's flames, and cannot forecast expert "
                 "spread; remove it, or set forest.spread = \"rothermel\"");
    }
    ef_put(loader, settings, "forest", forest);
    json_t *weather = ef_federate_settings(loader, "weather");
    if (json_object_get(loader->replacements, "weather") != NULL) {
        ef_warn(loader, "manager",
                "it has no forecast from your weather program, so it foresees no wind shift; give "
                "it a wider margin");
    } else if (weather != NULL) {
        ef_put(loader, settings, "forecast", json_deep_copy(weather));
    }
    couple(loader, "weather", "weather", "manager");
    couple(loader, "forest", "cells", "manager");
    couple(loader, "manager", "order", "recorder");
    couple(loader, "manager", "closeCall", "recorder");
}

static void check_times(ef_loader *loader, const json_t *settings) {
    double replan_s = ef_number_in(settings, "replan_s");
    double least_s = ef_number_in(settings, "margin_s") + 2.0 * replan_s;
    if (ef_number_in(settings, "horizon_s") < least_s) {
        ef_fault(loader, "manager.horizon",
                 "must cover the margin and two plans; give %s or more, or a shorter replan",
                 ef_duration_phrase(loader, least_s));
    }
    double batch_s = ef_number_in(ef_federate_settings(loader, "forest"), "batch_s");
    if (batch_s > replan_s) {
        ef_warn(loader, "manager.replan",
                "the manager hears of the fire only every %s; set results.step to %s or less",
                ef_duration_phrase(loader, batch_s), ef_duration_phrase(loader, replan_s));
    }
}

void ef_expand_manager(ef_loader *loader) {
    json_t *given = json_object_get(loader->settings, "manager");
    if (!ef_is_sound(given) || loader->landscape == NULL) {
        return;
    }
    json_t *settings = json_copy(given);
    json_t *managed = json_array();
    ef_part count = add_agents(loader, managed);
    ef_put(loader, settings, "agents", managed);
    if (count > MANAGED_LIMIT) {
        ef_fault(loader, "manager", "%lld agents are managed, and the most is %d; use fewer",
                 (long long)count, MANAGED_LIMIT);
    } else if (count == 0) {
        ef_warn(loader, "manager", "no agent takes its orders; give one tactic = \"managed\";");
    }
    ef_describe(loader, "Manager", "%s, for %lld agent%s; a margin of %s; looks %s ahead every %s",
                ef_text_in(given, "policy"), (long long)count, count == 1 ? "" : "s",
                ef_duration_phrase(loader, ef_number_in(given, "margin_s")),
                ef_duration_phrase(loader, ef_number_in(given, "horizon_s")),
                ef_duration_phrase(loader, ef_number_in(given, "replan_s")));
    check_times(loader, settings);
    add_world(loader, settings);
    add_values(loader, settings);
    ef_plan_add_federate(loader, "manager", "manager", settings, false);
}
