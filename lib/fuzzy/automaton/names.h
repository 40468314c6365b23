/* What the names of the variables in an automaton's rule files stand for. */
#ifndef LIB_FUZZY_AUTOMATON_NAMES_H
#define LIB_FUZZY_AUTOMATON_NAMES_H

#include "emberfed/automaton.h"

#define EF_NEXT "next_"
#define EF_EVENT "event"
#define EF_VALUE "value"
#define EF_ELAPSED "elapsed"
#define EF_LIFESPAN "lifespan"

/* Each is the index of a state variable, or `state_count`. */
size_t ef_state_named(const ef_automaton *self, const char *name);
size_t ef_state_changed_by(const ef_automaton *self, const char *output);

bool ef_automaton_check(const ef_automaton *self, ef_error *error);

#endif
