/* FARSITE's weather: streams (.wxs, .raws), daily weather (.wtr), winds (.wnd) and lists of wind
 * grids (.atm). */
#include <math.h>
#include <stdlib.h>

#include "lib/text/ascii.h"
#include "lib/text/farsite_daily.h"
#include "lib/text/farsite_rows.h"
#include "lib/text/weather_parts.h"

#define HOUR_S 3600.0

enum {
    UPSLOPE = -1,
    DOWNSLOPE = -2,
    MISSING = -9999, /* as FireFamilyPlus marks a reading */
    FIRST_YEAR = 1000,
    LAST_HOUR = 24,

    STREAM_TEMPERATURE = 4,
    STREAM_HUMIDITY,
    STREAM_RAIN,
    STREAM_WIND,
    WINDS_WIND = 3,

    MOST_RASTERS = 6, /* of temperature, humidity, rain, wind speed, wind direction and cloud */
    WIND_AMONG_MOST = 3,
};

static const ef_field year = {"year", "year yr", FIRST_YEAR, 9999, .is_whole = true};
static const ef_field month = {"month", "month mth mon mo", 1, 12, .is_whole = true};
static const ef_field day = {"day", "day dy", 1, 31, .is_whole = true};
static const ef_field clock_time = {"time", "time hour", 0, 2400, .is_whole = true};
static const ef_field cloud = {"cloud cover", "cloudcov cloudcover cloud", .most = 100};
static const ef_field wind_from = {"wind direction", "winddir direction wd", DOWNSLOPE,
                                   .most = 360};
static const ef_field wind_speed = {"wind speed", "windspd windspeed speed ws", .most = 100,
                                    .units = {"mph", "km/h"}, .scales = {0.44704, 1 / 3.6}};

#define TEMPERATURE                                                                                \
    .least = -60, .most = 60, .units = {"F", "C"}, .scales = {5.0 / 9, 1}, .english_offset = -32
#define CLOCK .most = 2400, .is_whole = true

static const ef_field *const stream_fields[] = {
    &year,
    &month,
    &day,
    &clock_time,
    &(ef_field){"temperature", "temp temperature", TEMPERATURE},
    &(ef_field){"humidity", "rh humidity", .most = 100},
    &(ef_field){"rain", "hrlypcp pcp precip rain", .most = 500, .units = {"in", "mm"},
                .scales = {25.4, 1}},
    &wind_speed,
    &wind_from,
    &cloud,
};

static const ef_field *const day_fields[EF_DAY_FIGURES] = {
    &month,
    &day,
    &(ef_field){"rain", "precip rain", .most = 2000, .units = {"hundredths of an inch", "mm"},
                .scales = {0.254, 1}},
    &(ef_field){"time of the least temperature", "hour1", CLOCK},
    &(ef_field){"time of the most temperature", "hour2", CLOCK},
    &(ef_field){"least temperature", "temp1", TEMPERATURE},
    &(ef_field){"most temperature", "temp2", TEMPERATURE},
    &(ef_field){"most humidity", "humid1", .most = 100},
    &(ef_field){"least humidity", "humid2", .most = 100},
    &(ef_field){"elevation", "elevation", -2000, .most = 30000},
    &(ef_field){"start of the rain", "rt1", CLOCK},
    &(ef_field){"end of the rain", "rt2", CLOCK},
};

static const ef_field *const wind_fields[] = {&month,      &day,       &clock_time,
                                              &wind_speed, &wind_from, &cloud};

typedef struct layout layout;

typedef struct {
    ef_farsite_rows file;
    ef_series series;
    const layout *form;
    json_t *weather;
    double latest_clock; /* as it is written */
    bool has_other_rasters;
    size_t rows_missing;
    size_t first_missing_line;
    size_t first_wet_line;
    bool rain_has_decimals;
} reading;

struct layout {
    const char *title;
    const char *endings;
    const ef_field *const *fields;
    size_t least_count;
    size_t count;
    double usual_gap_s;
    /* Completes a row whose numbers have been read. */
    bool (*finish_row)(reading *self, ef_observation *row, ef_error *error);
    bool (*deliver)(reading *self, ef_error *error);
};

/* ---- Rows ---- */

static bool is_clock(const ef_field *field) {
    return field->is_whole && field->most == clock_time.most;
}

/* A spreadsheet writes 1330 as 13:30, or as 13:30:00. */
static void drop_colon(char *field) {
    char *colon = strchr(field, ':');
    if (colon != NULL && colon > field && ef_is_digit(colon[1]) && ef_is_digit(colon[2]) &&
        (colon[3] == '\0' || strcmp(colon + 3, ":00") == 0)) {
        memmove(colon, colon + 1, 2);
        colon[2] = '\0';
    }
}

static bool read_figures(reading *self, ef_observation *row, size_t count, ef_error *error) {
    const ef_field *const *fields = self->form->fields;
    for (size_t i = 0; i < count; i++) {
        double *figure = &row->figures[i];
        if (is_clock(fields[i])) {
            drop_colon(self->file.row.fields[i]);
        }
        if (!ef_farsite_numbers(&self->file, i, fields + i, 1, figure, error)) {
            return false;
        }
        if (is_clock(fields[i])) {
            if (fmod(*figure, 100) >= 60) {
                return ef_farsite_fail(&self->file, row->line, error,
                                       "field %zu (%s): %d is no time of day; write 13:30 as 1330",
                                       i + 1, fields[i]->name, (int)*figure);
            }
            self->latest_clock = fmax(self->latest_clock, *figure);
            *figure = floor(*figure / 100) * HOUR_S + fmod(*figure, 100) * 60;
        }
        if (fields[i] == &wind_from && *figure < 0 && *figure != UPSLOPE && *figure != DOWNSLOPE) {
            return ef_farsite_fail(&self->file, row->line, error,
                                   "field %zu (%s): give 0 to 360, -1 for upslope or -2 for "
                                   "downslope",
                                   i + 1, fields[i]->name);
        }
        row->year = fields[i] == &year ? (int)*figure : row->year;
        row->month = fields[i] == &month ? (int)*figure : row->month;
        row->day = fields[i] == &day ? (int)*figure : row->day;
        row->clock_s = fields[i] == &clock_time ? *figure : row->clock_s;
    }
    return true;
}

static bool finish_hour(reading *self, ef_observation *row, ef_error *error) {
    (void)error;
    if (row->figures[STREAM_RAIN] > 0) {
        self->first_wet_line = self->first_wet_line != 0 ? self->first_wet_line : row->line;
        self->rain_has_decimals |= strpbrk(self->file.row.fields[STREAM_RAIN], ".,") != NULL;
    }
    return true;
}

static bool finish_day(reading *self, ef_observation *row, ef_error *error) {
    const double *figures = row->figures;
    double hundredths = 0;
    (void)ef_farsite_is_number(self->file.row.fields[EF_DAY_RAIN_MM], &hundredths);
    const char *fault = self->file.row.count == EF_DAY_RAIN_UNTIL_S
                            ? "the rain has a start and no end; add it"
                        : figures[EF_DAY_LEAST_C] > figures[EF_DAY_MOST_C]
                            ? "the least temperature is above the most; give the least first"
                        : figures[EF_DAY_MOST_HUMIDITY] < figures[EF_DAY_LEAST_HUMIDITY]
                            ? "the most humidity is below the least; give the most first"
                        : self->file.system == EF_ENGLISH && hundredths != floor(hundredths)
                            ? "the rain is in whole hundredths of an inch; write 0.07 in as 7"
                            : NULL;
    return fault == NULL || ef_farsite_fail(&self->file, row->line, error, "%s", fault);
}

static bool has_ending(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot != NULL && ef_is_letter(dot[1]) && strpbrk(dot, "/\\") == NULL;
}

/* Names are not quoted, so one with spaces goes on until a word with an ending such as .asc. */
static bool finish_grids(reading *self, ef_observation *row, ef_error *error) {
    const ef_fields *fields = &self->file.row;
    const char *names[EF_MOST_FIELDS];
    size_t count = 0;
    for (size_t first = self->form->count, end = first + 1; end <= fields->count; end++) {
        if (end == fields->count || has_ending(fields->fields[end - 1])) {
            names[count++] = ef_farsite_join(&self->file, first, end);
            first = end;
        }
    }
    if (count != 2 && count != 3 && count != MOST_RASTERS) {
        return ef_farsite_fail(&self->file, row->line, error,
                               "the row names %zu raster%s; give month, day, time, a raster of "
                               "wind speed and one of direction",
                               count, count == 1 ? "" : "s");
    }
    size_t speed = count == MOST_RASTERS ? WIND_AMONG_MOST : 0;
    self->has_other_rasters |= count == MOST_RASTERS;
    row->rasters[0] = names[speed];
    row->rasters[1] = names[speed + 1];
    return true;
}

static bool lacks_reading(const reading *self) {
    const ef_fields *row = &self->file.row;
    for (size_t i = STREAM_TEMPERATURE; self->form->fields == stream_fields && i < row->count;
         i++) {
        double value = 0;
        if (ef_farsite_is_number(row->fields[i], &value) && value == MISSING) {
            return true;
        }
    }
    return false;
}

static bool read_row(reading *self, ef_error *error) {
    const layout *form = self->form;
    const ef_farsite_rows *file = &self->file;
    ef_observation row = {.line = file->row.line};
    if (lacks_reading(self)) {
        self->first_missing_line = self->rows_missing++ > 0 ? self->first_missing_line : row.line;
        return true;
    }
    bool has_names = form->finish_row == finish_grids && file->row.count >= form->count;
    return (has_names ||
            ef_farsite_check_count(file, form->fields, form->least_count, form->count, error)) &&
           read_figures(self, &row, has_names ? form->count : file->row.count, error) &&
           (form->finish_row == NULL || form->finish_row(self, &row, error)) &&
           (EF_PUSH(self->series.rows, row) || ef_out_of_memory(error));
}

static bool note_missing_rows(const reading *self, ef_error *error) {
    bool any_left = self->series.rows.count > 0;
    ef_error note;
    if (self->rows_missing == 0) {
        return true;
    }
    (void)ef_farsite_fail(&self->file, self->first_missing_line, any_left ? &note : error,
                          "%d marks a missing reading, here and in %zu more rows; %s", MISSING,
                          self->rows_missing - 1,
                          any_left ? "such rows are left out"
                                   : "no other row is left; fill them in");
    return any_left && ef_weather_warn(self->series.request, &note, error);
}

static bool read_rows(reading *self, ef_error *error) {
    const layout *form = self->form;
    ef_farsite_rows *file = &self->file;
    if (!ef_farsite_check_headings(file, form->fields, form->count, error)) {
        return false;
    }
    while (file->row.count > 0) {
        if (!read_row(self, error) || !ef_farsite_next(file, error)) {
            return false;
        }
    }
    if (!note_missing_rows(self, error)) {
        return false;
    }
    return self->latest_clock == 0 || self->latest_clock > LAST_HOUR ||
           ef_bad_input(error, "%s: its times look like whole hours; write 1 pm as 1300",
                        file->path);
}

/* ---- What the rows give ---- */

static bool fail_at(const reading *self, const ef_observation *row, ef_error *error) {
    ef_error_prefix(error, "%s:%zu", self->file.path, row->line);
    return false;
}

/* `place` is that of the speed, which the direction and the cloud follow. */
static bool add_winds(reading *self, size_t place, ef_error *error) {
    const ef_series *series = &self->series;
    for (size_t i = 0; i < series->rows.count; i++) {
        const ef_observation *row = &series->rows.items[i];
        double from_deg = row->figures[place + 1];
        const char *slope = from_deg == UPSLOPE ? "up" : from_deg == DOWNSLOPE ? "down" : NULL;
        if (ef_weather_bears(series->request, row->time_s, ef_series_until_s(series, i)) &&
            !ef_weather_add(self->weather, "rows",
                            json_pack("{sfsfsfss*}", "time_s", row->time_s, "wind_speed_m_s",
                                      row->figures[place], "wind_from_deg", fmax(from_deg, 0),
                                      "slope_wind", slope),
                            error)) {
            return fail_at(self, row, error);
        }
        if (!ef_weather_add_cloud(self->weather, series->request, row->time_s,
                                  ef_series_until_s(series, i), row->figures[place + 2], error)) {
            return fail_at(self, row, error);
        }
    }
    return true;
}

static bool deliver_winds(reading *self, ef_error *error) {
    return ef_series_place(&self->series, error) && add_winds(self, WINDS_WIND, error);
}

static bool check_declared_rows(const reading *self, ef_error *error) {
    double declared = self->file.declared_rows;
    size_t count = self->file.rows_taken;
    ef_error note;
    ef_error_set(&note, EF_OK,
                 "%s: its heading counts %.0f rows, and it has %zu; the count is not used",
                 self->file.path, declared, count);
    return isnan(declared) || declared == (double)count ||
           ef_weather_warn(self->series.request, &note, error);
}

/* A .wtr has its rain in hundredths, and streams are made from those by hand. */
static bool check_rain(const reading *self, ef_error *error) {
    return !self->series.request->wants_air || self->file.system != EF_ENGLISH ||
           self->first_wet_line == 0 || self->rain_has_decimals ||
           ef_farsite_fail(&self->file, self->first_wet_line, error,
                           "the rain is in inches, and its whole numbers may be hundredths; write "
                           "7 hundredths as 0.07, and 1 inch as 1.0");
}

/* A row's rain fell since the row before it. */
static bool deliver_stream(reading *self, ef_error *error) {
    ef_series *series = &self->series;
    ef_rain_total total = {0};
    series->needed_from_s = series->request->wants_air ? -series->request->conditioning_s : 0;
    if (!ef_series_place(series, error) || !check_declared_rows(self, error) ||
        !check_rain(self, error)) {
        return false;
    }
    for (size_t i = 0; i < series->rows.count; i++) {
        const ef_observation *row = &series->rows.items[i];
        double until_s = ef_series_until_s(series, i);
        double rain_mm = i + 1 < series->rows.count ? row[1].figures[STREAM_RAIN] : 0;
        ef_air air = {row->time_s, row->figures[STREAM_TEMPERATURE], row->figures[STREAM_HUMIDITY],
                      rain_mm * HOUR_S / (until_s - row->time_s)};
        if (ef_air_bears(series->request, row->time_s, until_s) &&
            !ef_weather_add_air(self->weather, series->request, air, error)) {
            return fail_at(self, row, error);
        }
        ef_rain_total_add(&total, row->figures[STREAM_RAIN]);
    }
    ef_error note;
    ef_error_set(&note, EF_OK, "%s: " EF_RAIN_TOTAL_NOTE, self->file.path);
    return (!series->request->wants_air || !ef_rain_is_total(total) ||
            ef_weather_warn(series->request, &note, error)) &&
           add_winds(self, STREAM_WIND, error);
}

static bool deliver_days(reading *self, ef_error *error) {
    ef_series *series = &self->series;
    series->is_daily = true;
    series->needed_from_s = -series->request->conditioning_s;
    return !series->request->wants_air ||
           (ef_series_place(series, error) && ef_daily_add_air(series, self->weather, error));
}

/* WindNinja gives a lone pair of rasters a date that means nothing, so it holds throughout. */
static bool deliver_grids(reading *self, ef_error *error) {
    ef_series *series = &self->series;
    if (series->rows.count > 1 && !ef_series_place(series, error)) {
        return false;
    }
    for (size_t i = 0; i < series->rows.count; i++) {
        const ef_observation *row = &series->rows.items[i];
        if (ef_weather_bears(series->request, row->time_s, ef_series_until_s(series, i)) &&
            !ef_weather_add(self->weather, "grids",
                            json_pack("{sfsIssss}", "time_s", row->time_s, "line",
                                      (json_int_t)row->line, "speed", row->rasters[0], "direction",
                                      row->rasters[1]),
                            error)) {
            return fail_at(self, row, error);
        }
    }
    ef_error note;
    ef_error_set(&note, EF_OK, "%s: its rasters of temperature, humidity and rain are not read",
                 self->file.path);
    return (!self->has_other_rasters || ef_weather_warn(series->request, &note, error)) &&
           (json_object_set_new(self->weather, "speed_unit",
                                json_string(wind_speed.units[self->file.system])) == 0 ||
            ef_out_of_memory(error));
}

/* ---- Files ---- */

enum {
    STREAM,
    DAYS,
    WINDS,
    GRIDS,
    LAYOUT_COUNT
};

static const layout layouts[LAYOUT_COUNT] = {
    [STREAM] = {"weather stream", ".wxs .raws", stream_fields, EF_COUNT(stream_fields),
                EF_COUNT(stream_fields), HOUR_S, finish_hour, deliver_stream},
    [DAYS] = {"daily weather", ".wtr", day_fields, EF_DAY_RAIN_FROM_S, EF_DAY_FIGURES, 0,
              finish_day, deliver_days},
    [WINDS] = {"winds", ".wnd", wind_fields, EF_COUNT(wind_fields), EF_COUNT(wind_fields),
               3 * HOUR_S, NULL, deliver_winds},
    [GRIDS] = {"wind grids", ".atm", wind_fields, WINDS_WIND, WINDS_WIND, 3 * HOUR_S, finish_grids,
               deliver_grids},
};

static const layout *layout_by_ending(const char *path) {
    char ending[sizeof ".raws"] = "";
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot != NULL && strlen(dot) < sizeof ending && dot[i] != '\0'; i++) {
        ending[i] = ef_lower(dot[i]);
    }
    for (const layout *form = layouts; form < layouts + LAYOUT_COUNT; form++) {
        if (ef_is_among(ending, form->endings)) {
            return form;
        }
    }
    return NULL;
}

bool ef_is_farsite_weather_path(const char *path) {
    return layout_by_ending(path) != NULL;
}

static const layout *layout_by_content(const ef_farsite_rows *file) {
    const ef_fields *row = &file->row;
    double number = 0;
    if (file->is_stream ||
        (ef_farsite_is_number(row->fields[0], &number) && number >= FIRST_YEAR)) {
        return &layouts[STREAM];
    }
    if (row->count > WINDS_WIND && !ef_farsite_is_number(row->fields[WINDS_WIND], &number)) {
        return &layouts[GRIDS];
    }
    return &layouts[row->count <= EF_COUNT(wind_fields) ? WINDS : DAYS];
}

static bool read_file(reading *self, ef_error *error) {
    const ef_farsite_rows *file = &self->file;
    self->form = file->is_stream ? NULL : layout_by_ending(file->path);
    self->form = self->form != NULL ? self->form : layout_by_content(file);
    self->series.usual_gap_s = self->form->usual_gap_s;
    if (file->system == EF_UNITS_UNTOLD) {
        const char *key = self->form == &layouts[STREAM] ? "RAWS_UNITS: " : "";
        return ef_farsite_fail(file, 1, error,
                               "the file does not name its units; add the first line \"%sENGLISH\" "
                               "(F, inches, mph at 20 ft) or \"%sMETRIC\" (C, mm, km/h at 10 m)",
                               key, key);
    }
    if (!read_rows(self, error) || !self->form->deliver(self, error)) {
        return false;
    }
    bool is_english = file->system == EF_ENGLISH;
    json_t *title = json_sprintf("FARSITE %s in %s units", self->form->title,
                                 is_english ? "English" : "metric");
    return (json_object_set_new(self->weather, "form", title) == 0 &&
            (self->form == &layouts[DAYS] ||
             json_object_set_new(self->weather, "wind_height",
                                 json_string(is_english ? "20ft" : "10m")) == 0)) ||
           ef_out_of_memory(error);
}

bool ef_farsite_weather_read(const char *path, const char *text, const ef_weather_request *request,
                             json_t *weather, ef_error *error) {
    reading self = {.series = {.path = path, .request = request}, .weather = weather};
    bool ok = ef_farsite_open(&self.file, path, text, EF_FARSITE_ROW_LIMIT, error) &&
              read_file(&self, error);
    ef_farsite_close(&self.file);
    free(self.series.rows.items);
    return ok;
}
