/* How far the weather may be from its values. Each uncertainty becomes a fuzzy factor or a fuzzy
 * term, which the weather federate applies to every row or step. */
#include <math.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/topics.h"

#define OF_VALUE "% of value"

#define PLUS_MINUS "±"

/* A bare margin of wind above this was more likely meant as a percentage. */
#define LIKELY_MARGIN_M_S 5.0

/* What follows a percent sign, in any spelling; NULL if `unit` starts with none. */
static const char *after_percent(const char *unit) {
    for (const char *const *sign = EF_CHOICES("%", "percent", "pct"); *sign != NULL; sign++) {
        if (strncasecmp(unit, *sign, strlen(*sign)) == 0) {
            return unit + strlen(*sign);
        }
    }
    return NULL;
}

static json_t *read_share(ef_loader *loader, const ef_setting *setting, double percent,
                          bool says_of_value, const char *path) {
    if (setting->dimension == EF_ANGLE) {
        return ef_fault(loader, path, "is a share; write degrees, as in %s = 15;", setting->name);
    }
    if (setting->dimension == EF_PERCENT && !says_of_value) {
        return ef_fault(loader, path,
                        "could be points of moisture or a share of it; write %g for points, or "
                        "\"%g %s\"",
                        percent, percent, OF_VALUE);
    }
    if (percent < 0.0 || percent > 100.0) {
        return ef_fault(loader, path, "%g %% is out of range; give a share from 0 to 100 %%",
                        percent);
    }
    return json_pack("{sf}", "share", percent);
}

/* {"share": percent} or {"amount": in the base unit}. */
static json_t *read_margin(ef_loader *loader, const ef_setting *setting, json_t *written,
                           const char *path) {
    const char *text = ef_plain_words(loader, written);
    text += strncmp(text, PLUS_MINUS, strlen(PLUS_MINUS)) == 0 ? strlen(PLUS_MINUS) : 0;
    double number = json_number_value(written);
    const char *unit = ef_number_scan(text + strspn(text, " "), &number);
    const char *rest = unit != NULL ? after_percent(unit + strspn(unit, " ")) : NULL;
    if (rest != NULL && (*rest == '\0' || strcasecmp(rest, " of value") == 0)) {
        return read_share(loader, setting, number, *rest != '\0', path);
    }
    if (json_is_number(written) && setting->dimension == EF_SPEED && number > LIKELY_MARGIN_M_S) {
        ef_warn(loader, path, "is read as %g m/s; for a share, write \"%g %%\"", number, number);
    }
    json_t *given = json_is_string(written) ? json_string(text) : json_incref(written);
    json_t *amount = given != NULL ? ef_read_quantity(loader, setting, given, path) : NULL;
    json_decref(given);
    return json_is_number(amount) ? json_pack("{so}", "amount", amount) : amount;
}

#define POINTS .dimension = EF_PERCENT, .most = 100

static const ef_setting moisture_settings[] = {
    {"dead_1h", read_margin, "dead_1h_percent", POINTS},
    {"dead_10h", read_margin, "dead_10h_percent", POINTS},
    {"dead_100h", read_margin, "dead_100h_percent", POINTS},
    {"herb", read_margin, "herb_percent", POINTS},
    {"woody", read_margin, "woody_percent", POINTS},
    {0},
};

const ef_setting ef_uncertainty_settings[] = {
    {"wind_speed", read_margin, "wind_speed_m_s", .dimension = EF_SPEED, .most = 100},
    {"wind_from", read_margin, "wind_from_deg", .dimension = EF_ANGLE, .most = 180},
    {"moisture", ef_read_group, .members = moisture_settings,
     .example = "{ dead_1h = 1; herb = \"20 " OF_VALUE "\"; }"},
    {0},
};

typedef struct {
    ef_loader *loader;
    json_t *times;
    json_t *plus;
    const char *description;
} margins;

static void add_margin(margins *self, const ef_setting *row, const json_t *margin,
                       const char *path) {
    ef_loader *loader = self->loader;
    double share = ef_number_in(margin, "share");
    bool is_share = !isnan(share);
    double middle = is_share ? 1.0 : 0.0;
    double reach = is_share ? share / 100.0 : ef_number_in(margin, "amount");
    if (!(reach > 0.0)) {
        return;
    }
    ef_interval value = {middle - reach, middle, middle, middle + reach};
    ef_put(loader, is_share ? self->times : self->plus, row->key,
           ef_fuzzy_input(loader, value, EF_NUMBER, path));
    const char *unit = is_share                       ? " " OF_VALUE
                       : row->dimension == EF_PERCENT ? (reach == 1.0 ? " point" : " points")
                                                      : ef_base_unit_phrase(row->dimension);
    self->description = ef_phrase(loader, "%s%s%s %.4g%s", self->description,
                                  *self->description != '\0' ? ", " : "", row->name,
                                  is_share ? share : reach, unit);
}

static void add_margins(margins *self, const ef_setting *table, const json_t *group,
                        const char *path) {
    for (const ef_setting *row = table; row->name != NULL; row++) {
        const char *member = ef_member_path(self->loader, path, row->name);
        if (row->members != NULL) {
            add_margins(self, row->members, json_object_get(group, row->name), member);
        } else {
            add_margin(self, row, json_object_get(group, row->key), member);
        }
    }
}

void ef_expand_uncertainty(ef_loader *loader) {
    const json_t *given =
        json_object_get(json_object_get(loader->settings, "weather"), "uncertainty");
    json_t *settings = ef_federate_settings(loader, "weather");
    if (given == NULL || settings == NULL) {
        return;
    }
    margins self = {loader, json_object(), json_object(), ""};
    add_margins(&self, ef_uncertainty_settings, given, "weather.uncertainty");
    ef_put(loader, settings, "uncertainty",
           json_pack("{soso}", "times", self.times, "plus", self.plus));
    if (*self.description != '\0') {
        ef_describe(loader, "", "give or take: %s", self.description);
    }
}
