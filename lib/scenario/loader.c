#include "lib/scenario/loader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"

enum {
    LAST_LINE_ROOM = 64, /* for the count of faults that did not fit in an ef_error */
    FAULT_LIMIT = EF_ERROR_SIZE / 2,
    TOPIC_WIDTH = 11,
};

bool ef_allocated(ef_loader *self, bool ok) {
    return ok || ef_out_of_memory(&self->failure);
}

EF_PRINTF(2, 0)
static const char *phrase_list(ef_loader *self, const char *format, va_list arguments) {
    char *text = NULL;
    const char *kept = NULL;
    if (vasprintf(&text, format, arguments) >= 0) {
        kept = ef_arena_text(&self->arena, text);
        free(text);
    }
    return ef_allocated(self, kept != NULL) ? kept : "";
}

const char *ef_phrase(ef_loader *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = phrase_list(self, format, arguments);
    va_end(arguments);
    return text;
}

const char *ef_member_path(ef_loader *self, const char *path, const char *name) {
    return ef_phrase(self, "%s%s%s", path, *path == '\0' ? "" : ".", name);
}

const char *ef_item_path(ef_loader *self, const char *path, size_t index) {
    return ef_phrase(self, "%s[%zu]", path, index);
}

const char *ef_duration_phrase(ef_loader *self, double seconds) {
    if (seconds >= 3600.0 && fmod(seconds, 1800.0) == 0.0) {
        return ef_phrase(self, "%.10g h", seconds / 3600.0);
    }
    if (seconds >= 60.0 && fmod(seconds, 60.0) == 0.0) {
        return ef_phrase(self, "%.10g min", seconds / 60.0);
    }
    return ef_phrase(self, "%.10g s", seconds);
}

const char *ef_suggest(ef_loader *self, const char *word, const char *const *names, size_t count) {
    const char *nearest = ef_nearest_name(word, names, count);
    if (nearest != NULL) {
        return ef_phrase(self, "did you mean %s?", nearest);
    }
    ef_buffer list = {0};
    ef_buffer_print(&list, "use");
    for (size_t i = 0; i < count; i++) {
        ef_buffer_print(&list, "%s %s", i == 0 ? "" : i + 1 < count ? "," : " or", names[i]);
    }
    const char *text = ef_allocated(self, !list.failed) ? ef_phrase(self, "%s", list.text) : "";
    free(list.text);
    return text;
}

const char *ef_place(ef_loader *self, const char *path) {
    for (size_t length = strlen(path); length > 0; length--) {
        if (path[length] == '\0' || path[length] == '.' || path[length] == '[') {
            const char *place = json_string_value(json_object_getn(self->places, path, length));
            if (place != NULL) {
                return ef_phrase(self, "%s", place);
            }
        }
    }
    return self->file;
}

void ef_fault_at(ef_loader *self, const char *place, const char *path, const char *cause) {
    const char *line = ef_phrase(self, "%s: %s%s%s", place, path, *path == '\0' ? "" : ": ", cause);
    size_t length = strnlen(line, FAULT_LIMIT);
    while (length > 0 && ((unsigned char)line[length] & 0xC0) == 0x80) {
        length--; /* back to the start of a UTF-8 character */
    }
    if (self->faults_shown == self->fault_count &&
        self->faults.length + length + LAST_LINE_ROOM < EF_ERROR_SIZE) {
        ef_buffer_print(&self->faults, "%s%.*s", self->fault_count == 0 ? "" : "\n", (int)length,
                        line);
        self->faults_shown++;
    }
    self->fault_count++;
}

json_t *ef_fault(ef_loader *self, const char *path, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ef_fault_at(self, ef_place(self, path), path, phrase_list(self, format, arguments));
    va_end(arguments);
    return json_null();
}

json_t *ef_fault_from(ef_loader *self, const char *path, const ef_error *error) {
    if (error->status != EF_BAD_INPUT) {
        ef_error_set(&self->failure, error->status, "%s: %s: %s", ef_place(self, path), path,
                     error->message);
    }
    return ef_fault(self, path, "%s", error->message);
}

/* Adds each line of `text` after a prefix, which is `first` for the first of them. */
static void add_lines(ef_buffer *buffer, const char *first, const char *later, const char *text) {
    for (const char *prefix = first; *text != '\0'; prefix = later) {
        size_t length = strcspn(text, "\n");
        ef_buffer_print(buffer, "%s%.*s\n", prefix, (int)length, text);
        text += length + strspn(text + length, "\n");
    }
}

void ef_warn(ef_loader *self, const char *path, const char *format, ...) {
    const char *prefix = ef_phrase(self, "%s: %s: ", ef_place(self, path), path);
    va_list arguments;
    va_start(arguments, format);
    add_lines(&self->warnings, prefix, prefix, phrase_list(self, format, arguments));
    va_end(arguments);
}

void ef_describe(ef_loader *self, const char *topic, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_lines(&self->description, ef_phrase(self, "%-*s", TOPIC_WIDTH, topic),
              ef_phrase(self, "%*s", TOPIC_WIDTH, ""), phrase_list(self, format, arguments));
    va_end(arguments);
}

void ef_put(ef_loader *self, json_t *object, const char *key, json_t *value) {
    ef_allocated(self, json_object_set_new_nocheck(object, key, value) == 0);
}

void ef_append(ef_loader *self, json_t *array, json_t *value) {
    ef_allocated(self, json_array_append_new(array, value) == 0);
}

bool ef_is_sound(json_t *value) {
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (!ef_is_sound(json_array_get(value, i))) {
            return false;
        }
    }
    for (void *at = json_object_iter(value); at != NULL; at = json_object_iter_next(value, at)) {
        if (!ef_is_sound(json_object_iter_value(at))) {
            return false;
        }
    }
    return value != NULL && !json_is_null(value);
}

double ef_number_in(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *ef_text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}
