#include <stdlib.h>
#include <string.h>

#include "fis-service/tuning/method.h"

enum {
    TRIAL_ROWS_PER_TERM = 4
};

static const method *const methods[] = {&gradient_method, &genetic_method, &anfis_method,
                                        &cmeans_method, &kohonen_method};

static const struct {
    const char *name;
    unsigned parts;
} part_names[] = {
    {"partitions", PART_INPUTS | PART_OUTPUTS},
    {"inputs", PART_INPUTS},
    {"outputs", PART_OUTPUTS},
    {"rules", PART_RULES},
    {"all", PART_INPUTS | PART_OUTPUTS | PART_RULES},
};

ef_variable *optimiser_variable(const optimiser *self, size_t column) {
    const ef_fis *fis = self->fis;
    size_t inputs = fis->inputs.count;
    return &fis->variables.items[column < inputs ? fis->inputs.items[column]
                                                 : fis->outputs.items[column - inputs]];
}

bool optimiser_is_sugeno(const optimiser *self, size_t output) {
    size_t column = self->training.inputs + output;
    const ef_variable *variable = optimiser_variable(self, column);
    return self->summaries[column].count > 0 && !variable->has_outline &&
           !variable->keeps_activations && variable->terms.count > 0 &&
           variable->method <= EF_METHOD_COGSS;
}

static bool choose_method(optimiser *self, ef_error *error) {
    const optimiser_options *options = &self->options;
    bool is_genetic = options->parts != NULL || options->population > 0;
    bool is_sugeno = true;
    for (size_t i = 0; i < self->training.outputs; i++) {
        is_sugeno &=
            self->summaries[self->training.inputs + i].count == 0 || optimiser_is_sugeno(self, i);
    }
    self->method = is_sugeno && !is_genetic && !options->score ? &anfis_method : &genetic_method;
    if (options->method != NULL) {
        self->method = NULL;
        for (size_t i = 0; i < EF_COUNT(methods); i++) {
            self->method =
                strcmp(methods[i]->name, options->method) == 0 ? methods[i] : self->method;
        }
    }
    if (self->method == NULL) {
        return ef_bad_input(error,
                            "there is no method '%s'; use gradient, genetic, anfis, cmeans "
                            "or kohonen",
                            options->method);
    }
    const char *parts = options->parts != NULL ? options->parts : part_names[0].name;
    for (size_t i = 0; i < EF_COUNT(part_names); i++) {
        self->parts |= strcmp(part_names[i].name, parts) == 0 ? part_names[i].parts : 0;
    }
    if (is_genetic && self->method != &genetic_method) {
        return ef_bad_input(error,
                            "only the method genetic has parts and a population; leave "
                            "them out for %s",
                            self->method->name);
    }
    return self->parts != 0 ||
           ef_bad_input(error,
                        "'%s' are not parts to tune; use partitions, inputs, outputs, rules "
                        "or all",
                        parts);
}

static void summarise(optimiser *self) {
    const samples *rows = &self->training;
    for (size_t i = 0; i < rows->inputs + rows->outputs; i++) {
        column_summary summary = samples_summary(rows, i);
        self->summaries[i] = summary;
        if (i >= rows->inputs) {
            self->units[i - rows->inputs] =
                summary.deviation > 0 ? summary.deviation : fmax(fabs(summary.mean), 1);
        }
    }
}

/* The terms of a Dict output are labels, whose values mean nothing between them. */
static bool is_tuned(const optimiser *self, size_t column) {
    return self->summaries[column].count > 0 &&
           optimiser_variable(self, column)->method != EF_METHOD_DICT;
}

static bool start_partitions(optimiser *self, ef_error *error) {
    for (size_t i = 0; i < self->training.inputs + self->training.outputs; i++) {
        partition *shapes = &self->partitions[i];
        unsigned part = i < self->training.inputs ? PART_INPUTS : PART_OUTPUTS;
        if (!is_tuned(self, i)) {
            continue;
        }
        if (!partition_start(shapes, self->fis, optimiser_variable(self, i), self->summaries[i],
                             error)) {
            return false;
        }
        if (self->options.strong && shapes->count > 0 &&
            ((self->parts & part) != 0 || self->parts == PART_RULES) &&
            !partition_make_strong(shapes, self->fis, NULL, error)) {
            return false;
        }
    }
    return self->method->shape == NULL || self->method->shape(self, error);
}

static bool add_knobs(optimiser *self) {
    size_t inputs = self->training.inputs;
    bool ok = true;
    for (size_t i = 0; ok && i < inputs + self->training.outputs; i++) {
        if (!is_tuned(self, i) || (self->parts & (i < inputs ? PART_INPUTS : PART_OUTPUTS)) == 0) {
            continue;
        }
        knob_list *list = i < inputs ? &self->premises : &self->conclusions;
        ok = knobs_add_shapes(list, &self->partitions[i], i) &&
             (i < inputs || knobs_add_values(list, self->fis, i - inputs, self->units[i - inputs],
                                             self->summaries));
    }
    return ok;
}

static bool start(optimiser *self, ef_error *error) {
    summarise(self);
    if (!choose_method(self, error) || !start_partitions(self, error)) {
        return false;
    }
    self->random = ef_random_stream(self->options.seed, self->method->name);
    self->parameter_count = ef_fis_parameter_count(self->fis);
    self->first = ef_fis_take(self->fis, self->parameter_count + 1, sizeof *self->first);
    self->best = ef_fis_take(self->fis, self->parameter_count + 1, sizeof *self->best);
    if (self->first == NULL || self->best == NULL || !add_knobs(self)) {
        return ef_out_of_memory(error);
    }
    ef_fis_get_parameters(self->fis, self->first);
    ef_fis_get_parameters(self->fis, self->best);
    self->best_score = optimiser_score(self);
    return self->method->start(self, error);
}

optimiser *optimiser_new(const ef_fis *fis, const samples *training,
                         const optimiser_options *options, ef_error *error) {
    optimiser *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->options = *options;
    self->training = *training;
    self->fis = conclusions_prepare(fis, options, error);
    if (self->fis == NULL || !start(self, error)) {
        optimiser_free(self);
        return NULL;
    }
    return self;
}

void optimiser_free(optimiser *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < EF_COUNT(self->partitions); i++) {
        free(self->partitions[i].members);
    }
    free(self->premises.items);
    free(self->conclusions.items);
    ef_fis_free(self->fis);
    free(self);
}

/* Made-up rows that cross each variable's range, with values for one output alone. */
static void fill_trial(const samples *rows, const ef_fis *fis, size_t output) {
    for (size_t column = 0; column < rows->inputs + rows->outputs; column++) {
        bool is_input = column < rows->inputs;
        size_t index =
            is_input ? fis->inputs.items[column] : fis->outputs.items[column - rows->inputs];
        double low = 0;
        double high = 0;
        ef_fis_range(fis, &fis->variables.items[index], &low, &high);
        bool has_range = isfinite(high - low) && low < high;
        for (size_t row = 0; row < rows->count; row++) {
            double share = (double)row / (double)(rows->count - 1);
            double value = has_range ? low + share * (high - low) : share;
            samples_row(rows, row)[column] =
                is_input || column == rows->inputs + output ? value : NAN;
        }
    }
}

bool optimiser_check(const ef_fis *fis, const optimiser_options *options, ef_error *error) {
    samples rows;
    if (!samples_make(&rows, fis, 2 + TRIAL_ROWS_PER_TERM * fis->terms.count, error)) {
        return false;
    }
    ef_error refusal = {0};
    bool suits =
        ef_bad_input(&refusal, "the rules have no output to tune; declare one in VAR_OUTPUT");
    for (size_t i = 0; !suits && i < rows.outputs; i++) {
        fill_trial(&rows, fis, i);
        refusal = (ef_error){0};
        optimiser *trial = optimiser_new(fis, &rows, options, &refusal);
        suits = trial != NULL;
        optimiser_free(trial);
    }
    free(rows.values);
    if (!suits) {
        *error = refusal;
    }
    return suits;
}

const char *optimiser_method_name(const optimiser *self) {
    return self->method->name;
}

size_t optimiser_rounds(const optimiser *self) {
    return self->options.rounds > 0 ? self->options.rounds : self->method->rounds;
}

double optimiser_judge(const optimiser *self, ef_fis *fis, const samples *rows) {
    double score = self->options.score != NULL ? self->options.score(self->options.score_data, fis)
                                               : samples_loss(rows, fis, self->units);
    return isnan(score) ? INFINITY : score;
}

double optimiser_score(optimiser *self) {
    samples rows = samples_first(&self->training, SCORED_ROWS);
    return optimiser_judge(self, self->fis, &rows);
}

void optimiser_restore(optimiser *self, const double *parameters) {
    ef_error never;
    ef_fis_set_parameters(self->fis, parameters, &never);
}

bool optimiser_step(optimiser *self, ef_error *error) {
    optimiser_restore(self, self->best);
    if (!self->method->step(self, error)) {
        return false;
    }
    double score = optimiser_score(self);
    if (score < self->best_score) {
        self->best_score = score;
        ef_fis_get_parameters(self->fis, self->best);
    }
    self->round++;
    return true;
}

double optimiser_best_score(const optimiser *self) {
    return self->best_score;
}

ef_fis *optimiser_best(optimiser *self) {
    optimiser_restore(self, self->best);
    return self->fis;
}

void optimiser_note_reordered(optimiser *self, ef_buffer *lines) {
    const knob_list *values = &self->conclusions;
    size_t noted = EF_NO_INDEX;
    optimiser_restore(self, self->best);
    for (size_t i = 0; i < values->count * values->count; i++) {
        const knob *a = &values->items[i / values->count];
        const knob *b = &values->items[i % values->count];
        if (a->column == b->column && a->column != noted && a->term->shape == EF_SHAPE_SINGLETON &&
            b->term->shape == EF_SHAPE_SINGLETON && a->first < b->first &&
            a->term->parameters[0] > b->term->parameters[0]) {
            ef_buffer_print(
                lines, "the value %s of %s is now above %s; check that the names still fit\n",
                a->term->name, optimiser_variable(self, a->column)->name, b->term->name);
            noted = a->column;
        }
    }
}
