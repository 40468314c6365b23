#include "lib/scenario/schema.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/scenario/source.h"

typedef EF_LIST(const char *) name_list;

static bool is_row(const ef_setting *row) {
    return row->name != NULL || row->members != NULL;
}

static const char *key_of(const ef_setting *row) {
    return row->key != NULL ? row->key : row->name;
}

const ef_setting *ef_setting_named(const ef_setting *table, const char *name) {
    for (const ef_setting *row = table; is_row(row); row++) {
        const ef_setting *found = row->name == NULL ? ef_setting_named(row->members, name) : row;
        if (found != NULL && strcmp(found->name, name) == 0) {
            return found;
        }
    }
    return NULL;
}

static void list_names(ef_loader *loader, const ef_setting *table, name_list *names) {
    for (const ef_setting *row = table; is_row(row); row++) {
        if (row->name == NULL) {
            list_names(loader, row->members, names);
        } else {
            ef_allocated(loader, EF_PUSH(*names, row->name));
        }
    }
}

/* The group within `table` that has a setting of this name, or NULL. */
static const ef_setting *group_with(const ef_setting *table, const char *name) {
    for (const ef_setting *row = table; is_row(row); row++) {
        if (row->read == ef_read_group && ef_setting_named(row->members, name) != NULL) {
            return row;
        }
    }
    return NULL;
}

static void refuse_unknown(ef_loader *loader, const ef_setting *table, const char *name,
                           const char *path, json_t *normal) {
    const ef_setting *group = group_with(table, name);
    if (group != NULL) {
        ef_fault(loader, path, "unknown setting here; put it in %s = { ... }", group->name);
        return;
    }
    name_list names = {0};
    list_names(loader, table, &names);
    ef_fault(loader, path, "unknown setting; %s",
             ef_suggest(loader, name, names.items, names.count));
    /* The setting that was meant is at fault too, and so is not reported as missing. */
    const char *nearest = ef_nearest_name(name, names.items, names.count);
    const ef_setting *meant = nearest != NULL ? ef_setting_named(table, nearest) : NULL;
    if (meant != NULL && json_object_get(normal, key_of(meant)) == NULL) {
        ef_put(loader, normal, key_of(meant), json_null());
    }
    free(names.items);
}

static void fill_absent(ef_loader *loader, const ef_setting *table, const char *group,
                        json_t *normal) {
    for (const ef_setting *row = table; is_row(row); row++) {
        if (row->name == NULL) {
            fill_absent(loader, row->members, group, normal);
        } else if (json_object_get(normal, key_of(row)) != NULL) {
            continue;
        } else if (row->required) {
            ef_put(loader, normal, key_of(row),
                   ef_fault(loader, ef_member_path(loader, group, row->name),
                            "is missing; add it, as in %s = %s;", row->name, row->example));
        } else if (row->fallback != NULL) {
            const char *path = ef_member_path(loader, group, row->name);
            json_t *written = ef_source_value(loader, row->fallback, NULL, path);
            ef_put(loader, normal, key_of(row),
                   written != NULL ? row->read(loader, row, written, path) : NULL);
            json_decref(written);
        }
    }
}

json_t *ef_read_members(ef_loader *loader, const ef_setting *table, json_t *written,
                        const char *path) {
    json_t *normal = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(written, name, value) {
        const ef_setting *row = ef_setting_named(table, name);
        const char *member = ef_member_path(loader, path, name);
        if (row == NULL) {
            refuse_unknown(loader, table, name, member, normal);
        } else {
            ef_put(loader, normal, key_of(row), row->read(loader, row, value, member));
        }
    }
    fill_absent(loader, table, path, normal);
    return normal;
}

json_t *ef_wrong_type(ef_loader *loader, const ef_setting *setting, const json_t *written,
                      const char *path, const char *wanted) {
    const char *found = json_is_object(written)    ? "a group"
                        : json_is_array(written)   ? "a list"
                        : json_is_boolean(written) ? (json_is_true(written) ? "true" : "false")
                        : json_is_string(written)
                            ? ef_phrase(loader, "the text \"%s\"", json_string_value(written))
                            : ef_phrase(loader, "the number %.10g", json_number_value(written));
    if (setting->example == NULL) {
        return ef_fault(loader, path, "is %s; write %s", found, wanted);
    }
    return ef_fault(loader, path, "is %s; write %s, as in %s = %s;", found, wanted, setting->name,
                    setting->example);
}

json_t *ef_read_group(ef_loader *loader, const ef_setting *setting, json_t *written,
                      const char *path) {
    if (!json_is_object(written)) {
        return ef_wrong_type(loader, setting, written, path, "a group");
    }
    return ef_read_members(loader, setting->members, written, path);
}

json_t *ef_read_list(ef_loader *loader, const ef_setting *setting, json_t *written,
                     const char *path) {
    if (!json_is_array(written)) {
        return ef_wrong_type(loader, setting, written, path, "a list");
    }
    ef_reader *read = setting->read_item != NULL ? setting->read_item : ef_read_group;
    json_t *normal = json_array();
    for (size_t i = 0; i < json_array_size(written); i++) {
        ef_append(loader, normal,
                  read(loader, setting, json_array_get(written, i), ef_item_path(loader, path, i)));
    }
    return normal;
}
