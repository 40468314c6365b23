#include "lib/scenario/federation.h"

#include <stdlib.h>
#include <string.h>

enum {
    DESCRIBED_LIMIT = 20
};

json_t *ef_read_name(ef_loader *loader, const ef_setting *setting, json_t *written,
                     const char *path) {
    json_t *name = ef_read_text(loader, setting, written, path);
    const char *text = json_string_value(name);
    if (text == NULL || (strlen(text) <= EF_NAME_LIMIT && *text != '-')) {
        return name;
    }
    json_decref(name);
    return ef_fault(loader, path,
                    "a name has at most %d bytes and does not start with -; choose another",
                    EF_NAME_LIMIT);
}

bool ef_take_name(ef_loader *loader, const char *name, const char *path) {
    const char *owner = json_string_value(json_object_get(loader->names, name));
    if (owner != NULL) {
        ef_fault(loader, path, "the name \"%s\" is taken by %s, at %s; choose another", name, owner,
                 ef_place(loader, owner));
        return false;
    }
    ef_put(loader, loader->names, name, json_string(path));
    return true;
}

void ef_plan_add_federate(ef_loader *loader, const char *name, const char *kind, json_t *settings,
                          bool executive) {
    ef_plan_federate federate = {.name = ef_phrase(loader, "%s", name),
                                 .kind = ef_phrase(loader, "%s", kind),
                                 .executive = executive};
    ef_put(loader, loader->federate_settings, name, settings);
    ef_allocated(loader, EF_PUSH(loader->federates, federate));
}

json_t *ef_federate_settings(const ef_loader *loader, const char *name) {
    return json_object_get(loader->federate_settings, name);
}

static ef_address keep_address(ef_loader *loader, ef_address address) {
    return (ef_address){ef_phrase(loader, "%s", address.model),
                        ef_phrase(loader, "%s", address.port), address.part};
}

void ef_plan_add_coupling(ef_loader *loader, ef_address from, ef_address to, const char *path) {
    ef_plan_coupling coupling = {keep_address(loader, from), keep_address(loader, to),
                                 ef_place(loader, path)};
    ef_allocated(loader, EF_PUSH(loader->couplings, coupling));
}

static void describe(ef_loader *loader) {
    const char *list = "";
    for (size_t i = 0; i < loader->federates.count && i < DESCRIBED_LIMIT; i++) {
        const ef_plan_federate *federate = &loader->federates.items[i];
        list = ef_phrase(loader, "%s%s%s", list, i == 0 ? "" : ", ", federate->name);
        if (strcmp(federate->name, federate->kind) != 0) {
            list = ef_phrase(loader, "%s (%s)", list, federate->kind);
        }
    }
    if (loader->federates.count > DESCRIBED_LIMIT) {
        list =
            ef_phrase(loader, "%s and %zu more", list, loader->federates.count - DESCRIBED_LIMIT);
    }
    ef_describe(loader, "Federates", "%s; %zu coupling%s", list, loader->couplings.count,
                loader->couplings.count == 1 ? "" : "s");
}

void ef_finish_federation(ef_loader *loader, ef_plan *plan) {
    for (size_t i = 0; i < loader->federates.count; i++) {
        ef_plan_federate *federate = &loader->federates.items[i];
        char *text = json_dumps(ef_federate_settings(loader, federate->name), JSON_COMPACT);
        federate->settings = text != NULL ? ef_arena_text(&loader->arena, text) : NULL;
        ef_allocated(loader, federate->settings != NULL);
        free(text);
    }
    plan->federates = loader->federates.items;
    plan->federate_count = loader->federates.count;
    plan->couplings = loader->couplings.items;
    plan->coupling_count = loader->couplings.count;
    describe(loader);
}
