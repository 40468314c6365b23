/* A federation as the coordinator sees it: federates, couplings and time, and nothing of fire. */
#ifndef EMBERFED_PLAN_H
#define EMBERFED_PLAN_H

#include "emberfed/devs.h"

/* A federate's name has 1 to this many bytes. */
enum {
    EF_NAME_LIMIT = 64
};

typedef struct {
    const char *name;
    const char *kind;
    const char *settings;       /* a JSON object */
    const char *const *command; /* a user's program and its arguments, ended by NULL; or NULL */
    bool executive;             /* it may change the federation's structure */
    bool external;              /* users start it */
    bool optional;              /* it may leave and, if it is external, join at any time or never */
    /* Ports that it need not have: couplings to those that it lacks are passed over. Ended by
     * NULL; or NULL. */
    const char *const *optional_ports;
    /* Federates of one group, which have the same ports, stand for one model of this name; or NULL.
     * A coupling that names the group holds for each, and their messages bear its name. */
    const char *group;
} ef_plan_federate;

typedef struct {
    ef_address from;
    ef_address to;
    const char *place; /* "file:line" for errors, or NULL */
} ef_plan_coupling;

typedef struct {
    const char *name;
    double duration_s;
    uint64_t seed;
    ef_defuzzifier defuzzifier;
    double confidence;
    double timeout_s;   /* wall time that a federate may stay away or silent */
    unsigned restarts;  /* how often each federate may die and be rebuilt */
    const char *folder; /* where commands run, or NULL */
    const ef_plan_federate *federates;
    size_t federate_count;
    const ef_plan_coupling *couplings;
    size_t coupling_count;
} ef_plan;

#endif
