#include "lib/scenario/zones.h"

#include <stdlib.h>
#include <string.h>

#include "lib/scenario/federation.h"
#include "lib/zones/polygon.h"

#define A_COORDINATE .dimension = EF_LENGTH, .least = -1e8, .most = 1e8

/* Becomes x, y, x, y, ... */
static json_t *read_corners(ef_loader *loader, const ef_setting *setting, json_t *written,
                            const char *path) {
    if (!json_is_array(written)) {
        return ef_wrong_type(loader, setting, written, path, "a list of [x, y]");
    }
    json_t *numbers = json_array();
    for (size_t i = 0; i < json_array_size(written); i++) {
        const json_t *corner = json_array_get(written, i);
        const char *place = ef_item_path(loader, path, i);
        if (json_array_size(corner) != 2) {
            json_decref(numbers);
            return ef_fault(loader, place, "is not a corner; write [x, y], as in corners = %s;",
                            setting->example);
        }
        for (size_t j = 0; j < 2; j++) {
            ef_append(loader, numbers,
                      ef_read_quantity(loader, setting, json_array_get(corner, j), place));
        }
    }
    return numbers;
}

/* A zone's inputs to the rules. */
static const ef_setting trait_settings[] = {
    {"flammability", ef_read_quantity, .most = 1},
    {"vegetation_height", ef_read_quantity, .dimension = EF_LENGTH, .most = 150},
    {"upkeep", ef_read_quantity, .most = 100},
    {"slope", ef_read_quantity, .dimension = EF_ANGLE, .least = -90, .most = 90},
    {0},
};

static const ef_setting zone_settings[] = {
    {"name", ef_read_text, .required = true, .example = "\"scrub\""},
    {"corners", read_corners, "corners_m", A_COORDINATE, .required = true,
     .example = "( [0, 0], [800, 0], [0, 600] )"},
    {"coefficient", ef_read_fuzzy, .positive = true, .most = 100},
    {.members = trait_settings},
    {0},
};

const ef_setting ef_zone_ground_settings[] = {
    {"zones", ef_read_list, .members = zone_settings, .required = true,
     .example = "( { name = \"scrub\"; corners = ( ... ); coefficient = 1.8; } )"},
    {"rules", ef_read_text, .example = "\"spread\""},
    {0},
};

static bool names_compass_point(ef_loader *loader, const json_t *written) {
    for (size_t i = 0; i < json_array_size(written); i++) {
        if (names_compass_point(loader, json_array_get(written, i))) {
            return true;
        }
    }
    const char *text = json_is_string(written) ? json_string_value(written) : "";
    while (*text != '\0') {
        size_t length = strcspn(text, " ");
        const char *word = ef_phrase(loader, "%.*s", (int)length, text);
        double degrees = 0.0;
        ef_error error = {0};
        if (strpbrk(word, "0123456789") == NULL &&
            ef_quantity_parse(word, EF_DIRECTION, &degrees, &error)) {
            return true;
        }
        text += length + strspn(text + length, " ");
    }
    return false;
}

/* It is spelled as a direction is, but "N" would come to the x axis. */
static json_t *read_heading(ef_loader *loader, const ef_setting *setting, json_t *written,
                            const char *path) {
    const json_t *labels = json_object_get(loader->vocabulary, "labels");
    const json_t *meaning =
        json_is_string(written) ? json_object_get(labels, json_string_value(written)) : NULL;
    if (names_compass_point(loader, meaning != NULL ? meaning : written)) {
        return ef_fault(loader, path,
                        "is measured from the x axis, not by the compass; give degrees, or use "
                        "wind_from");
    }
    return ef_read_fuzzy(loader, setting, written, path);
}

static const ef_setting wind_settings[] = {
    {"zone", ef_read_text, .required = true, .example = "\"scrub\""},
    {"wind_speed", ef_read_fuzzy, "speed_m_s", .dimension = EF_SPEED, .positive = true, .most = 150,
     .required = true, .example = "\"between 50 and 70 km/h\""},
    {"heading", read_heading, "heading_deg", EF_A_DIRECTION, .least = -360},
    {"wind_from", ef_read_fuzzy, "wind_from_deg", EF_A_DIRECTION},
    {0},
};

static json_t *read_wind(ef_loader *loader, const ef_setting *setting, json_t *written,
                         const char *path) {
    json_t *wind = ef_read_group(loader, setting, written, path);
    bool has_heading = json_object_get(wind, "heading_deg") != NULL;
    if (json_is_object(wind) && has_heading == (json_object_get(wind, "wind_from_deg") != NULL)) {
        ef_fault(loader, path, "needs one direction; give either heading or wind_from");
    }
    return wind;
}

const ef_setting ef_zone_weather_settings[] = {
    {"winds", ef_read_list, .members = wind_settings, .read_item = read_wind, .required = true,
     .example = "( { zone = \"scrub\"; wind_speed = 10; heading = [40, 45, 50]; } )"},
    {0},
};

const ef_setting ef_zone_propagation_settings[] = {
    {"x", ef_read_quantity, "x_m", A_COORDINATE, .required = true, .example = "\"10 km\""},
    {"y", ef_read_quantity, "y_m", A_COORDINATE, .required = true, .example = "\"10 km\""},
    {"share", ef_read_fuzzy, "share_percent", .dimension = EF_PERCENT, .positive = true,
     .most = 100, .fallback = "[3.0, 4.5, 8.0]"},
    {0},
};

const ef_setting ef_zone_display_settings[] = {{0}};

/* ---- Checks across settings ---- */

typedef struct {
    ef_loader *loader;
    const char *path; /* of the list of zones */
    size_t count;
    const char *names[EF_ZONE_LIMIT];
    ef_polygon shapes[EF_ZONE_LIMIT];
} layout;

static size_t find_name(const char *const *names, size_t count, const char *name) {
    size_t index = 0;
    while (index < count && strcmp(names[index], name) != 0) {
        index++;
    }
    return index;
}

static void check_coefficient(ef_loader *loader, const json_t *ground, const json_t *zone,
                              const char *path) {
    bool given = json_object_get(zone, "coefficient") != NULL;
    if (!given && json_object_get(ground, "rules") == NULL) {
        ef_fault(loader, path, "has no coefficient; give one, or name the ground's rules");
        return;
    }
    for (const ef_setting *trait = trait_settings; trait->name != NULL; trait++) {
        if (given == (json_object_get(zone, trait->name) != NULL)) {
            ef_fault(loader, ef_member_path(loader, path, trait->name), "%s",
                     given ? "is not used where a coefficient is given; remove one of them"
                           : "is missing, and the rules need it; add it, or give a coefficient");
        }
    }
}

static bool make_shape(ef_loader *loader, ef_polygon *shape, const json_t *zone, const char *path) {
    const json_t *corners = json_object_get(zone, "corners_m");
    size_t count = json_array_size(corners);
    double *numbers = ef_arena_take(&loader->arena, (count + 1) * sizeof *numbers);
    if (!ef_allocated(loader, numbers != NULL) || numbers == NULL) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = json_number_value(json_array_get(corners, i));
    }
    ef_error error = {0};
    if (!ef_polygon_make(shape, numbers, count, &error)) {
        ef_fault_from(loader, ef_member_path(loader, path, "corners"), &error);
    }
    return error.status == EF_OK;
}

static void add_zone(layout *self, const json_t *zone, const char *path) {
    const char *name = ef_text_in(zone, "name");
    ef_polygon *shape = &self->shapes[self->count];
    if (find_name(self->names, self->count, name) < self->count) {
        ef_fault(self->loader, path, "another zone is named \"%s\"; rename one", name);
    }
    if (!make_shape(self->loader, shape, zone, path)) {
        return;
    }
    for (size_t i = 0; i < self->count; i++) {
        ef_error error = {0};
        if (!ef_polygon_check_pair(&self->shapes[i], shape, &error)) {
            ef_fault(self->loader, ef_member_path(self->loader, path, "corners"),
                     "\"%s\" and \"%s\": %s", self->names[i], name, error.message);
        }
    }
    self->names[self->count++] = name;
}

static void check_ground(layout *self, const json_t *ground, const char *path) {
    ef_loader *loader = self->loader;
    const json_t *zones = json_object_get(ground, "zones");
    size_t count = json_array_size(zones);
    self->path = ef_member_path(loader, path, "zones");
    self->count = 0;
    if (count == 0 || count > EF_ZONE_LIMIT) {
        ef_fault(loader, self->path, "has %zu zones; list from 1 to %d", count, EF_ZONE_LIMIT);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const char *place = ef_item_path(loader, self->path, i);
        check_coefficient(loader, ground, json_array_get(zones, i), place);
        add_zone(self, json_array_get(zones, i), place);
    }
    ef_describe(loader, "Zones", "%zu, from %s", count, ef_place(loader, self->path));
}

static void check_winds(layout *self, const json_t *weather, const char *group) {
    ef_loader *loader = self->loader;
    const json_t *winds = json_object_get(weather, "winds");
    const char *path = ef_member_path(loader, group, "winds");
    bool has_wind[EF_ZONE_LIMIT] = {0};
    for (size_t i = 0; i < json_array_size(winds); i++) {
        const char *name = ef_text_in(json_array_get(winds, i), "zone");
        const char *place = ef_member_path(loader, ef_item_path(loader, path, i), "zone");
        size_t zone = find_name(self->names, self->count, name);
        if (zone == self->count) {
            ef_fault(loader, place, "no zone is named \"%s\"; %s", name,
                     ef_suggest(loader, name, self->names, self->count));
        } else if (has_wind[zone]) {
            ef_fault(loader, place, "\"%s\" has a wind already; remove one", name);
        } else {
            has_wind[zone] = true;
        }
    }
    for (size_t i = 0; i < self->count; i++) {
        if (!has_wind[i]) {
            ef_fault(loader, path, "the zone \"%s\" has no wind; add one", self->names[i]);
        }
    }
}

static void check_start(layout *self, const json_t *propagation, const char *path) {
    ef_xy start = {ef_number_in(propagation, "x_m"), ef_number_in(propagation, "y_m")};
    for (size_t i = 0; i < self->count; i++) {
        if (ef_polygon_holds(&self->shapes[i], start)) {
            return;
        }
    }
    ef_fault(self->loader, path, "the start, (%.10g, %.10g) m, is in no zone; move it into one",
             start.x, start.y);
}

typedef void settings_check(layout *self, const json_t *settings, const char *path);

/* Returns how many federates of the kind there are. */
static size_t check_kind(layout *self, const char *kind, settings_check *check) {
    ef_loader *loader = self->loader;
    size_t found = 0;
    for (size_t i = 0; i < loader->federates.count; i++) {
        if (strcmp(loader->federates.items[i].kind, kind) == 0) {
            check(self, ef_federate_settings(loader, loader->federates.items[i].name),
                  ef_member_path(loader, ef_item_path(loader, "federates", i), "settings"));
            found++;
        }
    }
    return found;
}

void ef_check_zones(ef_loader *loader) {
    layout *self = calloc(1, sizeof *self);
    if (ef_allocated(loader, self != NULL) && self != NULL && loader->fault_count == 0) {
        self->loader = loader;
        if (check_kind(self, "zone-ground", check_ground) == 1 && loader->fault_count == 0) {
            check_kind(self, "zone-weather", check_winds);
            check_kind(self, "zone-propagation", check_start);
        }
    }
    free(self);
}
