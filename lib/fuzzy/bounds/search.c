/* Fuzzy answers. The box of the inputs is cut into smaller ones, always where the bounds lie
 * farthest beyond the crisp answers seen so far. The hull of the boxes' bounds holds at any stage,
 * so stopping early only leaves the answer wide. */
#include <stdlib.h>
#include <string.h>

#include "lib/fuzzy/bounds/enclosure.h"

/* The search stops when each bound is this near a crisp answer, as a share of their spread. */
static const double near_enough = 0.002;

enum {
    MOST_CUTS = 1000
};

typedef struct {
    ef_enclosure enclosure;
    size_t inputs;
    size_t outputs;
    EF_LIST(ef_span) boxes; /* for each: the inputs, then the outputs */
    size_t cut_along[MOST_CUTS + 1];
    size_t count;
    ef_span whole[EF_FIS_MAX_VARIABLES];
    ef_span seen[EF_FIS_MAX_VARIABLES];
    bool saw_nan;
} search;

static ef_span *box_at(const search *self, size_t index) {
    return self->boxes.items + index * (self->inputs + self->outputs);
}

static void sample(search *self, const double *inputs, double *outputs) {
    ef_fis_restore(self->enclosure.fis, self->enclosure.memory);
    ef_fis_evaluate(self->enclosure.fis, inputs, outputs);
    for (size_t i = 0; i < self->outputs; i++) {
        self->seen[i] = ef_span_with(self->seen[i], outputs[i]);
        self->saw_nan = self->saw_nan || isnan(outputs[i]);
    }
}

/* The input that is least cut, and whose terms' degrees vary most; `inputs` if none can be cut. */
static size_t input_to_cut(const search *self, const ef_span *box) {
    const ef_fis *fis = self->enclosure.fis;
    size_t chosen = self->inputs;
    double best = 0;
    for (size_t i = 0; i < self->inputs; i++) {
        double middle = ef_span_middle(box[i]);
        if (!(box[i].low < middle && middle < box[i].high)) {
            continue;
        }
        const ef_indexes *terms = &fis->variables.items[fis->inputs.items[i]].terms;
        double spread = 0;
        for (size_t j = 0; j < terms->count; j++) {
            ef_span degree = self->enclosure.degrees[terms->items[j]];
            spread = ef_greater(spread, degree.high - degree.low);
        }
        double share = (box[i].high - box[i].low) / (self->whole[i].high - self->whole[i].low);
        if (spread + share / 8 > best) {
            best = spread + share / 8;
            chosen = i;
        }
    }
    return chosen;
}

static bool measure(search *self, size_t index) {
    ef_span *box = box_at(self, index);
    double middle[EF_FIS_MAX_VARIABLES];
    double answers[EF_FIS_MAX_VARIABLES];
    for (size_t i = 0; i < self->inputs; i++) {
        middle[i] = ef_span_middle(box[i]);
    }
    sample(self, middle, answers);
    if (!ef_enclose(&self->enclosure, box, box + self->inputs)) {
        return false;
    }
    self->cut_along[index] = input_to_cut(self, box);
    return true;
}

/* The box that is most worth cutting, or `count` if none is. */
static size_t loosest_box(const search *self) {
    size_t chosen = self->count;
    double worst = near_enough;
    for (size_t i = 0; i < self->outputs; i++) {
        ef_span seen = self->seen[i];
        double size = ef_greater(fabs(seen.low), fabs(seen.high));
        double spread = seen.low <= seen.high ? seen.high - seen.low + 1e-4 * size + 1e-300 : 1;
        double slack = 2 * self->enclosure.slack[self->enclosure.fis->outputs.items[i]];
        for (size_t j = 0; j < self->count; j++) {
            ef_span bounds = box_at(self, j)[self->inputs + i];
            double excess = ef_greater(seen.low - bounds.low, bounds.high - seen.high) - slack;
            if (excess > worst * spread && self->cut_along[j] < self->inputs) {
                worst = excess / spread;
                chosen = j;
            }
        }
    }
    return chosen;
}

static bool cut(search *self, size_t index) {
    if (!EF_RESERVE(self->boxes, (self->count + 1) * (self->inputs + self->outputs))) {
        return false;
    }
    ef_span *first = box_at(self, index);
    ef_span *second = box_at(self, self->count++);
    size_t input = self->cut_along[index];
    memcpy(second, first, self->inputs * sizeof *first);
    first[input].high = second[input].low = ef_span_middle(first[input]);
    return measure(self, index) && measure(self, self->count - 1);
}

static bool bound(search *self, ef_span *bounds) {
    bool is_point = true;
    double ends[2][EF_FIS_MAX_VARIABLES];
    double answers[EF_FIS_MAX_VARIABLES];
    for (size_t i = 0; i < self->inputs; i++) {
        is_point = is_point && self->whole[i].low == self->whole[i].high;
        ends[0][i] = self->whole[i].low;
        ends[1][i] = self->whole[i].high;
    }
    sample(self, ends[0], answers);
    sample(self, ends[1], answers);
    self->count = is_point ? 0 : 1;
    memcpy(box_at(self, 0), self->whole, self->inputs * sizeof(ef_span));
    bool ok = is_point || measure(self, 0);
    for (size_t next = 0;
         ok && self->count <= MOST_CUTS && (next = loosest_box(self)) < self->count;) {
        ok = cut(self, next);
    }
    for (size_t i = 0; ok && i < self->outputs; i++) {
        bounds[i] = self->seen[i];
        for (size_t j = 0; j < self->count; j++) {
            bounds[i] = ef_span_hull(bounds[i], box_at(self, j)[self->inputs + i]);
        }
    }
    return ok;
}

static ef_interval interval_of(ef_span core, ef_span support) {
    if (!(support.low <= support.high)) {
        return ef_crisp(NAN);
    }
    core = core.low <= core.high ? core : support;
    return (ef_interval){support.low, ef_greater(core.low, support.low),
                         ef_lesser(core.high, support.high), support.high};
}

static bool answer(search *self, const ef_interval *inputs, ef_interval *outputs) {
    ef_span core[EF_FIS_MAX_VARIABLES];
    ef_span support[EF_FIS_MAX_VARIABLES];
    bool has_flanks = false;
    for (size_t i = 0; i < self->outputs; i++) {
        self->seen[i] = EF_SPAN_NONE;
    }
    for (size_t i = 0; i < self->inputs; i++) {
        self->whole[i] = (ef_span){inputs[i].core_low, inputs[i].core_high};
    }
    if (!EF_RESERVE(self->boxes, self->inputs + self->outputs + 1) || !bound(self, core)) {
        return false;
    }
    for (size_t i = 0; i < self->inputs; i++) {
        has_flanks |= inputs[i].low < inputs[i].core_low || inputs[i].core_high < inputs[i].high;
        self->whole[i] = (ef_span){inputs[i].low, inputs[i].high};
    }
    if (has_flanks && !bound(self, support)) {
        return false;
    }
    for (size_t i = 0; i < self->outputs; i++) {
        outputs[i] = interval_of(core[i], has_flanks ? support[i] : core[i]);
    }
    return true;
}

bool ef_fis_evaluate_fuzzy(ef_fis *self, const ef_interval *inputs, ef_fuzzy_answer *result,
                           ef_error *error) {
    double middle[EF_FIS_MAX_VARIABLES];
    bool known = true;
    for (size_t i = 0; i < self->inputs.count; i++) {
        ef_interval input = inputs[i];
        middle[i] = ef_span_middle((ef_span){input.core_low, input.core_high});
        known = known && !isnan(middle[i]);
        if (!isnan(middle[i]) && !ef_interval_is_crisp(input) &&
            !isfinite(input.high - input.low)) {
            return ef_bad_input(error, "the input %s must be finite", ef_fis_input_name(self, i));
        }
        if (!isnan(middle[i]) && !ef_interval_is_ordered(input)) {
            return ef_bad_input(error, "the numbers of the input %s must go from least to greatest",
                                ef_fis_input_name(self, i));
        }
    }
    double memory[EF_FIS_MAX_VARIABLES];
    ef_fis_save(self, memory);
    search state = {.enclosure = {.fis = self, .memory = memory},
                    .inputs = self->inputs.count,
                    .outputs = self->outputs.count};
    for (size_t i = 0; i < state.outputs; i++) {
        result->intervals[i] = ef_crisp(NAN);
    }
    bool ok = !known || answer(&state, inputs, result->intervals);
    sample(&state, middle, result->values);
    result->is_partial = state.saw_nan;
    ef_enclosure_free(&state.enclosure);
    free(state.boxes.items);
    return ok || ef_out_of_memory(error);
}
