/* An atomic model that follows a script, and writes what happens to it in a log. */
#ifndef TESTS_DEVS_ACTOR_H
#define TESTS_DEVS_ACTOR_H

#include "emberfed/memory.h"
#include "emberfed/simulator.h"
#include "tests/support/support.h"

enum {
    ACTOR_SCRIPT_LENGTH = 4
};

/* It has the ports "in" and "out", and sends its own name at each internal event. The log gets
 * "NAME:int@TIME ", "NAME:con@TIME(BAG) " or "NAME:ext@TIME+ELAPSED(BAG) ". */
typedef struct {
    const char *name;
    ef_buffer *log;
    ef_advance lifespans[ACTOR_SCRIPT_LENGTH]; /* one after another; then it is passive */
    size_t lifespan_count;
    ef_part part; /* that it sends on */
    bool echoes;  /* an input makes it send in the next microstep; otherwise it resumes */
    bool has_delta_con;
    void (*on_int)(ef_context *context); /* makes it an executive */
    ef_stamp *last_stamp;                /* where to keep the stamp of each event, or NULL */
} actor_script;

ef_model *actor_new(actor_script script);

/* A coupled model with these children, which end with NULL, and the ports "in" and "out". */
ef_model *actor_group(const char *name, ef_model *const *children);

/* Couples `from`'s "out" to `to`'s "in"; for NULL, the group's own "in" or "out". */
void actor_couple(ef_model *group, const char *from, ef_part from_part, const char *to,
                  ef_part to_part);

#endif
