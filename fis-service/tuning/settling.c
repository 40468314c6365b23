#include "fis-service/tuning/settling.h"

#include "fis-service/tuning/least_squares.h"
#include "lib/fuzzy/system.h"

static double next_error(const settling *self, double error, double output) {
    return self->persistence * error + self->gain * output + self->drift;
}

bool settling_check(const ef_fis *fis, ef_error *error) {
    if (fis->inputs.count != 1 || fis->outputs.count != 1) {
        return ef_bad_input(error, "the criterion settling needs rules with one input, the error, "
                                   "and one output");
    }
    const ef_variable *output = &fis->variables.items[fis->outputs.items[0]];
    return isfinite(output->high - output->low) ||
           ef_bad_input(error,
                        "the criterion settling needs to know what %s can be; give it a RANGE",
                        output->name);
}

bool settling_identify(settling *self, const samples *response, double tolerance, ef_error *error) {
    least_squares equations;
    double found[3] = {0};
    bool started = least_squares_start(&equations, EF_COUNT(found));
    for (size_t i = 1; started && i < response->count; i++) {
        const double *row = samples_row(response, i - 1);
        least_squares_add(&equations, (double[]){row[0], row[1], 1}, samples_row(response, i)[0]);
    }
    bool solved = started && least_squares_solve(&equations, found);
    least_squares_free(&equations);
    if (!started) {
        return ef_out_of_memory(error);
    }
    if (!solved || found[1] == 0) {
        return ef_bad_input(error,
                            "the response does not show what the controller's output does; "
                            "start further from the set point, or let the switch watch more rows");
    }
    *self =
        (settling){found[0], found[1], found[2], response->values[0], tolerance, response->count};
    for (size_t i = 1; i < response->count; i++) {
        const double *row = samples_row(response, i - 1);
        if (!(fabs(next_error(self, row[0], row[1]) - samples_row(response, i)[0]) <= tolerance)) {
            return ef_bad_input(error,
                                "row %zu of the response does not follow from the last as in "
                                "a first-order plant; the switch must watch one trial only",
                                i + 1);
        }
    }
    return true;
}

double settling_entry(double error, double next_error, double tolerance) {
    return (error - copysign(tolerance, error)) / (error - next_error);
}

double settling_steps(const settling *self, ef_fis *fis, double error) {
    double settled = 0;
    ef_fis_reset(fis);
    for (size_t i = 0; i < self->steps; i++) {
        double output = 0;
        ef_fis_evaluate(fis, &error, &output);
        double next = next_error(self, error, output);
        if (fabs(error) > self->tolerance && fabs(next) <= self->tolerance) {
            settled = (double)i + settling_entry(error, next, self->tolerance);
        }
        error = next;
    }
    return fabs(error) <= self->tolerance ? settled
                                          : (double)self->steps * fabs(error) / self->tolerance;
}

double settling_score(const void *data, ef_fis *fis) {
    const settling *self = data;
    return (settling_steps(self, fis, self->first_error) +
            settling_steps(self, fis, -self->first_error)) /
           2;
}

bool settling_lessons(const settling *self, const samples *response, const ef_fis *fis,
                      samples *lessons, ef_error *error) {
    const ef_variable *output = &fis->variables.items[fis->outputs.items[0]];
    if (!samples_make(lessons, fis, 2 * response->count, error)) {
        return false;
    }
    for (size_t i = 0; i < lessons->count; i++) {
        double *row = samples_row(lessons, i);
        row[0] = samples_row(response, i / 2)[0] * (i % 2 == 0 ? 1 : -1);
        row[1] = fmin(fmax(-next_error(self, row[0], 0) / self->gain, output->low), output->high);
    }
    return true;
}
