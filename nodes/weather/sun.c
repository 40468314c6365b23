#include "nodes/weather/sun.h"

#include <math.h>

#include "emberfed/kind.h"

#define DAY_S 86400.0
#define DAYLIGHT_S (14 * 3600.0)

typedef struct {
    double warming_f;
    double humidity_factor;
} sky;

static bool read_cloud(sun *self, json_t *object, ef_error *error) {
    cloud_row row = {0};
    size_t count = self->clouds.count;
    return ef_settings_unpack(object, error, "{s:F, s:F !}", "time_s", &row.time_s, "cover_percent",
                              &row.cover_percent) &&
           (((count == 0 || row.time_s > self->clouds.items[count - 1].time_s) &&
             row.cover_percent >= 0 && row.cover_percent <= 100) ||
            ef_bad_input(error, "bad settings: clouds need a rising time_s, and a cover_percent "
                                "from 0 to 100")) &&
           (EF_PUSH(self->clouds, row) || ef_out_of_memory(error));
}

bool sun_read(sun *self, json_t *settings, ef_error *error) {
    json_t *clouds = NULL;
    *self = (sun){.shines = true, .noon_s = NAN};
    bool ok = ef_settings_unpack(settings, error, "{s?F, s?o !}", "noon_s", &self->noon_s, "clouds",
                                 &clouds);
    for (size_t i = 0; ok && i < json_array_size(clouds); i++) {
        ok = read_cloud(self, json_array_get(clouds, i), error);
    }
    return ok;
}

/* The sky is clear until the first row. */
static double cover_percent_at(const sun *self, double time_s) {
    size_t begun = 0;
    for (size_t end = self->clouds.count; begun < end;) {
        size_t middle = begun + (end - begun) / 2;
        if (self->clouds.items[middle].time_s <= time_s) {
            begun = middle + 1;
        } else {
            end = middle;
        }
    }
    return begun > 0 ? self->clouds.items[begun - 1].cover_percent : 0;
}

/* The danger rating system's states of weather: clear, scattered, broken and overcast. */
static sky sky_of(double cover_percent) {
    return cover_percent < 10    ? (sky){25, 0.75}
           : cover_percent <= 50 ? (sky){19, 0.83}
           : cover_percent <= 90 ? (sky){12, 0.92}
                                 : (sky){5, 1};
}

static double strength_at(const sun *self, double time_s) {
    if (isnan(self->noon_s)) {
        return self->shines;
    }
    return self->shines * fmax(cos(M_PI * remainder(time_s - self->noon_s, DAY_S) / DAYLIGHT_S), 0);
}

void sun_warm(const sun *self, double time_s, double *temperature_c, double *humidity_percent) {
    sky full = sky_of(cover_percent_at(self, time_s));
    double strength = strength_at(self, time_s);
    *temperature_c += strength * full.warming_f / 1.8;
    *humidity_percent *= 1 + strength * (full.humidity_factor - 1);
}
