/* The state and the four functions of an atomic model that is made of rule files.
 * docs/rule-models.md says what their variables are named. */
#ifndef EMBERFED_AUTOMATON_H
#define EMBERFED_AUTOMATON_H

#include <jansson.h>

#include "emberfed/fis.h"

/* The port on which a model says what its functions concluded. No event may have this name. */
#define EF_STEPS_PORT "steps"

typedef enum {
    EF_DELTA_INT,
    EF_DELTA_EXT,
    EF_LAMBDA,
    EF_TA,
    EF_FUNCTION_COUNT,
} ef_automaton_function;

/* Such as "delta_int". */
const char *ef_automaton_function_name(ef_automaton_function function);

typedef struct {
    const char *name;
    const char *label; /* NULL if it is a number */
    double value;
} ef_state_variable;

typedef struct {
    ef_fis *rules[EF_FUNCTION_COUNT]; /* NULL for a function that has none */
    double fixed_lifespan_s;          /* where ta has none */
    ef_state_variable state[EF_FIS_MAX_VARIABLES];
    size_t state_count;
    json_t *settings;
} ef_automaton;

/* Reads the settings of docs/federates.md, and checks that the files and the state fit together.
 * Call ef_automaton_free() even if it fails. */
bool ef_automaton_init(ef_automaton *self, json_t *settings, ef_error *error);
void ef_automaton_free(ef_automaton *self);

/* The ports that events come in and go out on; NULL past the last. */
const char *ef_automaton_input(const ef_automaton *self, size_t index);
const char *ef_automaton_output(const ef_automaton *self, size_t index);

/* Whether lambda chooses among events. If not, it gives only a value, for the port "out". */
bool ef_automaton_names_events(const ef_automaton *self);

/* What delta_ext is told. */
typedef struct {
    const char *port;
    double value;
    double elapsed_s;
} ef_automaton_event;

/* What a function concluded about a variable. Its texts last as long as the model. */
typedef struct {
    const char *variable; /* of the state, or "event", "value" or "lifespan" */
    size_t output;        /* its number in the function's rules */
    const char *label;    /* NULL if it is a number */
    double value;         /* of a label: its number among the output's terms */
} ef_automaton_result;

/* Applies a function; the two deltas change the state. `event` is NULL but for delta_ext. Returns
 * how many `results` it filled, which leave out each output that got no value. */
size_t ef_automaton_apply(ef_automaton *self, ef_automaton_function function,
                          const ef_automaton_event *event,
                          ef_automaton_result results[EF_FIS_MAX_VARIABLES]);

#endif
