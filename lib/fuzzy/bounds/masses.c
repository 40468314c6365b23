/* Bounds on a variable that is concluded as single values. Each method finds the least value; the
 * greatest is the least of the mirror image. */
#include <stdlib.h>

#include "lib/fuzzy/bounds/enclosure.h"

/* Wider than the engine's own allowance for ties. */
static const double nearly = 1 - 1e-9;

static ef_span value_of(const ef_enclosure *self, const ef_term *term) {
    if (term->shape == EF_SHAPE_FORMULA) {
        return ef_formula_span(term->formula, self->values, ef_span_at(0));
    }
    ef_span value = ef_term_parameter_span(term, term->parameter_count - 1, self->values);
    for (size_t i = 0; i + 1 < term->parameter_count; i++) {
        ef_span part = ef_span_product(ef_term_parameter_span(term, i, self->values),
                                       self->values[self->fis->inputs.items[i]]);
        value = (ef_span){value.low + part.low, value.high + part.high};
    }
    return value.low <= value.high ? value : EF_SPAN_ALL;
}

static ef_span place_of(const ef_enclosure *self, const ef_variable *variable,
                        const ef_firing *firing) {
    const ef_term *term = firing->term;
    if (!ef_shape_has_width(term->shape) && term->shape != EF_SHAPE_SINGLETONS) {
        return value_of(self, term);
    }
    if (variable->method == EF_METHOD_DICT) {
        size_t number = 0;
        while (&self->fis->terms.items[variable->terms.items[number]] != term) {
            number++;
        }
        return ef_span_at((double)number);
    }
    if (ef_term_varies(term, self->values)) {
        return EF_SPAN_ALL;
    }
    return ef_span_with(ef_span_at(ef_place_of_degree(variable, term, firing->degree.low)),
                        ef_place_of_degree(variable, term, firing->degree.high));
}

static void add_masses(ef_enclosure *self, const ef_variable *variable, const ef_firing *firing) {
    const ef_term *term = firing->term;
    if (term->shape != EF_SHAPE_SINGLETONS || variable->method == EF_METHOD_DICT) {
        ef_mass_span mass = {place_of(self, variable, firing), firing->degree};
        self->failed |= !EF_PUSH(self->masses, mass);
        return;
    }
    for (size_t i = 0; i < term->parameter_count; i += 2) {
        ef_span height = ef_span_as_degree(ef_term_parameter_span(term, i + 1, self->values));
        ef_mass_span mass = {ef_term_parameter_span(term, i, self->values),
                             {ef_norm_apply(firing->activation, firing->degree.low, height.low),
                              ef_norm_apply(firing->activation, firing->degree.high, height.high)}};
        self->failed |= mass.weight.high > 0 && !EF_PUSH(self->masses, mass);
    }
}

/* The least mean has the greatest weights on its left, and the least on its right. */
static double least_mean(const ef_mass_span *masses, size_t count) {
    double mean = INFINITY;
    for (size_t round = 0; round <= count; round++) {
        double total = 0;
        double moment = 0;
        for (size_t i = 0; i < count; i++) {
            double weight =
                masses[i].place.low <= mean ? masses[i].weight.high : masses[i].weight.low;
            total += weight;
            moment += weight > 0 ? weight * masses[i].place.low : 0;
        }
        if (!(moment / total < mean)) {
            break;
        }
        mean = moment / total;
    }
    return mean;
}

static double least_sum(const ef_mass_span *masses, size_t count, bool normalised) {
    double sum = 0;
    ef_span peak = {1, 1};
    for (size_t i = 0; i < count; i++) {
        sum += ef_span_product(masses[i].place, masses[i].weight).low;
        peak.low = ef_greater(peak.low, masses[i].weight.low);
        peak.high = ef_greater(peak.high, masses[i].weight.high);
    }
    return normalised ? ef_lesser(sum / peak.low, sum / peak.high) : sum;
}

static int by_place(const void *a, const void *b) {
    double first = ((const ef_mass_span *)a)->place.low;
    double second = ((const ef_mass_span *)b)->place.low;
    return (first > second) - (first < second);
}

static double least_median(ef_mass_span *masses, size_t count) {
    qsort(masses, count, sizeof *masses, by_place);
    double left = 0;
    double right = 0;
    for (size_t i = 0; i < count; i++) {
        right += masses[i].weight.low;
    }
    for (size_t i = 0; i + 1 < count; i++) {
        left += masses[i].weight.high;
        right -= masses[i].weight.low;
        if (left >= right * nearly) {
            return masses[i].place.low;
        }
    }
    return masses[count - 1].place.low;
}

static double least_of_heaviest(const ef_mass_span *masses, size_t count) {
    double level = 0;
    for (size_t i = 0; i < count; i++) {
        level = ef_greater(level, masses[i].weight.low * nearly);
    }
    double place = INFINITY;
    for (size_t i = 0; i < count; i++) {
        place = masses[i].weight.high >= level ? ef_lesser(place, masses[i].place.low) : place;
    }
    return place;
}

static double least_value(const ef_variable *variable, ef_mass_span *masses, size_t count) {
    switch (variable->method) {
    case EF_METHOD_COG:
    case EF_METHOD_COGS:
        return least_mean(masses, count);
    case EF_METHOD_COGSS:
        return least_sum(masses, count, variable->accumulation == EF_NORM_NSUM);
    case EF_METHOD_COA:
        return least_median(masses, count);
    default:
        return least_of_heaviest(masses, count);
    }
}

ef_verdict ef_enclose_masses(ef_enclosure *self, const ef_variable *variable) {
    self->masses.count = 0;
    for (size_t i = 0; i < self->own.count; i++) {
        add_masses(self, variable, &self->own.items[i]);
    }
    ef_mass_span *masses = self->masses.items;
    size_t count = self->masses.count;
    ef_verdict verdict = {EF_SPAN_NONE, false};
    if (count == 0) {
        return verdict;
    }
    verdict.span.low = least_value(variable, masses, count);
    for (size_t i = 0; i < count; i++) {
        verdict.certain = verdict.certain || masses[i].weight.low > 0;
        masses[i].place = (ef_span){-masses[i].place.high, -masses[i].place.low};
    }
    verdict.span.high = -least_value(variable, masses, count);
    /* Rounding can cross the two ends, and moves the engine's own answer as much. */
    double slack = 1e-13 * ef_greater(fabs(verdict.span.low), fabs(verdict.span.high));
    if (variable->method <= EF_METHOD_COGSS && isfinite(slack)) {
        verdict.span = (ef_span){verdict.span.low - slack, verdict.span.high + slack};
    }
    return verdict;
}
