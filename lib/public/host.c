#include "lib/public/host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool ef_host_open(ef_host *self, const ef_setup *setup, size_t state_size, ef_error *error) {
    self->name = strdup(setup->name);
    self->settings = json_incref(setup->settings);
    self->settings_text = json_dumps(setup->settings, JSON_COMPACT);
    self->random = ef_random_stream(setup->seed, setup->name);
    self->now_s = setup->start_s;
    self->state = calloc(1, state_size > 0 ? state_size : 1);
    return (self->name != NULL && self->settings_text != NULL && self->state != NULL) ||
           ef_out_of_memory(error);
}

void ef_host_close(ef_host *self) {
    free(self->name);
    json_decref(self->settings);
    free(self->settings_text);
    free(self->state);
}

bool ef_host_require(ef_host *self, bool ok, const char *format, ...) {
    if (!ok && self->fault.status == EF_OK) {
        va_list arguments;
        va_start(arguments, format);
        ef_error_set_list(&self->fault, EF_BAD_INPUT, format, arguments);
        va_end(arguments);
    }
    return ok;
}

void ef_host_fail(ef_host *self, const char *cause) {
    if (self->fault.status == EF_OK) {
        ef_error_set(&self->fault, EF_FAILED, "%s", cause != NULL ? cause : "it failed");
    }
}

bool ef_host_is_sound(const ef_host *self, ef_error *error) {
    if (self->fault.status != EF_OK && error->status == EF_OK) {
        *error = self->fault;
    }
    return self->fault.status == EF_OK;
}

double ef_host_number(ef_host *self, const char *name, double fallback) {
    const json_t *value = json_object_get(self->settings, name);
    if (json_is_boolean(value)) {
        return json_is_true(value) ? 1.0 : 0.0;
    }
    ef_host_require(self, value == NULL || json_is_number(value),
                    "its setting %s is not a number; write a bare one, with no unit", name);
    return json_is_number(value) ? json_number_value(value) : fallback;
}

const char *ef_host_text(ef_host *self, const char *name, const char *fallback) {
    const json_t *value = json_object_get(self->settings, name);
    ef_host_require(self, value == NULL || json_is_string(value),
                    "its setting %s is not text; put it in quotes", name);
    return json_is_string(value) ? json_string_value(value) : fallback;
}

bool ef_host_take_type(void *ours, size_t our_size, const void *theirs, size_t their_size) {
    for (size_t i = our_size; i < their_size; i++) {
        if (((const unsigned char *)theirs)[i] != 0) {
            fputs("emberfed: this program needs a later libemberfed than " EMBERFED_VERSION "\n",
                  stderr);
            return false;
        }
    }
    memcpy(ours, theirs, their_size < our_size ? their_size : our_size);
    return true;
}

typedef struct {
    ef_kind kind;
    const void *type;
} hosted_kind;

const void *ef_host_type(const ef_setup *setup) {
    return ((const hosted_kind *)setup->kind)->type;
}

int ef_host_main(int argc, char **argv, ef_model *(*create)(const ef_setup *, ef_error *),
                 const void *type) {
    const hosted_kind hosted = {{EF_ANY_KIND, create}, type};
    const ef_kind *kind = &hosted.kind;
    return ef_node_main(argc, argv, &kind, 1);
}
