/* From the accumulated conclusions on a variable to its value. */
#include "lib/fuzzy/system.h"

/* Weights that differ by less than this share differ only by rounding. */
static const double tie = 1e-12;

enum {
    BISECTIONS = 64
};

static ef_term *term_at(const ef_fis *self, const ef_variable *variable, size_t index) {
    return &self->terms.items[variable->terms.items[index]];
}

static double degree_at(const ef_fis *self, const ef_variable *variable, size_t index) {
    return self->degrees[variable->terms.items[index]];
}

static double choose(ef_maxima maxima, ef_method method) {
    if (method == EF_METHOD_MM) {
        return maxima.mean;
    }
    return method == EF_METHOD_LM ? maxima.least : maxima.greatest;
}

void ef_fis_range(const ef_fis *self, const ef_variable *variable, double *low, double *high) {
    double least = INFINITY;
    double greatest = -INFINITY;
    for (size_t i = 0; i < variable->terms.count; i++) {
        least = ef_lesser(least, term_at(self, variable, i)->low);
        greatest = ef_greater(greatest, term_at(self, variable, i)->high);
    }
    *low = isfinite(variable->low) ? variable->low : least;
    *high = isfinite(variable->high) ? variable->high : greatest;
}

static bool from_outline(const ef_fis *self, const ef_variable *variable, double *value) {
    ef_outline outline = {variable->activations, variable->activation_count, self->values,
                          .samples = variable->samples};
    ef_fis_range(self, variable, &outline.low, &outline.high);
    for (size_t i = 0; i < variable->terms.count; i++) {
        const ef_term *term = term_at(self, variable, i);
        if (!variable->keeps_activations && degree_at(self, variable, i) > 0) {
            ef_activation *set = &outline.activations[outline.count++];
            set->term = term;
            set->degree = degree_at(self, variable, i);
            set->activation = variable->merged_by;
            set->accumulation = EF_NORM_MAX;
        }
    }
    if (outline.count == 0 || !isfinite(outline.high - outline.low)) {
        return false;
    }
    if (variable->method == EF_METHOD_COG) {
        return ef_outline_centroid(&outline, value);
    }
    if (variable->method == EF_METHOD_COA) {
        return ef_outline_bisector(&outline, value);
    }
    ef_maxima maxima = {0};
    bool found = ef_outline_maxima(&outline, &maxima);
    *value = choose(maxima, variable->method);
    return found;
}

double ef_fis_term_value(const ef_fis *self, const ef_term *term) {
    if (term->shape == EF_SHAPE_FORMULA) {
        return ef_formula_evaluate(term->formula, self->values, 0);
    }
    double value = term->parameters[term->parameter_count - 1];
    for (size_t i = 0; i + 1 < term->parameter_count; i++) {
        value += term->parameters[i] * self->values[self->inputs.items[i]];
    }
    return value;
}

double ef_place_of_degree(const ef_variable *variable, const ef_term *term, double degree) {
    bool endless = term->shape == EF_SHAPE_SIGMOID || term->shape == EF_SHAPE_CONCAVE;
    double low = endless && isfinite(variable->low) ? variable->low : term->low;
    double high = endless && isfinite(variable->high) ? variable->high : term->high;
    bool rises = ef_term_degree(term, NULL, low) <= ef_term_degree(term, NULL, high);
    double under = rises ? low : high;
    double over = rises ? high : low;
    for (int i = 0; i < BISECTIONS; i++) {
        double x = (under + over) / 2;
        *(ef_term_degree(term, NULL, x) < degree ? &under : &over) = x;
    }
    return over;
}

/* Lists the concluded values, each with its weight as y. */
static size_t list_masses(const ef_fis *self, const ef_variable *variable) {
    size_t count = 0;
    for (size_t i = 0; i < variable->terms.count; i++) {
        const ef_term *term = term_at(self, variable, i);
        double degree = degree_at(self, variable, i);
        if (!(degree > 0) || ef_shape_has_width(term->shape)) {
            continue;
        }
        if (term->shape != EF_SHAPE_SINGLETONS) {
            variable->masses[count++] = (ef_point){ef_fis_term_value(self, term), degree};
            continue;
        }
        for (size_t j = 0; j < term->point_count; j++) {
            double weight = ef_norm_apply(variable->merged_by, degree, term->points[j].y);
            variable->masses[count++] = (ef_point){term->points[j].x, weight};
        }
    }
    for (size_t i = 0; i < variable->activation_count; i++) {
        const ef_activation *set = &variable->activations[i];
        variable->masses[count++] =
            (ef_point){ef_place_of_degree(variable, set->term, set->degree), set->degree};
    }
    return count;
}

static double weighted_median(ef_point *masses, size_t count, double total) {
    ef_points_sort(masses, count);
    double passed = 0;
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        first = passed < total / 2 * (1 - tie) ? i : first;
        passed += masses[i].y;
        if (passed > total / 2 * (1 + tie)) {
            return (masses[first].x + masses[i].x) / 2;
        }
    }
    return NAN;
}

static ef_maxima heaviest(const ef_point *masses, size_t count) {
    double peak = 0;
    for (size_t i = 0; i < count; i++) {
        peak = ef_greater(peak, masses[i].y);
    }
    ef_maxima maxima = {INFINITY, 0, -INFINITY, peak};
    double ties = 0;
    for (size_t i = 0; i < count; i++) {
        if (masses[i].y >= peak * (1 - tie)) {
            maxima.least = ef_lesser(maxima.least, masses[i].x);
            maxima.greatest = ef_greater(maxima.greatest, masses[i].x);
            maxima.mean += masses[i].x;
            ties++;
        }
    }
    maxima.mean /= ties;
    return maxima;
}

static bool from_masses(const ef_fis *self, const ef_variable *variable, double *value) {
    size_t count = list_masses(self, variable);
    double total = 0;
    double moment = 0;
    double peak = 1;
    for (size_t i = 0; i < count; i++) {
        total += variable->masses[i].y;
        moment += variable->masses[i].y * variable->masses[i].x;
        peak = ef_greater(peak, variable->masses[i].y);
    }
    if (!(total > 0)) {
        return false;
    }
    if (variable->method == EF_METHOD_COG || variable->method == EF_METHOD_COGS) {
        *value = moment / total;
    } else if (variable->method == EF_METHOD_COGSS) {
        *value = variable->accumulation == EF_NORM_NSUM ? moment / peak : moment;
    } else if (variable->method == EF_METHOD_COA) {
        *value = weighted_median(variable->masses, count, total);
    } else {
        *value = choose(heaviest(variable->masses, count), variable->method);
    }
    return true;
}

/* The most possible term, the first of equals: its value if it has one, or else its number. */
static bool from_possibilities(const ef_fis *self, const ef_variable *variable, double *value) {
    double best = 0;
    for (size_t i = 0; i < variable->terms.count; i++) {
        const ef_term *term = term_at(self, variable, i);
        if (degree_at(self, variable, i) > best) {
            best = degree_at(self, variable, i);
            bool has_value = !ef_shape_has_width(term->shape) && term->shape != EF_SHAPE_SINGLETONS;
            *value = has_value ? ef_fis_term_value(self, term) : (double)i;
        }
    }
    return best > 0;
}

static bool from_conclusions(const ef_fis *self, const ef_variable *variable, double *value) {
    if (variable->itself != EF_NO_INDEX) {
        *value = ef_as_degree(self->degrees[variable->itself]);
        return *value > 0;
    }
    if (variable->method == EF_METHOD_DICT) {
        return from_possibilities(self, variable, value);
    }
    return variable->has_outline ? from_outline(self, variable, value)
                                 : from_masses(self, variable, value);
}

double ef_fis_defuzzify(ef_fis *self, size_t variable) {
    const ef_variable *concluded = &self->variables.items[variable];
    for (size_t i = 0; i < concluded->terms.count; i++) {
        if (term_at(self, concluded, i)->binding_count > 0) {
            ef_term_follow(term_at(self, concluded, i), self->values);
        }
    }
    double value = 0;
    if (!from_conclusions(self, concluded, &value)) {
        value = self->values[variable];
    }
    if (concluded->clamped) {
        value = ef_lesser(concluded->high, ef_greater(concluded->low, value));
    }
    /* A formula's NaN may have a sign, which would be printed. */
    self->values[variable] = isnan(value) ? NAN : value;
    return self->values[variable];
}

double ef_fis_defuzzify_given(ef_fis *self, size_t variable, ef_activation *activations,
                              size_t count, ef_point *masses) {
    ef_variable *concluded = &self->variables.items[variable];
    const ef_variable planned = *concluded;
    concluded->activations = activations;
    concluded->activation_count = 0;
    concluded->masses = masses;
    concluded->keeps_activations = true;
    if (count > 0) {
        concluded->merged_by = activations[0].activation;
        concluded->accumulation = activations[0].accumulation;
    }
    for (size_t i = 0; i < count; i++) {
        ef_activation set = activations[i];
        double *total = &self->degrees[set.term - self->terms.items];
        *total = ef_norm_apply(set.accumulation, *total, set.degree);
        if (ef_shape_has_width(set.term->shape)) {
            activations[concluded->activation_count++] = set;
            concluded->has_outline =
                planned.method != EF_METHOD_COGS && planned.method != EF_METHOD_COGSS;
        }
    }
    double value = ef_fis_defuzzify(self, variable);
    *concluded = planned;
    return value;
}
