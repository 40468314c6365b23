#include "lib/scenario/rules.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/fis.h"
#include "emberfed/text.h"
#include "lib/scenario/federation.h"

static void check_contract(ef_loader *loader, const ef_fis *fis, const char *name,
                           const ef_rules_contract *contract, const char *path) {
    for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
        const char *input = ef_fis_input_name(fis, i);
        size_t count = 0;
        bool known = false;
        for (; contract->inputs[count] != NULL; count++) {
            known = known || strcasecmp(input, contract->inputs[count]) == 0;
        }
        if (!known) {
            ef_fault(loader, path, "%s takes the input %s, which %s cannot give; %s", name, input,
                     contract->asker, ef_suggest(loader, input, contract->inputs, count));
        }
    }
    for (size_t i = 0; i < ef_fis_output_count(fis); i++) {
        if (strcasecmp(ef_fis_output_name(fis, i), contract->output) == 0) {
            return;
        }
    }
    ef_fault(loader, path, "%s lacks the output that %s needs; name an output %s", name,
             contract->asker, contract->output);
}

/* The text of a rule file that parses, or JSON null. `contract` may be NULL. */
static json_t *read_rules(ef_loader *loader, const char *file, const ef_rules_contract *contract,
                          const char *path) {
    const char *name = ef_short_path(loader, file);
    ef_error error = {0};
    char *text = ef_text_read(file, &error);
    ef_fis *fis = text != NULL ? ef_fis_parse(name, text, &error) : NULL;
    json_t *rules = fis != NULL ? json_string(text) : ef_fault_from(loader, path, &error);
    if (fis != NULL) {
        ef_warn(loader, path, "%s", ef_fis_warnings(fis));
        if (contract != NULL) {
            check_contract(loader, fis, name, contract, path);
        }
        ef_fis_free(fis);
    }
    free(text);
    return rules;
}

const char *ef_serve_rules(ef_loader *loader, const char *file, const ef_rules_contract *contract,
                           const char *path) {
    if (ef_federate_settings(loader, "fis") == NULL) {
        ef_plan_add_federate(loader, "fis", "fis", json_pack("{s{}}", "rules"), false);
    }
    const char *name = ef_phrase(loader, "%s", ef_short_path(loader, file));
    const char *use = ef_phrase(loader, "%s\n%s", contract != NULL ? contract->asker : "", file);
    if (json_object_get(loader->checked_rules, use) == NULL) {
        ef_put(loader, loader->checked_rules, use, json_true());
        ef_put(loader, json_object_get(ef_federate_settings(loader, "fis"), "rules"), name,
               read_rules(loader, file, contract, path));
    }
    return name;
}

void ef_couple_to_rules(ef_loader *loader, const char *federate, ef_part part, const char *path) {
    ef_part slot = loader->next_rules_slot++;
    ef_plan_add_coupling(loader, (ef_address){federate, "ask", part},
                         (ef_address){"fis", "request", slot}, path);
    ef_plan_add_coupling(loader, (ef_address){"fis", "answer", slot},
                         (ef_address){federate, "answer", part}, path);
}

json_t *ef_read_rule_file(ef_loader *loader, const ef_setting *setting, json_t *written,
                          const char *path) {
    json_t *file = ef_read_path(loader, setting, written, path);
    json_t *rules = json_is_string(file) ? read_rules(loader, json_string_value(file), NULL, path)
                                         : json_null();
    json_decref(file);
    return rules;
}

static json_t *read_named_rules(ef_loader *loader, const ef_setting *setting, json_t *written,
                                const char *path) {
    if (!json_is_object(written)) {
        return ef_wrong_type(loader, setting, written, path, "a group");
    }
    json_t *normal = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(written, name, value) {
        ef_put(loader, normal, name,
               ef_read_rule_file(loader, setting, value, ef_member_path(loader, path, name)));
    }
    return normal;
}

const ef_setting ef_fis_settings[] = {
    {"rules", read_named_rules, .required = true, .example = "{ heater = \"heater.fcl\"; }"},
    {0},
};

static json_t *read_one_named(ef_loader *loader, const ef_setting *setting, json_t *written,
                              const char *path) {
    if (json_is_object(written) && json_object_size(written) != 1) {
        ef_fault(loader, path, "must name exactly one rule file; give each its own federate");
    }
    return read_named_rules(loader, setting, written, path);
}

const ef_setting ef_devfis_settings[] = {
    {"rules", read_one_named, .required = true, .example = "{ heater = \"heater.fcl\"; }"},
    {0},
};
