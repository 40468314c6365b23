/* An inference on a box of inputs. Every operator is monotone, so each rule has a least and a
 * greatest degree, and each output's set lies between two sets. Its value is then bounded as in
 * Karnik and Mendel's type reduction. The bounds always hold, and close in as the box shrinks. */
#ifndef LIB_FUZZY_BOUNDS_ENCLOSURE_H
#define LIB_FUZZY_BOUNDS_ENCLOSURE_H

#include "lib/fuzzy/bounds/span.h"
#include "lib/fuzzy/system.h"

/* A conclusion that may fire. */
typedef struct {
    const ef_term *term;
    ef_span degree;
    ef_norm activation;
    ef_norm accumulation;
} ef_firing;

typedef struct {
    ef_span place;
    ef_span weight;
} ef_mass_span;

/* A piece of an outline, with the totals of all the pieces on each side of it. */
typedef struct {
    ef_piece piece;
    ef_totals before;
    ef_totals after;
} ef_placed_piece;

typedef struct {
    EF_LIST(ef_placed_piece) pieces;
    double scale; /* of their heights */
    bool failed;
} ef_profile;

/* Start it zeroed but for `fis`. */
typedef struct {
    ef_fis *fis;
    const double *memory; /* from ef_fis_save() */
    ef_span *values;      /* by variable */
    ef_span *degrees;     /* by term */
    EF_LIST(ef_firing) firings;
    EF_LIST(ef_firing) own; /* those on the variable in hand, merged where they can be */
    EF_LIST(ef_activation) sets;
    EF_LIST(ef_mass_span) masses;
    ef_profile least;
    ef_profile greatest;
    double slack[EF_FIS_MAX_VARIABLES]; /* by variable: what was last added for integration */
    bool failed;                        /* memory ran out */
} ef_enclosure;

/* Where a variable's value lies if rules give it one, and whether they surely do. */
typedef struct {
    ef_span span;
    bool certain;
} ef_verdict;

/* Fills `outputs`; one that is always NaN gets EF_SPAN_NONE. False if memory ran out. */
bool ef_enclose(ef_enclosure *self, const ef_span *inputs, ef_span *outputs);
void ef_enclosure_free(ef_enclosure *self);

ef_verdict ef_enclose_outline(ef_enclosure *self, const ef_variable *variable);
ef_verdict ef_enclose_masses(ef_enclosure *self, const ef_variable *variable);

#endif
