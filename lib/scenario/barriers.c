/* Barriers: cells that do not burn, whatever their fuel. */
#include <stdlib.h>
#include <string.h>

#include "lib/scenario/ground.h"
#include "lib/scenario/topics.h"

const ef_setting ef_barrier_settings[] = {
    {"file", ef_read_path, .required = true, .example = "\"roads.shp\""},
    {.members = ef_feature_settings},
    {0},
};

static int by_number(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

bool ef_is_barrier(const ef_loader *loader, uint32_t cell) {
    return loader->barrier_count > 0 &&
           bsearch(&cell, loader->barriers, loader->barrier_count, sizeof cell, by_number) != NULL;
}

static void add_cells(ef_loader *loader, const uint32_t *cells, size_t count) {
    size_t total = loader->barrier_count + count;
    uint32_t *all = reallocarray(loader->barriers, total, sizeof *all);
    if (all == NULL) {
        ef_allocated(loader, false);
        return;
    }
    memcpy(all + loader->barrier_count, cells, count * sizeof *all);
    qsort(all, total, sizeof *all, by_number);
    size_t kept = 0;
    for (size_t i = 0; i < total; i++) {
        if (kept == 0 || all[i] != all[kept - 1]) {
            all[kept++] = all[i];
        }
    }
    loader->barriers = all;
    loader->barrier_count = kept;
}

void ef_expand_barriers(ef_loader *loader) {
    const json_t *barriers = json_object_get(loader->settings, "barriers");
    for (size_t i = 0; loader->landscape != NULL && i < json_array_size(barriers); i++) {
        const json_t *barrier = json_array_get(barriers, i);
        const char *file = ef_text_in(barrier, "file");
        const char *path = ef_phrase(loader, "barriers[%zu].file", i);
        size_t count = 0;
        uint32_t *cells =
            *file != '\0' ? ef_cells_of_file(loader, barrier, path, EF_BY_OVERLAP, &count) : NULL;
        if (cells != NULL) {
            add_cells(loader, cells, count);
            ef_describe(loader, i == 0 ? "Barriers" : "", "%s: %zu cells",
                        ef_short_path(loader, file), count);
        }
        free(cells);
    }
    ef_put(loader, ef_federate_settings(loader, "forest"), "barriers",
           ef_cells_to_json(loader, loader->barriers, loader->barrier_count));
}
