#include "tests/scenario/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *folder;
static ef_scenario *scenario;
static json_t *parsed;

const char *test_here(void) {
    if (folder == NULL) {
        folder = test_folder();
    }
    return folder;
}

int test_scenario_teardown(void **state) {
    (void)state;
    ef_scenario_free(scenario);
    json_decref(parsed);
    scenario = NULL;
    parsed = NULL;
    folder = NULL;
    return 0;
}

static void load(const char *const *words, ef_error *error) {
    size_t count = 0;
    while (words[count + 1] != NULL) {
        count++;
    }
    ef_scenario_free(scenario);
    scenario =
        ef_scenario_load(test_write(test_here(), "ridge.cfg", words[0]), words + 1, count, error);
}

const ef_scenario *test_load_list(const char *const *words) {
    ef_error error = {0};
    load(words, &error);
    assert_ok(scenario, error);
    return scenario;
}

const char *test_refusal_list(const char *const *words) {
    ef_error error = {0};
    load(words, &error);
    require(scenario == NULL);
    assert_ok(error.status == EF_BAD_INPUT, error);
    return test_format("%s", error.message);
}

size_t test_line_count(const char *text) {
    size_t count = 1;
    for (; *text != '\0'; text++) {
        count += *text == '\n';
    }
    return count;
}

json_t *test_settings(const char *federate) {
    const ef_plan *plan = ef_scenario_plan(scenario);
    for (size_t i = 0; i < plan->federate_count; i++) {
        if (strcmp(plan->federates[i].name, federate) == 0) {
            json_decref(parsed);
            parsed = json_loads(plan->federates[i].settings, 0, NULL);
            return parsed;
        }
    }
    test_fail("no federate is named %s", federate);
}

json_t *test_member(const char *federate, const char *key) {
    return json_object_get(test_settings(federate), key);
}

static const char *address_text(ef_address address) {
    const char *part = address.part == EF_WHOLE ? "" : test_format("[%d]", (int)address.part);
    return test_format("%s.%s%s", address.model, address.port, part);
}

const char *test_couplings(void) {
    const ef_plan *plan = ef_scenario_plan(scenario);
    const char *text = "";
    for (size_t i = 0; i < plan->coupling_count; i++) {
        text = test_format("%s%s>%s ", text, address_text(plan->couplings[i].from),
                           address_text(plan->couplings[i].to));
    }
    return text;
}

static bool alike(json_t *actual, json_t *expected) {
    if (json_is_number(actual) && json_is_number(expected)) {
        double value = json_number_value(expected);
        return fabs(json_number_value(actual) - value) <= 1e-6 * fabs(value);
    }
    if (actual == NULL || json_typeof(actual) != json_typeof(expected)) {
        return false;
    }
    bool same = json_array_size(actual) == json_array_size(expected) &&
                json_object_size(actual) == json_object_size(expected);
    for (size_t i = 0; same && i < json_array_size(expected); i++) {
        same = alike(json_array_get(actual, i), json_array_get(expected, i));
    }
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach(expected, key, member) {
        same = same && alike(json_object_get(actual, key), member);
    }
    return same && (!json_is_string(expected) || json_equal(actual, expected));
}

void test_json_at(const char *file, int line, json_t *actual, const char *expected) {
    char *text = strdup(expected);
    require(text != NULL);
    for (char *quote = strchr(text, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    json_t *wanted = json_loads(text, JSON_DECODE_ANY, NULL);
    free(text);
    require(wanted != NULL);
    bool same = alike(actual, wanted);
    json_decref(wanted);
    if (!same) {
        test_fail_at(file, line, "%s is not %s",
                     actual != NULL ? json_dumps(actual, JSON_ENCODE_ANY) : "nothing", expected);
    }
}
