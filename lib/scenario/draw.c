/* The members of an ensemble: a scenario with a number drawn for each of its fuzzy values. */
#include <math.h>

#include "emberfed/random.h"
#include "lib/scenario/fuzzy.h"

/* EEM at u has the share u of the area on its left, so it inverts the distribution whose density
 * has the shape of the membership. The stream is the setting's own, so that other settings and
 * their order do not count. */
double ef_draw(const ef_fuzzy_setting *setting, uint64_t seed, uint32_t member) {
    ef_random stream = ef_random_stream(seed, setting->path);
    stream = ef_random_stream(ef_random_bits(&stream) + member, "member");
    double value =
        ef_interval_defuzzify(setting->value, EF_DEFUZZIFY_EEM, ef_random_uniform(&stream, 0, 1));
    return setting->is_direction ? fmod(value, 360.0) : value;
}

json_t *ef_draw_all(const ef_loader *loader, json_t *value, uint64_t seed, uint32_t member) {
    for (size_t i = 0; json_is_array(value) && i < loader->fuzzy_settings.count; i++) {
        if (loader->fuzzy_settings.items[i].normal == value) {
            return json_real(ef_draw(&loader->fuzzy_settings.items[i], seed, member));
        }
    }
    json_t *copy = json_copy(value);
    int failures = 0;
    for (size_t i = 0; i < json_array_size(copy); i++) {
        failures +=
            json_array_set_new(copy, i, ef_draw_all(loader, json_array_get(copy, i), seed, member));
    }
    for (void *at = json_object_iter(copy); at != NULL; at = json_object_iter_next(copy, at)) {
        json_t *drawn = ef_draw_all(loader, json_object_iter_value(at), seed, member);
        failures += json_object_iter_set_new(copy, at, drawn);
    }
    if (failures != 0) {
        json_decref(copy);
        return NULL;
    }
    return copy;
}
