#include "emberfed/page.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "emberfed/text.h"

enum {
    MOST_ATTACHED_BYTES = 1000000
};

/* What differs between two runs of one scenario is kept apart from the results. */
static bool set_process_apart(ef_page *self, json_t *summary) {
    static const char *const keys[] = {"federates", "rounds"};
    for (size_t i = 0; i < EF_COUNT(keys); i++) {
        json_t *value = json_object_get(summary, keys[i]);
        if (value != NULL && json_object_set(self->process, keys[i], value) != 0) {
            return false;
        }
        json_object_del(summary, keys[i]);
    }
    return true;
}

ef_page *ef_page_new(const char *kind, const json_t *summary, const char *about, ef_error *error) {
    ef_page *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->facts = json_pack("{si ss so s[]}", "format", EF_PAGE_FORMAT, "kind", kind, "summary",
                                json_deep_copy(summary), "files");
        self->process = json_pack("{so?}", "about", json_loads(about ? about : "", 0, NULL));
    }
    if (self == NULL || self->facts == NULL || self->process == NULL ||
        !set_process_apart(self, json_object_get(self->facts, "summary"))) {
        ef_page_free(self);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    return self;
}

void ef_page_free(ef_page *self) {
    if (self == NULL) {
        return;
    }
    json_decref(self->facts);
    json_decref(self->process);
    for (size_t i = 0; i < EF_PAGE_LAYERS; i++) {
        free(self->layers[i]);
    }
    free(self);
}

bool ef_page_put(ef_page *self, const char *key, json_t *value, ef_error *error) {
    return json_object_set_new(self->facts, key, value) == 0 || ef_out_of_memory(error);
}

json_t *ef_page_excerpt(const char *path, const char *name, size_t most_bytes) {
    /* A pipe that was read once would wait for ever. */
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (file == NULL) {
        return NULL;
    }
    char *bytes = malloc(most_bytes + 1);
    size_t size = bytes != NULL ? fread(bytes, 1, most_bytes + 1, file) : 0;
    fclose(file);
    bool cut = size > most_bytes;
    while (cut && size > 0 && bytes[size - 1] != '\n') {
        size--;
    }
    ef_error ignored = {0};
    char *text = bytes != NULL ? ef_text_decode(name, bytes, size, &ignored) : NULL;
    json_t *excerpt = json_pack("{ss ss sb}", "name", name, "text", text, "cut", cut);
    free(text);
    free(bytes);
    return excerpt;
}

bool ef_page_attach(ef_page *self, const char *folder, const char *name, ef_error *error) {
    char *path = ef_format("%s/%s", folder, name);
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    json_t *file = ef_page_excerpt(path, name, MOST_ATTACHED_BYTES);
    free(path);
    return file == NULL ||
           json_array_append_new(json_object_get(self->facts, "files"), file) == 0 ||
           ef_out_of_memory(error);
}
