/* Observed rates of spread. The model asks the rules for each one's coefficient, with the observed
 * coefficient beside the inputs; asks again, which a switch holds back until the rules are tuned;
 * and compares the two sets of rates. A rate is the wind speed times a share times the coefficient.
 */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emberfed/files.h"
#include "emberfed/payload.h"
#include "emberfed/plot.h"
#include "emberfed/table.h"
#include "fis-service/tuning/kinds.h"
#include "inference.pb-c.h"

static const double km_h_per_m_s = 3.6;
static const double minute_s = 60;

enum {
    OBSERVED,
    BEFORE,
    AFTER,
    SERIES
};
enum {
    DIGITS = 6
};

static const ef_port inputs[] = {{.name = "answer", .type = "emberfed.InferenceAnswer"}};
static const ef_port outputs[] = {{.name = "ask", .type = "emberfed.InferenceRequest"}};

typedef struct {
    ef_arena memory;
    const char *out_folder;
    Emberfed__InferenceRequest request;
    size_t count;
    double *unit_rates_m_min; /* for a coefficient of 1 */
    double *rates_m_min[SERIES];
    size_t answers;
    bool asking;
} observations;

static ef_advance time_advance(const void *state) {
    return ((const observations *)state)->asking ? ef_after(0) : ef_never();
}

static void output(const void *state, ef_context *context) {
    ef_send_payload(context, 0, EF_WHOLE, &((const observations *)state)->request.base);
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    ((observations *)state)->asking = false;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    observations *self = state;
    const Emberfed__InferenceAnswer *answer =
        ef_read_payload(context, bag->messages, &emberfed__inference_answer__descriptor);
    if (answer == NULL) {
        return;
    }
    if (bag->count > 1 || self->answers == AFTER || answer->n_values != self->count) {
        ef_error_set(ef_context_error(context), EF_BAD_INPUT,
                     "%s sent an answer that was not asked for; check the couplings",
                     bag->messages->source);
        return;
    }
    self->answers++;
    for (size_t i = 0; i < self->count; i++) {
        self->rates_m_min[self->answers][i] = answer->values[i] * self->unit_rates_m_min[i];
    }
    self->request.id++;
    self->asking = self->answers == BEFORE;
}

static json_t *rms_m_min(const observations *self, size_t series) {
    double squares = 0;
    for (size_t i = 0; i < self->count; i++) {
        squares += pow(self->rates_m_min[series][i] - self->rates_m_min[OBSERVED][i], 2);
    }
    return tuning_number(sqrt(squares / (double)self->count));
}

static bool write_table(const observations *self, ef_error *error) {
    static const char *const headers[] = {"observed_m_min", "before_m_min", "after_m_min"};
    ef_csv csv = {0};
    for (size_t row = 0; row <= self->count; row++) {
        for (size_t i = 0; i < SERIES; i++) {
            if (row == 0) {
                ef_csv_text(&csv, headers[i]);
            } else {
                ef_csv_number(&csv, self->rates_m_min[i][row - 1], DIGITS);
            }
        }
        ef_csv_end_row(&csv);
    }
    bool ok =
        (!csv.buffer.failed || ef_out_of_memory(error)) &&
        ef_write_file(self->out_folder, "rates.csv", csv.buffer.text, csv.buffer.length, error);
    free(csv.buffer.text);
    return ok;
}

static bool write_plot(const observations *self, ef_error *error) {
    double *const *rates = self->rates_m_min;
    double equal[2] = {0};
    for (size_t i = 0; i < self->count; i++) {
        equal[1] = fmax(equal[1], rates[OBSERVED][i]);
    }
    ef_plot *plot = ef_plot_new("Rates of spread before and after tuning", 1);
    ef_plot_panel(plot, (ef_panel){.x = {.label = "observed", .unit = "m/min"},
                                   .y = {.label = "from the rules", .unit = "m/min"},
                                   .height_px = 400});
    ef_plot_line(plot, equal, equal, 2, (ef_style){"equal", EF_GREY, .dashed = true});
    ef_plot_dots(plot, rates[OBSERVED], rates[BEFORE], self->count,
                 (ef_style){"before", .colour = EF_VERMILION});
    ef_plot_dots(plot, rates[OBSERVED], rates[AFTER], self->count,
                 (ef_style){"after", .colour = EF_BLUE});
    bool ok = ef_plot_write(plot, self->out_folder, "rates.svg", error);
    ef_plot_free(plot);
    return ok;
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    (void)ending;
    const observations *self = state;
    ef_error *error = ef_context_error(context);
    if (ef_make_folder(self->out_folder, error) && write_table(self, error) &&
        write_plot(self, error)) {
        tuning_report(context,
                      json_pack("{soso}", "rate_error_before_m_min", rms_m_min(self, BEFORE),
                                "rate_error_after_m_min", rms_m_min(self, AFTER)));
    }
}

static void observations_free(void *state) {
    ef_arena_free(&((observations *)state)->memory);
    free(state);
}

static const ef_atomic_type type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .finish = finish,
    .free = observations_free,
};

/* The request's columns are the rules' inputs, and then their output. */
static bool make_room(observations *self, const ef_fis *fis, size_t width) {
    Emberfed__InferenceRequest *request = &self->request;
    request->n_inputs = width;
    request->inputs = ef_arena_take(&self->memory, width * sizeof *request->inputs);
    request->n_values = self->count * width;
    request->values = ef_arena_take(&self->memory, request->n_values * sizeof(double));
    double *rates = ef_arena_take(&self->memory, (SERIES + 1) * self->count * sizeof *rates);
    bool ok = request->inputs != NULL && request->values != NULL && rates != NULL;
    for (size_t i = 0; ok && i < width; i++) {
        request->inputs[i] = ef_arena_text(
            &self->memory, i + 1 < width ? ef_fis_input_name(fis, i) : ef_fis_output_name(fis, 0));
        ok = request->inputs[i] != NULL;
    }
    for (size_t i = 0; ok && i < SERIES * self->count; i++) {
        rates[i] = NAN;
        self->rates_m_min[i / self->count] = rates + i / self->count * self->count;
    }
    self->unit_rates_m_min = ok ? rates + SERIES * self->count : NULL;
    return ok;
}

static bool read_row(observations *self, const ef_table *table, size_t row, size_t wind,
                     double share, ef_error *error) {
    size_t width = self->request.n_inputs;
    double *values = self->request.values + row * width;
    for (size_t i = 0; i < width; i++) {
        if (!ef_table_number(table, row, i, &values[i], error)) {
            return false;
        }
    }
    if (!(values[wind] > 0)) {
        return ef_table_fail(table, row, ef_table_place_of(table, wind), error,
                             "with no wind a rate gives no coefficient; remove this row");
    }
    self->unit_rates_m_min[row] = values[wind] * share * minute_s;
    self->rates_m_min[OBSERVED][row] = values[width - 1] * minute_s;
    values[width - 1] /= values[wind] * share;
    values[wind] *= km_h_per_m_s;
    return true;
}

static bool read_table(observations *self, const ef_fis *fis, const char *path, double share,
                       ef_error *error) {
    size_t given = ef_fis_input_count(fis);
    size_t wind = given;
    ef_column columns[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t i = 0; i < given; i++) {
        columns[i] = (ef_column){.name = ef_fis_input_name(fis, i), .required = true};
        wind = strcasecmp(columns[i].name, "wind") == 0 ? i : wind;
    }
    if (wind == given || ef_fis_output_count(fis) != 1) {
        return ef_bad_input(error, "the rules must have the input wind, in km/h, and the "
                                   "coefficient as their one output");
    }
    columns[wind].dimension = EF_SPEED;
    columns[given] = (ef_column){"rate", "rate_of_spread ros", EF_SPEED, true, .most = INFINITY};
    ef_table *table = ef_table_read(path, columns, given + 1, error);
    self->count = table != NULL ? ef_table_row_count(table) : 0;
    bool ok =
        table != NULL &&
        (self->count > 0 || ef_bad_input(error, "%s: there are no rows under the header", path)) &&
        (make_room(self, fis, given + 1) || ef_out_of_memory(error));
    for (size_t row = 0; ok && row < self->count; row++) {
        ok = read_row(self, table, row, wind, share, error);
    }
    ef_table_free(table);
    return ok;
}

static bool configure(observations *self, const ef_setup *setup, ef_error *error) {
    const char *path = NULL;
    const char *rules = NULL;
    double share_percent = 0;
    if (!ef_settings_unpack(setup->settings, error, "{sssF}", "file", &path, "share_percent",
                            &share_percent)) {
        return false;
    }
    ef_fis *fis = tuning_rules(setup->settings, &rules, error);
    bool ok = fis != NULL && read_table(self, fis, path, share_percent / 100, error);
    ef_fis_free(fis);
    if (!ok) {
        return false;
    }
    self->request.rules = ef_arena_text(&self->memory, rules);
    self->out_folder = ef_arena_text(&self->memory, setup->out_folder);
    return (self->request.rules != NULL && self->out_folder != NULL) || ef_out_of_memory(error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    observations *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    emberfed__inference_request__init(&self->request);
    self->asking = true;
    if (!configure(self, setup, error)) {
        observations_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind observations_kind = {"observations", create};
