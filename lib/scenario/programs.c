#include "lib/scenario/programs.h"

#include <string.h>

/* No shell reads a command, so its words are given one by one. */
static json_t *read_command(ef_loader *loader, const ef_setting *setting, json_t *written,
                            const char *path) {
    bool is_words = json_array_size(written) > 0;
    for (size_t i = 0; i < json_array_size(written); i++) {
        is_words = is_words && json_is_string(json_array_get(written, i));
    }
    return is_words ? json_incref(written)
                    : ef_wrong_type(loader, setting, written, path,
                                    "a list of a program and its arguments, each in quotes");
}

const ef_setting ef_program_settings[] = {
    {"command", read_command, .example = "[\"python3\", \"scout.py\"]"},
    {"external", ef_read_flag, .fallback = "false"},
    {"optional", ef_read_flag, .fallback = "false"},
    {0},
};

bool ef_names_program(const json_t *entry) {
    return json_object_get(entry, "command") != NULL ||
           json_is_true(json_object_get(entry, "external"));
}

static const char *const *keep_words(ef_loader *loader, const json_t *command) {
    size_t count = json_array_size(command);
    const char **words = ef_arena_take(&loader->arena, (count + 1) * sizeof *words);
    if (words == NULL) {
        ef_allocated(loader, false);
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        words[i] = ef_phrase(loader, "%s", json_string_value(json_array_get(command, i)));
    }
    words[count] = NULL;
    return words;
}

void ef_plan_set_program(ef_loader *loader, const char *name, const json_t *entry,
                         const char *path) {
    const json_t *command = json_object_get(entry, "command");
    bool external = json_is_true(json_object_get(entry, "external"));
    if (external && command != NULL) {
        ef_fault(loader, path,
                 "has a command and is also external; keep the command to have it started, or "
                 "external to start it by hand");
    }
    for (size_t i = 0; i < loader->federates.count; i++) {
        ef_plan_federate *federate = &loader->federates.items[i];
        if (strcmp(federate->name, name) == 0) {
            federate->command = json_is_array(command) ? keep_words(loader, command) : NULL;
            federate->external = external;
            federate->optional = json_is_true(json_object_get(entry, "optional"));
        }
    }
}
