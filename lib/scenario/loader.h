/* The state of one ef_scenario_load(), which goes through these stages:
 *
 *   syntax.c, source.c   the file becomes JSON as it was written, and each value's place is kept
 *   overrides.c          --set changes that JSON
 *   schema.c, values.c   tables of settings make it normal: base units, defaults, absolute paths
 *   fire.c or listed.c   each topic checks its settings against the inputs, and adds federates
 *   federation.c         the federates and couplings become a plan
 *
 * A fault does not stop a stage, so that all are listed at once. A setting at fault becomes JSON
 * null, and checks that need it are passed over. A setting's path reads like "agents[0].speed". */
#ifndef SCENARIO_LOADER_H
#define SCENARIO_LOADER_H

#include <jansson.h>

#include "emberfed/landscape.h"
#include "emberfed/memory.h"
#include "emberfed/plan.h"

/* A fuzzy value of the scenario. */
typedef struct {
    const char *path;
    json_t *normal; /* the very value that federates' settings hold */
    ef_interval value;
    bool is_direction;
} ef_fuzzy_setting;

typedef struct {
    const char *file;   /* as the user named it */
    const char *folder; /* absolute */
    ef_arena arena;
    json_t *places;     /* "file:line" by path */
    json_t *settings;   /* the whole scenario, made normal */
    json_t *vocabulary; /* `about` and `labels` */
    EF_LIST(ef_fuzzy_setting) fuzzy_settings;

    EF_LIST(const char *) files;

    ef_buffer faults;
    size_t fault_count;
    size_t faults_shown;
    ef_error failure; /* a failure that is not the input's, such as want of memory */
    ef_buffer warnings;
    ef_buffer description;

    EF_LIST(ef_plan_federate) federates;
    EF_LIST(ef_plan_coupling) couplings;
    json_t *federate_settings; /* by name */
    json_t *replacements;      /* users' programs, by the built-in federate's name */
    json_t *names;             /* the path of the setting that took each name */

    ef_landscape *landscape; /* NULL unless it opened and all its cells could be read */
    bool anything_burns;
    uint32_t *barriers; /* in rising order */
    size_t barrier_count;
    size_t shape_cell_count; /* under all vector files so far */
    json_t *checked_rules;   /* a key for each pair of asker and rule file */
    ef_part next_rules_slot;
} ef_loader;

/* Notes "PLACE: PATH: CAUSE". The cause ends with what to do. Returns JSON null. */
json_t *ef_fault(ef_loader *self, const char *path, const char *format, ...) EF_PRINTF(3, 4);

/* The same for a place that no setting has, and for another layer's error. */
void ef_fault_at(ef_loader *self, const char *place, const char *path, const char *cause);
json_t *ef_fault_from(ef_loader *self, const char *path, const ef_error *error);

/* Adds a warning for each line of the text. */
void ef_warn(ef_loader *self, const char *path, const char *format, ...) EF_PRINTF(3, 4);

/* Adds lines to the description, the first beside `topic`, which may be "". */
void ef_describe(ef_loader *self, const char *topic, const char *format, ...) EF_PRINTF(3, 4);

/* Where a setting was written or, failing that, the nearest group around it. */
const char *ef_place(ef_loader *self, const char *path);

/* Returns `ok`; if it is false, the load will fail for want of memory. */
bool ef_allocated(ef_loader *self, bool ok);

/* These texts last as long as the scenario. They are "" if memory ran out. */
const char *ef_phrase(ef_loader *self, const char *format, ...) EF_PRINTF(2, 3);
const char *ef_member_path(ef_loader *self, const char *path, const char *name);
const char *ef_item_path(ef_loader *self, const char *path, size_t index);
const char *ef_duration_phrase(ef_loader *self, double seconds);

/* "did you mean NAME?" or, if no name is close, "use A, B or C". */
const char *ef_suggest(ef_loader *self, const char *word, const char *const *names, size_t count);

/* These take over `value`, which is NULL if memory ran out. */
void ef_put(ef_loader *self, json_t *object, const char *key, json_t *value);
void ef_append(ef_loader *self, json_t *array, json_t *value);

/* True if a normal value is there, and no part of it is at fault. */
bool ef_is_sound(json_t *value);

/* A member's number, or NAN; a member's text, or "". */
double ef_number_in(const json_t *object, const char *key);
const char *ef_text_in(const json_t *object, const char *key);

#endif
