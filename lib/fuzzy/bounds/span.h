/* Interval arithmetic on formulas and terms: each result holds every value that can come of the
 * values in its arguments. */
#ifndef LIB_FUZZY_BOUNDS_SPAN_H
#define LIB_FUZZY_BOUNDS_SPAN_H

#include "lib/fuzzy/norms.h"
#include "lib/fuzzy/term.h"

typedef struct {
    double low;
    double high;
} ef_span;

#define EF_SPAN_NONE ((ef_span){INFINITY, -INFINITY})
#define EF_SPAN_ALL ((ef_span){-INFINITY, INFINITY})

static inline ef_span ef_span_at(double value) {
    return (ef_span){value, value};
}

/* NaN adds nothing. */
static inline ef_span ef_span_with(ef_span self, double value) {
    return (ef_span){ef_lesser(value, self.low), ef_greater(value, self.high)};
}

static inline ef_span ef_span_hull(ef_span a, ef_span b) {
    return (ef_span){ef_lesser(b.low, a.low), ef_greater(b.high, a.high)};
}

static inline ef_span ef_span_as_degree(ef_span self) {
    return (ef_span){ef_as_degree(self.low), ef_as_degree(self.high)};
}

static inline double ef_span_middle(ef_span self) {
    return self.low == self.high ? self.low : self.low / 2 + self.high / 2;
}

ef_span ef_span_product(ef_span a, ef_span b);

/* `values` are those of the system's variables. */
ef_span ef_formula_span(ef_formula formula, const ef_span *values, ef_span x);
ef_span ef_term_parameter_span(const ef_term *self, size_t parameter, const ef_span *values);

/* Whether the term's shape differs within these values. */
bool ef_term_varies(const ef_term *self, const ef_span *values);

/* The term must have followed the middles of `values`. */
ef_span ef_term_degree_span(const ef_term *self, const ef_span *values, ef_span x);

#endif
