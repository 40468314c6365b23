#include "lib/geo/fuel_map.h"

#include <stdlib.h>

#include "lib/geo/source.h"

static int by_code(const void *left, const void *right) {
    const ef_fuel_pair *a = left;
    const ef_fuel_pair *b = right;
    return (a->from > b->from) - (a->from < b->from);
}

bool ef_fuel_map_read(ef_fuel_map *self, json_t *list, ef_error *error) {
    if (list != NULL && !json_is_array(list)) {
        return ef_bad_input(error, "landscape: fuel_map must be a list of pairs");
    }
    size_t count = json_array_size(list);
    *self = (ef_fuel_map){calloc(count + 1, sizeof *self->pairs), count};
    if (self->pairs == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        if (!ef_landscape_unpack(json_array_get(list, i), error, "[ii!]", &self->pairs[i].from,
                                 &self->pairs[i].to)) {
            return false;
        }
    }
    qsort(self->pairs, count, sizeof *self->pairs, by_code);
    return true;
}

int32_t ef_fuel_map_apply(const ef_fuel_map *self, int32_t code) {
    const ef_fuel_pair *pair =
        bsearch(&(ef_fuel_pair){.from = code}, self->pairs, self->count, sizeof *pair, by_code);
    return pair != NULL ? pair->to : code;
}
