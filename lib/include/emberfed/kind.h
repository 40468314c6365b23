/* A kind of federate: a name, and a way to make its model from settings. */
#ifndef EMBERFED_KIND_H
#define EMBERFED_KIND_H

#include <jansson.h>

#include "emberfed/devs.h"
#include "emberfed/grid.h"

typedef struct ef_kind ef_kind;

/* The name of a kind that takes the place of any. */
#define EF_ANY_KIND "*"

/* Everything here lasts only until `create` returns; json_incref() keeps the settings. */
typedef struct {
    const char *name;
    json_t *settings; /* an object, as in docs/federates.md */
    uint64_t seed;
    double start_s;
    double end_s; /* events at this time still happen */
    ef_defuzzifier defuzzifier;
    double confidence;
    const char *out_folder; /* where results go on this host; it may not exist yet */
    const ef_kind *kind;    /* whose `create` this is */
    const char *about;      /* how the run was asked for, as in docs/report.md; or NULL */
} ef_setup;

struct ef_kind {
    const char *name;
    ef_model *(*create)(const ef_setup *setup, ef_error *error);
};

/* The whole of a federate's main(): takes `NAME --connect ENDPOINT`, hosts whichever of `kinds` the
 * coordinator names, and returns the exit status. Link emberfed_bus for it. */
int ef_node_main(int argc, char **argv, const ef_kind *const *kinds, size_t kind_count);

/* json_unpack(), with a failure as bad input. */
bool ef_settings_unpack(json_t *settings, ef_error *error, const char *format, ...);

/* Reads a number, or a list of four ordered numbers. An absent key leaves `value` as it is. */
bool ef_settings_interval(const json_t *settings, const char *key, ef_interval *value,
                          ef_error *error);

/* Reads the member "grid". */
bool ef_settings_grid(json_t *settings, ef_grid *grid, ef_error *error);

/* The forms that the two above read; NULL if memory ran out. */
json_t *ef_interval_to_json(ef_interval value);
json_t *ef_grid_to_json(const ef_grid *grid);

#endif
