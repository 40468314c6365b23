#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/scenario/source.h"
#include "lib/scenario/syntax.h"

enum {
    STEP_LIMIT = 32
};

/* One step along a path: a group's member or, with no name, a list's item. */
typedef struct {
    const char *name;
    size_t index;
} step;

typedef struct {
    ef_loader *loader;
    const char *place;
    step steps[STEP_LIMIT];
    size_t step_count;
} override;

static bool refuse(override *self, const char *path, const char *cause) {
    ef_fault_at(self->loader, self->place, path, cause);
    return false;
}

/* Reads "name", "[0]" or "0", and returns what follows it, or NULL. */
static const char *read_step(override *self, const char *at, step *next) {
    size_t length = ef_syntax_name_length(at);
    if (length > 0) {
        *next = (step){.name = ef_phrase(self->loader, "%.*s", (int)length, at)};
        return at + length;
    }
    bool bracket = *at == '[';
    at += bracket;
    length = strspn(at, "0123456789");
    if (length == 0 || (bracket && at[length] != ']')) {
        return NULL;
    }
    *next = (step){.index = strtoul(at, NULL, 10)};
    return at + length + bracket;
}

/* Reads the path, and returns the value's text, or NULL. */
static const char *read_path(override *self, const char *at) {
    at += strspn(at, " ");
    while (at != NULL && self->step_count < STEP_LIMIT) {
        at = read_step(self, at, &self->steps[self->step_count++]);
        if (at != NULL && *at != '.' && *at != '[') {
            at += strspn(at, " ");
            return *at == '=' ? at + 1 + strspn(at + 1, " ") : NULL;
        }
        at = at != NULL && *at == '.' ? at + 1 : at;
    }
    return NULL;
}

static bool can_take(override *self, const json_t *parent, const char *path, step next) {
    if (next.name != NULL && !json_is_object(parent)) {
        return refuse(self, path,
                      json_is_array(parent)
                          ? ef_phrase(self->loader, "is a list; name an item, as in %s[0].%s", path,
                                      next.name)
                          : "is not a group; set it as a whole");
    }
    if (next.name == NULL && !json_is_array(parent)) {
        return refuse(self, path, "is not a list; leave out the index");
    }
    size_t size = json_array_size(parent);
    return next.name != NULL || next.index <= size ||
           refuse(self, path,
                  ef_phrase(self->loader,
                            "has no item %zu; items count from 0, and [%zu] adds a new one",
                            next.index, size));
}

/* Takes over `value`. The places of what it replaces are gone already. */
static void store(override *self, json_t *parent, step next, json_t *value) {
    if (next.name != NULL) {
        ef_put(self->loader, parent, next.name, value);
    } else if (next.index == json_array_size(parent)) {
        ef_append(self->loader, parent, value);
    } else {
        ef_allocated(self->loader, json_array_set_new(parent, next.index, value) == 0);
    }
}

/* Gives the setting at `path`, and all within it, the override's place. */
static void claim(override *self, const char *path) {
    json_t *places = self->loader->places;
    size_t length = strlen(path);
    for (void *at = json_object_iter(places); at != NULL;) {
        const char *key = json_object_iter_key(at);
        at = json_object_iter_next(places, at);
        if (strncmp(key, path, length) == 0 && (key[length] == '.' || key[length] == '[')) {
            json_object_del(places, key);
        }
    }
    ef_put(self->loader, places, path, json_string_nocheck(self->place));
}

static bool apply(override *self, json_t *parent, const char *text) {
    const char *path = "";
    for (size_t i = 0; i < self->step_count; i++) {
        step next = self->steps[i];
        if (!can_take(self, parent, path, next)) {
            return false;
        }
        path = next.name != NULL ? ef_member_path(self->loader, path, next.name)
                                 : ef_item_path(self->loader, path, next.index);
        json_t *child = next.name != NULL ? json_object_get(parent, next.name)
                                          : json_array_get(parent, next.index);
        bool last = i + 1 == self->step_count;
        if (last || child == NULL) {
            claim(self, path);
            child = last ? ef_source_value(self->loader, text, self->place, path)
                    : self->steps[i + 1].name != NULL ? json_object()
                                                      : json_array();
            if (child == NULL) {
                ef_allocated(self->loader, last); /* a value has told its own fault */
                return false;
            }
            store(self, parent, next, child);
        }
        if (self->loader->failure.status != EF_OK) {
            return false;
        }
        parent = child;
    }
    return true;
}

bool ef_source_override(ef_loader *loader, json_t *written, const char *override_text) {
    ef_error error = {0};
    char *text = ef_text_decode("--set", override_text, strlen(override_text), &error);
    if (text == NULL) {
        loader->failure = error;
        return false;
    }
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\n", text[length - 1]) != NULL) {
        text[--length] = '\0';
    }
    override self = {.loader = loader,
                     .place = ef_phrase(loader, "--set %.*s", (int)strcspn(text, "\n"), text)};
    const char *value = read_path(&self, text);
    bool ok = value != NULL && *value != '\0'
                  ? apply(&self, written, value)
                  : refuse(&self, "", "write PATH=VALUE, such as 'agents[0].speed=3 km/h'");
    free(text);
    return ok;
}
