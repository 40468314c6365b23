/* Stochastic gradient descent on the rules' conclusions: single and linear values, or the shapes of
 * a Mamdani output. Each step is normalised, so that it needs no learning rate from the user. */
#include "fis-service/tuning/method.h"

/* The share of a row's error that a step removes falls from the first to the last. */
static const double first_rate = 0.5;
static const double last_rate = 0.002;
static const double damping = 0.01;
static const double longest_shape_turn = 0.05;

bool gradient_start(optimiser *self, ef_error *error) {
    self->state = ef_fis_take(self->fis, self->conclusions.count + 1, sizeof(double));
    return self->state != NULL || ef_out_of_memory(error);
}

static bool start(optimiser *self, ef_error *error) {
    if (self->conclusions.count == 0) {
        return ef_bad_input(error,
                            "gradient moves the values or shapes that rules conclude, and "
                            "these are labels or formulas; use genetic, which can move the inputs' "
                            "terms and change the rules");
    }
    return gradient_start(self, error);
}

static void descend(optimiser *self, size_t row, double rate) {
    const samples *rows = &self->training;
    double *slopes = self->state;
    double outputs[EF_FIS_MAX_VARIABLES];
    double squares[EF_FIS_MAX_VARIABLES];
    samples_answer(rows, self->fis, row, outputs);
    for (size_t i = 0; i < rows->outputs; i++) {
        squares[i] = damping * self->units[i] * self->units[i];
    }
    for (size_t i = 0; i < self->conclusions.count; i++) {
        const knob *turned = &self->conclusions.items[i];
        size_t output = turned->column - rows->inputs;
        slopes[i] = knob_output_slope(turned, self->fis, outputs[output]);
        squares[output] += slopes[i] * slopes[i];
    }
    for (size_t i = 0; i < self->conclusions.count; i++) {
        const knob *turned = &self->conclusions.items[i];
        size_t output = turned->column - rows->inputs;
        double miss = samples_row(rows, row)[turned->column] - outputs[output];
        double turn = rate * miss * slopes[i] / squares[output];
        if (turn != 0 && isfinite(turn)) {
            double limit = turned->partition != NULL ? longest_shape_turn : INFINITY;
            knob_turn(turned, fmin(fmax(turn, -limit), limit));
        }
    }
}

bool gradient_step(optimiser *self, ef_error *error) {
    (void)error;
    double progress = (double)self->round / (double)optimiser_rounds(self);
    double rate = first_rate * pow(last_rate / first_rate, progress);
    size_t draws = samples_first(&self->training, SCORED_ROWS).count;
    for (size_t i = 0; i < draws; i++) {
        descend(self, ef_random_below(&self->random, self->training.count), rate);
    }
    return true;
}

const method gradient_method = {"gradient", 100, NULL, start, gradient_step};
