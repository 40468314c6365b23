#include "fis-service/heating/response.h"

#include <math.h>
#include <stdlib.h>

#include "emberfed/files.h"
#include "emberfed/plot.h"
#include "emberfed/table.h"
#include "fis-service/tuning/settling.h"

static const double minute_s = 60;

enum {
    DIGITS = 8
};

bool response_start(response *self, ef_error *error) {
    size_t count = (1 + 2 * TRIALS) * self->steps;
    self->minutes = calloc(count, sizeof *self->minutes);
    if (self->minutes == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        self->minutes[i] = i < self->steps ? (double)i * self->step_s / minute_s : NAN;
    }
    for (size_t i = 0; i < TRIALS; i++) {
        self->temperatures_c[i] = self->minutes + (1 + i) * self->steps;
        self->thermostats[i] = self->minutes + (1 + TRIALS + i) * self->steps;
    }
    return true;
}

double response_settled_s(const response *self, size_t trial) {
    const double *temperatures = self->temperatures_c[trial];
    size_t first = self->steps;
    while (first > 0 && fabs(self->set_point_c - temperatures[first - 1]) <= self->tolerance_c) {
        first--;
    }
    if (first == 0 || first == self->steps) {
        return first == 0 ? 0 : NAN;
    }
    double entry = settling_entry(self->set_point_c - temperatures[first - 1],
                                  self->set_point_c - temperatures[first], self->tolerance_c);
    return ((double)(first - 1) + entry) * self->step_s;
}

static bool write_table(const response *self, const char *folder, ef_error *error) {
    ef_csv csv = {0};
    ef_buffer_print(&csv.buffer, "time_s,before_c,after_c,thermostat_before,thermostat_after\n");
    for (size_t step = 0; step < self->steps; step++) {
        ef_csv_number(&csv, (double)step * self->step_s, 0);
        for (size_t i = 0; i < TRIALS; i++) {
            ef_csv_number(&csv, self->temperatures_c[i][step], DIGITS);
        }
        for (size_t i = 0; i < TRIALS; i++) {
            ef_csv_number(&csv, self->thermostats[i][step], DIGITS);
        }
        ef_csv_end_row(&csv);
    }
    bool ok = (!csv.buffer.failed || ef_out_of_memory(error)) &&
              ef_write_file(folder, "response.csv", csv.buffer.text, csv.buffer.length, error);
    free(csv.buffer.text);
    return ok;
}

static void draw_trials(ef_plot *plot, const response *self, double *const *series) {
    ef_plot_line(plot, self->minutes, series[TRIAL_BEFORE], self->steps,
                 (ef_style){"before tuning", .colour = EF_VERMILION});
    ef_plot_line(plot, self->minutes, series[TRIAL_AFTER], self->steps,
                 (ef_style){"after tuning", .colour = EF_BLUE});
}

static bool write_plot(const response *self, const char *folder, ef_error *error) {
    const ef_axis time = {.label = "time", .unit = "min"};
    double low = self->set_point_c - self->tolerance_c;
    double high = self->set_point_c + self->tolerance_c;
    ef_plot *plot = ef_plot_new("The room before and after tuning", 1);
    ef_plot_panel(plot, (ef_panel){.x = time, .y = {.label = "temperature", .unit = "\u00b0C"}});
    ef_plot_band(plot, (double[]){0, self->minutes[self->steps - 1]}, (double[]){low, low},
                 (double[]){high, high}, 2, (ef_style){"set point", .colour = EF_GREY});
    draw_trials(plot, self, self->temperatures_c);
    ef_plot_panel(
        plot, (ef_panel){.x = time, .y = {.label = "thermostat (0 heats most)"}, .height_px = 180});
    draw_trials(plot, self, self->thermostats);
    bool ok = ef_plot_write(plot, folder, "response.svg", error);
    ef_plot_free(plot);
    return ok;
}

bool response_write(const response *self, const char *folder, ef_error *error) {
    return ef_make_folder(folder, error) && write_table(self, folder, error) &&
           write_plot(self, folder, error);
}
