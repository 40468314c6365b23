/* A part of DEVFIS is idle until batches come. It does its share of each, passes them on in the
 * next microstep, and is idle again. It has its own copy of the rule file, and reads only its share
 * of that, so parts may be given different parameters. */
#ifndef FIS_SERVICE_DEVFIS_PART_H
#define FIS_SERVICE_DEVFIS_PART_H

#include "devfis.pb-c.h"
#include "fis-service/clients.h"
#include "lib/fuzzy/system.h"

#define DEVFIS_BATCH "emberfed.DevfisBatch"

typedef Emberfed__DevfisBatch devfis_batch;
typedef Emberfed__DevfisCase devfis_case;

/* The inputs of every part. On `in`, the rules have a part for each fuzzifier. */
enum {
    DEVFIS_IN,
    DEVFIS_PARAMETERS
};

typedef struct {
    ef_part part;
    ef_stamp stamp;
    const ProtobufCMessage *payload;
} devfis_letter;

typedef struct devfis_part devfis_part;

typedef struct {
    const char *in_type;
    const char *out_type;
    /* Takes the messages on `in`, and posts what comes of them. */
    bool (*take)(devfis_part *self, ef_context *context, const ef_bag *bag);
    /* For devfis_part_take_batches(): the share of one case. False if memory ran out. */
    bool (*work)(devfis_part *self, devfis_case *row);
} devfis_role;

struct devfis_part {
    const devfis_role *role;
    size_t index; /* of a fuzzifier's input, or a defuzzifier's output */
    char *rules;
    ef_fis *fis;
    fis_clients clients;
    ef_arena arena; /* for what is posted */
    EF_LIST(devfis_letter) posted;
};

extern const devfis_role devfis_entry, devfis_fuzzifier, devfis_rules, devfis_operators,
    devfis_inference, devfis_defuzzifier, devfis_exit;

ef_model *devfis_part_new(const char *name, const devfis_role *role, size_t index,
                          const char *rules, const char *fcl, ef_error *error);

/* Zeroed memory that lasts until the part has sent what it posted; NULL if there is none. */
void *devfis_part_take(devfis_part *self, size_t count, size_t size);

/* A message's batch in such memory; NULL on failure. */
devfis_batch *devfis_part_open(devfis_part *self, ef_context *context, const ef_message *message);

bool devfis_part_post(devfis_part *self, ef_context *context, devfis_letter letter);

/* Fails unless a request or parameters are for this rule file. */
bool devfis_part_is_named(const devfis_part *self, const char *rules, ef_error *error);

/* Takes a whole new rule file. */
bool devfis_part_replace(devfis_part *self, const char *fcl, ef_error *error);

/* Does the role's work on a batch, or takes its parameters, and posts it. */
bool devfis_part_pass(devfis_part *self, ef_context *context, devfis_batch *batch, ef_stamp stamp);

/* The usual `take`: passes on each batch. */
bool devfis_part_take_batches(devfis_part *self, ef_context *context, const ef_bag *bag);

#endif
