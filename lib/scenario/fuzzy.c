#include "lib/scenario/fuzzy.h"

#include <math.h>
#include <string.h>

#include "emberfed/kind.h"
#include "emberfed/text.h"
#include "lib/text/ascii.h"

#define TURN_DEG 360.0
#define HALF_TURN_DEG 180.0
#define LIST_FORMS "[low, peak, high] or [low, core_low, core_high, high]"

enum {
    CORNERS = 4
};

/* A value that is being read. */
typedef struct {
    ef_loader *loader;
    const ef_setting *setting;
    const char *path;
    double corners[CORNERS];
} reading;

const char *ef_plain_words(ef_loader *loader, const json_t *written) {
    const char *text = json_is_string(written) ? json_string_value(written) : "";
    char *words = ef_arena_take(&loader->arena, strlen(text) + 1);
    if (!ef_allocated(loader, words != NULL) || words == NULL) {
        return "";
    }
    size_t length = 0;
    for (text = ef_skip_spaces(text); *text != '\0';) {
        words[length++] = *text++;
        const char *next = ef_skip_spaces(text);
        if (next != text && *next != '\0') {
            words[length++] = ' ';
        }
        text = next;
    }
    words[length] = '\0';
    return words;
}

/* What follows a leading word, or NULL. */
static const char *after_word(const char *text, const char *word) {
    text = ef_skip_spaces(text);
    size_t length = strlen(word);
    bool found = strncasecmp(text, word, length) == 0 && strchr(" ", text[length]) != NULL;
    return found ? ef_skip_spaces(text + length) : NULL;
}

/* What follows the number that text starts with; NULL if it starts with none. */
static const char *unit_of(const char *text) {
    double number = 0.0;
    const char *rest = ef_number_scan(ef_skip_spaces(text), &number);
    return rest != NULL ? ef_skip_spaces(rest) : NULL;
}

static bool is_bare(const char *text) {
    const char *unit = unit_of(text);
    return unit != NULL && *unit == '\0';
}

static bool read_corner(reading *self, json_t *written, const char *path, size_t corner) {
    json_t *number = ef_read_quantity(self->loader, self->setting, written, path);
    bool ok = json_is_number(number);
    self->corners[corner] = json_number_value(number);
    json_decref(number);
    return ok;
}

static bool read_words(reading *self, const char *text, size_t corner) {
    json_t *words = json_string_nocheck(text);
    bool ok =
        ef_allocated(self->loader, words != NULL) && read_corner(self, words, self->path, corner);
    json_decref(words);
    return ok;
}

static bool is_direction(const reading *self) {
    return self->setting->dimension == EF_DIRECTION;
}

/* Directions may fall once, at north. A wide range that does so is more likely a slip. */
static bool put_in_order(reading *self) {
    double *corners = self->corners;
    bool falls = false;
    for (size_t i = 1; i < CORNERS; i++) {
        falls = falls || corners[i] < corners[i - 1];
        while (is_direction(self) && corners[i] < corners[i - 1]) {
            corners[i] += TURN_DEG;
        }
    }
    if (!falls || (is_direction(self) && corners[3] - corners[0] <= HALF_TURN_DEG)) {
        return true;
    }
    ef_fault(self->loader, self->path, "its values are out of order; %s",
             is_direction(self) ? "write them clockwise, as in [350, 0, 10], and over no more than "
                                  "180 degrees if they pass north"
                                : "write them from the lowest to the highest");
    return false;
}

/* In [50, 60, "70 km/h"] the unit belongs to the last alone, which its writer may not expect. */
static void warn_of_mixed_units(const reading *self, const json_t *list) {
    bool has_bare = false;
    bool has_scaled = false;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        const char *text = json_string_value(item);
        double number = 0.0;
        has_bare = has_bare || json_number_value(item) != 0.0;
        has_scaled = has_scaled || (text != NULL && ef_number_scan(text, &number) != NULL &&
                                    number != self->corners[i]);
    }
    if (has_bare && has_scaled) {
        ef_warn(self->loader, self->path, "its bare numbers are in%s; give each value its unit",
                ef_base_unit_phrase(self->setting->dimension));
    }
}

static bool read_list(reading *self, const json_t *list) {
    size_t count = json_array_size(list);
    if (count != CORNERS - 1 && count != CORNERS) {
        ef_fault(self->loader, self->path,
                 "has %zu value%s; write " LIST_FORMS ", or \"between LOW and HIGH\"", count,
                 count == 1 ? "" : "s");
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (!read_corner(self, json_array_get(list, i), ef_item_path(self->loader, self->path, i),
                         i)) {
            return false;
        }
    }
    warn_of_mixed_units(self, list);
    if (count < CORNERS) {
        self->corners[3] = self->corners[2];
        self->corners[2] = self->corners[1];
    }
    return put_in_order(self);
}

/* An end with no unit takes the other's. */
static bool read_end(reading *self, const char *end, const char *other, size_t corner) {
    const char *unit = is_bare(end) ? unit_of(other) : NULL;
    return read_words(self, unit != NULL ? ef_phrase(self->loader, "%s %s", end, unit) : end,
                      corner);
}

static bool read_between(reading *self, const char *text) {
    const char *joint = strcasestr(text, " and ");
    if (joint == NULL) {
        ef_fault(self->loader, self->path, "lacks its second end; write \"between LOW and HIGH\"");
        return false;
    }
    const char *low = ef_phrase(self->loader, "%.*s", (int)(joint - text), text);
    const char *high = joint + strlen(" and ");
    double *corners = self->corners;
    if (!read_end(self, low, high, 0) || !read_end(self, high, low, 3)) {
        return false;
    }
    corners[1] = corners[2] = corners[0];
    if (!put_in_order(self)) {
        return false;
    }
    corners[1] = corners[2] = (corners[0] + corners[3]) / 2.0;
    double width = corners[3] - corners[0];
    if (is_direction(self) && width > HALF_TURN_DEG && width < TURN_DEG) {
        ef_warn(self->loader, self->path,
                "runs clockwise over %g degrees; for the short way round, swap its ends", width);
    }
    return true;
}

static bool read_about(reading *self, const char *text) {
    const json_t *about = json_object_get(self->loader->vocabulary, "about");
    if (!read_words(self, text, 1)) {
        return false;
    }
    double *corners = self->corners;
    double peak = corners[2] = corners[1];
    if (is_direction(self)) {
        corners[0] = peak - ef_number_in(about, "direction");
        corners[3] = peak + ef_number_in(about, "direction");
        return !isnan(corners[0]);
    }
    double reach = fabs(peak) * ef_number_in(about, "share") / 100.0;
    corners[0] = fmax(peak - reach, self->setting->least);
    corners[3] = fmin(peak + reach, self->setting->most);
    return !isnan(reach);
}

static bool read_spelling(reading *self, json_t *written) {
    if (json_is_array(written)) {
        return read_list(self, written);
    }
    const char *text = ef_plain_words(self->loader, written);
    const char *rest = after_word(text, "between");
    if (rest != NULL) {
        return read_between(self, rest);
    }
    rest = after_word(text, "about");
    if (rest != NULL) {
        return read_about(self, rest);
    }
    bool ok = read_corner(self, written, self->path, 0);
    self->corners[1] = self->corners[2] = self->corners[3] = self->corners[0];
    return ok;
}

/* ---- Labels ---- */

static bool is_unknown_word(const reading *self, const char *text) {
    double value = 0.0;
    ef_error error = {0};
    return unit_of(text) == NULL && after_word(text, "between") == NULL &&
           after_word(text, "about") == NULL &&
           !ef_quantity_parse(text, self->setting->dimension, &value, &error);
}

static void refuse_label(const reading *self, json_t *labels, const char *text) {
    ef_loader *loader = self->loader;
    size_t count = 0;
    const char **names =
        (const char **)ef_arena_take(&loader->arena, json_object_size(labels) * sizeof *names);
    if (!ef_allocated(loader, names != NULL) || names == NULL) {
        return;
    }
    for (void *at = json_object_iter(labels); at != NULL; at = json_object_iter_next(labels, at)) {
        names[count++] = json_object_iter_key(at);
    }
    ef_fault(loader, self->path, "\"%s\" is neither a value nor one of the labels; %s", text,
             ef_suggest(loader, text, names, count));
}

static bool read_value(reading *self, json_t *written) {
    json_t *labels = json_object_get(self->loader->vocabulary, "labels");
    const char *text = json_string_value(written);
    json_t *meaning = text != NULL ? json_object_get(labels, text) : NULL;
    if (meaning != NULL) {
        self->path = ef_phrase(self->loader, "labels.%s", text);
        return read_spelling(self, meaning);
    }
    if (text != NULL && json_object_size(labels) > 0 &&
        is_unknown_word(self, ef_plain_words(self->loader, written))) {
        refuse_label(self, labels, text);
        return false;
    }
    return read_spelling(self, written);
}

json_t *ef_read_fuzzy(ef_loader *loader, const ef_setting *setting, json_t *written,
                      const char *path) {
    reading self = {.loader = loader, .setting = setting, .path = path};
    if (!read_value(&self, written)) {
        return json_null();
    }
    ef_interval value = {self.corners[0], self.corners[1], self.corners[2], self.corners[3]};
    if (setting->positive && value.low <= 0.0) {
        return ef_fault(loader, path, "reaches down to 0; give a narrower range");
    }
    if (is_direction(&self) && !ef_interval_is_crisp(value)) {
        value = ef_interval_add(value, ef_crisp(-TURN_DEG * floor(value.low / TURN_DEG)));
    }
    return ef_fuzzy_input(loader, value, setting->dimension, path);
}

json_t *ef_fuzzy_input(ef_loader *loader, ef_interval value, ef_dimension dimension,
                       const char *path) {
    json_t *normal = ef_interval_to_json(value);
    ef_fuzzy_setting input = {path, normal, value, dimension == EF_DIRECTION};
    if (json_is_array(normal) && ef_allocated(loader, EF_PUSH(loader->fuzzy_settings, input))) {
        json_incref(normal);
    }
    return normal;
}

/* ---- about and labels ---- */

static const ef_setting about_settings[] = {
    {"share", ef_read_quantity, .dimension = EF_PERCENT, .most = 100, .fallback = "10"},
    {"direction", ef_read_quantity, .dimension = EF_ANGLE, .most = HALF_TURN_DEG, .fallback = "15"},
    {0},
};

static json_t *read_about_setting(ef_loader *loader, const ef_setting *setting, json_t *written,
                                  const char *path) {
    json_t *group =
        json_is_object(written) ? json_incref(written) : json_pack("{sO}", "share", written);
    json_t *normal = ef_allocated(loader, group != NULL)
                         ? ef_read_members(loader, setting->members, group, path)
                         : NULL;
    json_decref(group);
    return normal;
}

/* A label is read where it is used, since only there is its dimension known. */
static json_t *read_labels(ef_loader *loader, const ef_setting *setting, json_t *written,
                           const char *path) {
    return json_is_object(written) ? json_incref(written)
                                   : ef_wrong_type(loader, setting, written, path, "a group");
}

const ef_setting ef_vocabulary_settings[] = {
    {"about", read_about_setting, .members = about_settings, .fallback = "{}"},
    {"labels", read_labels, .example = "{ strong = \"between 50 and 70 km/h\"; }"},
    {0},
};

void ef_read_vocabulary(ef_loader *loader, json_t *written) {
    json_t *taken = json_object();
    for (const ef_setting *row = ef_vocabulary_settings; row->name != NULL; row++) {
        json_t *value = json_object_get(written, row->name);
        if (value != NULL) {
            ef_put(loader, taken, row->name, json_incref(value));
            json_object_del(written, row->name);
        }
    }
    loader->vocabulary = ef_read_members(loader, ef_vocabulary_settings, taken, "");
    json_decref(taken);
}

/* ---- For descriptions ---- */

ef_interval ef_interval_in(const json_t *object, const char *key) {
    ef_interval value = ef_crisp(NAN);
    ef_error error = {0};
    return ef_settings_interval(object, key, &value, &error) ? value : ef_crisp(NAN);
}

typedef const char *number_phrase(ef_loader *loader, double value);

static const char *corners_phrase(ef_loader *loader, ef_interval value, number_phrase *phrase) {
    if (!(value.low < value.high)) {
        return phrase(loader, value.low);
    }
    const char *core = phrase(loader, value.core_low);
    if (value.core_low < value.core_high) {
        core = ef_phrase(loader, "%s, %s", core, phrase(loader, value.core_high));
    }
    return ef_phrase(loader, "[%s, %s, %s]", phrase(loader, value.low), core,
                     phrase(loader, value.high));
}

static const char *plain_phrase(ef_loader *loader, double value) {
    return ef_phrase(loader, "%.4g", value);
}

static const char *compass_phrase(ef_loader *loader, double degrees) {
    return plain_phrase(loader, fmod(degrees, TURN_DEG));
}

const char *ef_fuzzy_phrase(ef_loader *loader, ef_interval value, double times, const char *unit) {
    ef_interval shown = {value.low * times, value.core_low * times, value.core_high * times,
                         value.high * times};
    return ef_phrase(loader, "%s %s", corners_phrase(loader, shown, plain_phrase), unit);
}

const char *ef_fuzzy_direction_phrase(ef_loader *loader, ef_interval degrees) {
    return ef_phrase(loader, "%s degrees", corners_phrase(loader, degrees, compass_phrase));
}

const char *ef_fuzzy_duration_phrase(ef_loader *loader, ef_interval seconds) {
    return corners_phrase(loader, seconds, ef_duration_phrase);
}
