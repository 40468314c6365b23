/* Jang's hybrid learning (ANFIS). Each round takes a step down the gradient on the inputs' terms,
 * and then finds the best conclusions for those terms by least squares. */
#include <stdlib.h>

#include "fis-service/tuning/least_squares.h"
#include "fis-service/tuning/method.h"

/* Draws the conclusions towards those of the file, which settles what the rows leave open. */
static const double ridge = 1e-4;
static const double bound_weight = 1e9;
static const double first_step = 0.1;
static const double longest_step = 0.5;
static const double least_step = 1e-3;
static const double step_growth = 1.3;
static const double step_cut = 0.5;

enum {
    MOST_UNKNOWNS = 2000,
    FITTED_ROWS = 20000,
    BOUND_PASSES = 8,
};

typedef struct {
    knob_list values; /* in the system's memory */
    double *slopes;
    double step;
    double score_before;
} anfis;

static bool start(optimiser *self, ef_error *error) {
    anfis *state = ef_fis_take(self->fis, 1, sizeof *state);
    knob *values = ef_fis_take(self->fis, self->conclusions.count + 1, sizeof *values);
    double *slopes =
        ef_fis_take(self->fis, self->conclusions.count + self->premises.count + 1, sizeof *slopes);
    if (state == NULL || values == NULL || slopes == NULL) {
        return ef_out_of_memory(error);
    }
    *state = (anfis){.values.items = values, .slopes = slopes, .step = first_step};
    self->state = state;
    bool is_sugeno = false;
    for (size_t i = 0; i < self->training.outputs; i++) {
        is_sugeno |= optimiser_is_sugeno(self, i);
    }
    for (size_t i = 0; i < self->conclusions.count; i++) {
        const knob *value = &self->conclusions.items[i];
        if (value->partition == NULL &&
            optimiser_is_sugeno(self, value->column - self->training.inputs)) {
            values[state->values.count++] = *value;
        }
    }
    if (!is_sugeno) {
        return ef_bad_input(error,
                            "anfis needs a Sugeno output, a weighted mean of single or "
                            "linear values, and there is none to fit here; use genetic%s",
                            self->conclusions.count > 0 ? " or gradient" : "");
    }
    if (state->values.count + self->premises.count == 0) {
        return ef_bad_input(error, "anfis finds no term that it can move; use genetic on the "
                                   "parts 'rules'");
    }
    return state->values.count <= MOST_UNKNOWNS ||
           ef_bad_input(error,
                        "anfis solves for at most %d numbers, and the conclusions have %zu; "
                        "use gradient",
                        MOST_UNKNOWNS, state->values.count);
}

/* ---- The conclusions ---- */

static void return_to_first_values(optimiser *self) {
    const double *first = self->first;
    for (size_t i = 0; i < self->fis->terms.count; i++) {
        ef_term *term = &self->fis->terms.items[i];
        if (term->shape == EF_SHAPE_SINGLETON || term->shape == EF_SHAPE_LINEAR) {
            for (size_t j = 0; j < term->parameter_count; j++) {
                term->parameters[j] = first[j];
            }
            ef_term_prepare(term);
        }
        first += term->parameter_count;
    }
}

static void add_rows(optimiser *self, least_squares *equations, const knob *values) {
    anfis *state = self->state;
    samples rows = samples_first(&self->training, FITTED_ROWS);
    size_t output = values->column - rows.inputs;
    ef_variable *variable = optimiser_variable(self, values->column);
    bool clamped = variable->clamped;
    variable->clamped = false; /* a clamped answer has no slope */
    for (size_t row = 0; row < rows.count; row++) {
        double outputs[EF_FIS_MAX_VARIABLES];
        samples_answer(&rows, self->fis, row, outputs);
        double miss = (samples_row(&rows, row)[values->column] - outputs[output]);
        for (size_t i = 0; isfinite(miss) && i < equations->count; i++) {
            state->slopes[i] =
                knob_output_slope(&values[i], self->fis, outputs[output]) / self->units[output];
        }
        if (isfinite(miss)) {
            least_squares_add(equations, state->slopes, miss / self->units[output]);
        }
    }
    variable->clamped = clamped;
}

/* Holds at its bound each value that would pass it. False if there was none. */
static bool hold_at_bounds(least_squares *equations, const knob *values, const double *turns) {
    bool held = false;
    for (size_t i = 0; i < equations->count; i++) {
        const knob *value = &values[i];
        double now = value->term->parameters[value->parameter];
        double bounded = fmin(fmax(now + turns[i] * value->unit, value->low), value->high);
        double turn = (bounded - now) / value->unit;
        if (fabs(turn - turns[i]) > ridge) {
            least_squares_pull(equations, i, turn, bound_weight);
            held = true;
        }
    }
    return held;
}

static bool fit_output(optimiser *self, const knob *values, size_t count, ef_error *error) {
    least_squares equations;
    bool ok = least_squares_start(&equations, count) || ef_out_of_memory(error);
    if (ok) {
        add_rows(self, &equations, values);
        for (size_t i = 0; i < count; i++) {
            least_squares_pull(&equations, i, 0, ridge);
        }
        double *turns = ((anfis *)self->state)->slopes;
        bool solved = least_squares_solve(&equations, turns);
        for (int i = 0; solved && i < BOUND_PASSES && hold_at_bounds(&equations, values, turns);
             i++) {
            solved = least_squares_solve(&equations, turns);
        }
        for (size_t i = 0; solved && i < count; i++) {
            knob_turn(&values[i], turns[i]);
        }
    }
    least_squares_free(&equations);
    return ok;
}

static bool fit_conclusions(optimiser *self, ef_error *error) {
    const knob_list *values = &((anfis *)self->state)->values;
    return_to_first_values(self);
    for (size_t from = 0, to = 0; from < values->count; from = to) {
        while (to < values->count && values->items[to].column == values->items[from].column) {
            to++;
        }
        if (!fit_output(self, &values->items[from], to - from, error)) {
            return false;
        }
    }
    return true;
}

/* ---- The premises ---- */

static double training_loss(void *data) {
    optimiser *self = data;
    samples rows = samples_first(&self->training, SCORED_ROWS);
    return samples_loss(&rows, self->fis, self->units);
}

static void move_premises(optimiser *self) {
    anfis *state = self->state;
    double now = training_loss(self);
    double length = 0;
    for (size_t i = 0; i < self->premises.count; i++) {
        /* Straight terms give the loss creases; leaving out some knobs finds a way along them. */
        bool rests = state->step < first_step && ef_random_below(&self->random, 2) == 0;
        state->slopes[i] =
            rests ? 0 : knob_slope(&self->premises.items[i], training_loss, self, now);
        length = hypot(length, state->slopes[i]);
    }
    for (size_t i = 0; length > 0 && i < self->premises.count; i++) {
        knob_turn(&self->premises.items[i], -state->step * state->slopes[i] / length);
    }
}

static bool step(optimiser *self, ef_error *error) {
    anfis *state = self->state;
    if (self->round > 1) {
        state->step *= self->best_score < state->score_before ? step_growth : step_cut;
        state->step = state->step < least_step ? first_step : fmin(state->step, longest_step);
    }
    state->score_before = self->best_score;
    if (self->round > 0) {
        move_premises(self);
    }
    return fit_conclusions(self, error);
}

const method anfis_method = {"anfis", 50, NULL, start, step};
