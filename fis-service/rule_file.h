/* A rule file that many clients share, each as if it were alone. */
#ifndef FIS_SERVICE_RULE_FILE_H
#define FIS_SERVICE_RULE_FILE_H

#include "emberfed/devs.h"
#include "emberfed/memory.h"
#include "inference.pb-c.h"

typedef struct rule_file rule_file;

rule_file *rule_file_new(const char *name, const char *text, ef_error *error);
void rule_file_free(rule_file *self);

/* Takes new text with the same inputs and outputs. Every client starts afresh. */
bool rule_file_replace(rule_file *self, const char *name, const char *text, ef_error *error);

/* Answers the request that `message` carried. The answer lasts as long as `arena` and the file. */
bool rule_file_answer(rule_file *self, ef_context *context, const ef_message *message,
                      const Emberfed__InferenceRequest *request, ef_arena *arena,
                      Emberfed__InferenceAnswer *answer);

#endif
