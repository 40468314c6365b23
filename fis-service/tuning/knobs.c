#include "fis-service/tuning/knobs.h"

#include <string.h>

static const double probe = 1e-4;

enum {
    MOST_CURVE_NUMBERS = 4
};

static bool add_corners(knob_list *self, knob made) {
    const ef_term *term = made.term;
    for (size_t i = 0; i < corner_count(term); i++) {
        made.parameter = i * corner_stride(term);
        double x = term->parameters[made.parameter];
        bool follows = made.partition->strong && corner_degree(term, i) == 0;
        if (x >= made.low && x <= made.high && !follows && !EF_PUSH(*self, made)) {
            return false;
        }
    }
    return true;
}

bool knobs_add_shapes(knob_list *self, partition *shapes, size_t column) {
    bool ok = true;
    for (size_t i = 0; ok && i < shapes->count; i++) {
        knob made = {
            .term = shapes->members[i].term,
            .partition = shapes,
            .column = column,
            .unit = (shapes->high - shapes->low) / fmax(4, (double)shapes->count + 1),
            .low = shapes->low,
            .high = shapes->high,
        };
        if (ef_shape_is_straight(made.term->shape)) {
            ok = add_corners(self, made);
            continue;
        }
        knob stretch = made;
        made.kind = KNOB_SHIFT;
        made.unit = fmin(made.unit, (made.term->high - made.term->low) / 4);
        stretch.kind = KNOB_STRETCH;
        stretch.unit = 1;
        ok = EF_PUSH(*self, made) && EF_PUSH(*self, stretch);
    }
    return ok;
}

static bool add_value(knob_list *self, knob made, const ef_variable *variable,
                      const column_summary *inputs) {
    made.parameter = made.term->parameter_count - 1;
    double value = made.term->parameters[made.parameter];
    if (!isfinite(value)) {
        return true;
    }
    if (made.term->shape == EF_SHAPE_SINGLETON) {
        made.first = value;
        made.low = fmin(variable->low, value);
        made.high = fmax(variable->high, value);
    }
    bool ok = EF_PUSH(*self, made);
    for (size_t i = 0; ok && i < made.parameter; i++) {
        knob tilt = made;
        tilt.kind = KNOB_COEFFICIENT;
        tilt.parameter = i;
        tilt.pivot = inputs[i].mean;
        if (inputs[i].deviation > 0) {
            tilt.unit = made.unit / inputs[i].deviation;
            ok = EF_PUSH(*self, tilt);
        }
    }
    return ok;
}

bool knobs_add_values(knob_list *self, ef_fis *fis, size_t output, double unit,
                      const column_summary *inputs) {
    const ef_variable *variable = &fis->variables.items[fis->outputs.items[output]];
    for (size_t i = 0; i < variable->terms.count; i++) {
        ef_term *term = &fis->terms.items[variable->terms.items[i]];
        knob made = {.kind = KNOB_VALUE,
                     .term = term,
                     .column = fis->inputs.count + output,
                     .unit = unit,
                     .low = -INFINITY,
                     .high = INFINITY};
        if ((term->shape == EF_SHAPE_SINGLETON || term->shape == EF_SHAPE_LINEAR) &&
            term->binding_count == 0 && !add_value(self, made, variable, inputs)) {
            return false;
        }
    }
    return true;
}

static bool settle(const knob *self) {
    if (self->partition != NULL) {
        return partition_settle(self->partition);
    }
    ef_term_prepare(self->term);
    return true;
}

static bool is_on_curve(const knob *self) {
    return self->kind == KNOB_SHIFT || self->kind == KNOB_STRETCH;
}

/* The numbers that a turn may change. */
typedef struct {
    double numbers[MOST_CURVE_NUMBERS];
} position;

static position position_of(const knob *self) {
    const ef_term *term = self->term;
    position saved = {
        {term->parameters[self->parameter], term->parameters[term->parameter_count - 1]}};
    if (is_on_curve(self)) {
        memcpy(saved.numbers, term->parameters, term->parameter_count * sizeof(double));
    }
    return saved;
}

static void return_to(const knob *self, const position *saved) {
    ef_term *term = self->term;
    if (is_on_curve(self)) {
        memcpy(term->parameters, saved->numbers, term->parameter_count * sizeof(double));
    } else {
        term->parameters[self->parameter] = saved->numbers[0];
        term->parameters[term->parameter_count - 1] = saved->numbers[1];
    }
    settle(self);
}

static void apply(const knob *self, double turn) {
    ef_term *term = self->term;
    double change = turn * self->unit;
    if (self->kind == KNOB_SHIFT) {
        curve_place(term, term->low + change, term->high + change);
    } else if (self->kind == KNOB_STRETCH) {
        double growth = expm1(change) * (term->high - term->low) / 2;
        curve_place(term, term->low - growth, term->high + growth);
    } else {
        term->parameters[self->parameter] += change;
    }
    if (self->kind == KNOB_COEFFICIENT) {
        term->parameters[term->parameter_count - 1] -= change * self->pivot;
    }
}

bool knob_turn(const knob *self, double turn) {
    if (!isfinite(turn * self->unit)) {
        return false;
    }
    position saved = position_of(self);
    apply(self, turn);
    if (self->kind == KNOB_CORNER || self->kind == KNOB_VALUE) {
        double *number = &self->term->parameters[self->parameter];
        *number = fmin(fmax(*number, self->low), self->high);
    }
    bool holds = settle(self);
    if (!holds) {
        return_to(self, &saved);
    }
    return holds;
}

double knob_slope(const knob *self, double (*measure)(void *data), void *data, double now) {
    position saved = position_of(self);
    for (int side = 1; side >= -1; side -= 2) {
        apply(self, side * probe);
        bool holds = settle(self);
        double slope = holds ? (measure(data) - now) / (side * probe) : 0;
        return_to(self, &saved);
        if (holds) {
            return isfinite(slope) ? slope : 0;
        }
    }
    return 0;
}

typedef struct {
    ef_fis *fis;
    size_t variable;
} concluded;

static double defuzzified(void *data) {
    const concluded *output = data;
    return ef_fis_defuzzify(output->fis, output->variable);
}

double knob_output_slope(const knob *self, ef_fis *fis, double now) {
    bool is_tied = self->partition != NULL && self->partition->strong;
    if (!is_tied && !(fis->degrees[self->term - fis->terms.items] > 0)) {
        return 0;
    }
    return knob_slope(self, defuzzified, &(concluded){fis, self->term->variable}, now);
}
