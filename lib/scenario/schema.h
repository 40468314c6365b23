/* Settings as data. A table of ef_setting rows, ended by {0}, describes a group. A row with
 * `members` and no name stands for the rows of that other table. */
#ifndef SCENARIO_SCHEMA_H
#define SCENARIO_SCHEMA_H

#include "emberfed/units.h"
#include "lib/scenario/loader.h"

typedef struct ef_setting ef_setting;

/* A setting's type. Returns a new normal value for what was written; JSON null after a fault. */
typedef json_t *ef_reader(ef_loader *loader, const ef_setting *setting, json_t *written,
                          const char *path);

struct ef_setting {
    const char *name;
    ef_reader *read;
    const char *key;      /* its member in the normal JSON, if that is not its name */
    const char *fallback; /* its default, as --set would take it */
    const char *example;  /* a value as in a file, for errors; every required setting has one */
    bool required;

    bool positive; /* it may not be 0 */
    ef_dimension dimension;
    double least; /* in the base unit */
    double most;

    const char *const *choices; /* ended by NULL */

    const ef_setting *members; /* of a group, or of a list's items */
    ef_reader *read_item;      /* of a list, if its items are not plain groups */
    const void *detail;        /* for a reader of a topic's own */
};

#define EF_CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Fragments of rows, for quantities that many settings share. */
#define EF_TIME_LIMIT_S 1e9
#define EF_A_TIME .dimension = EF_DURATION, .most = EF_TIME_LIMIT_S
#define EF_A_STEP .dimension = EF_DURATION, .least = 0.001, .most = EF_TIME_LIMIT_S
#define EF_A_DIRECTION .dimension = EF_DIRECTION, .most = 360

ef_reader ef_read_group;
ef_reader ef_read_list;
ef_reader ef_read_quantity; /* a number, or text with a unit */
ef_reader ef_read_fuzzy;    /* a quantity or a fuzzy value in any spelling; see fuzzy.h */
ef_reader ef_read_span;     /* [least, most], or one quantity for both */
ef_reader ef_read_whole;
ef_reader ef_read_flag;
ef_reader ef_read_text; /* one line, not empty */
ef_reader ef_read_choice;
ef_reader ef_read_path; /* made absolute; it must exist */

/* Reads a group by a table that its reader has chosen. */
json_t *ef_read_members(ef_loader *loader, const ef_setting *table, json_t *written,
                        const char *path);

/* The unit of a bare number, after a space; "" if it has none. */
const char *ef_base_unit_phrase(ef_dimension dimension);

/* A table's row, or NULL. */
const ef_setting *ef_setting_named(const ef_setting *table, const char *name);

/* Notes that `written` is not `wanted`, such as "a number". Returns JSON null. */
json_t *ef_wrong_type(ef_loader *loader, const ef_setting *setting, const json_t *written,
                      const char *path, const char *wanted);

/* A path from ef_read_path() as people should see it: from the scenario's folder, if it is in it.
 */
const char *ef_short_path(const ef_loader *loader, const char *absolute);

#endif
