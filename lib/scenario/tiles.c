/* Splits the forest into tiles. They form a group, so the couplings of `forest` hold for each. */
#include <string.h>

#include "lib/scenario/topics.h"

enum {
    MOST_TILES = 64
};

static const char *const path = "forest.tiles";

json_t *ef_read_tiles(ef_loader *loader, const ef_setting *setting, json_t *written,
                      const char *place) {
    double columns = json_number_value(json_array_get(written, 0));
    double rows = json_number_value(json_array_get(written, 1));
    if (json_array_size(written) != 2 || !(columns >= 1.0 && rows >= 1.0) ||
        columns != floor(columns) || rows != floor(rows)) {
        return ef_wrong_type(loader, setting, written, place,
                             "[columns, rows], whole numbers from 1");
    }
    if (columns * rows > MOST_TILES) {
        return ef_fault(loader, place, "that is %.0f tiles, and the most is %d; use fewer",
                        columns * rows, MOST_TILES);
    }
    return json_pack("[ii]", (int)columns, (int)rows);
}

static bool is_named(ef_address address, const char *model) {
    return strcmp(address.model, model) == 0;
}

static bool is_replaced(const ef_loader *loader, const char *name) {
    return json_object_get(loader->replacements, name) != NULL;
}

/* Whether a federate other than the recorder takes the batches, and so might act on them. */
static bool has_batch_readers(const ef_loader *loader) {
    for (size_t i = 0; i < loader->couplings.count; i++) {
        const ef_plan_coupling *coupling = &loader->couplings.items[i];
        if (is_named(coupling->from, "forest") && strcmp(coupling->from.port, "cells") == 0 &&
            !is_named(coupling->to, "recorder")) {
            return true;
        }
    }
    return false;
}

/* Whether only the weather can act on the forest, and nothing can watch its cells. */
static bool is_left_alone(const ef_loader *loader) {
    if (is_replaced(loader, "weather")) {
        return false; /* it might send after the first microstep of an instant */
    }
    for (size_t i = 0; i < loader->federates.count; i++) {
        if (loader->federates.items[i].executive) {
            return false;
        }
    }
    for (size_t i = 0; i < loader->couplings.count; i++) {
        const ef_plan_coupling *coupling = &loader->couplings.items[i];
        if ((is_named(coupling->to, "forest") && !is_named(coupling->from, "weather") &&
             !is_named(coupling->from, "fis")) ||
            (is_named(coupling->from, "forest") && strcmp(coupling->from.port, "stateOut") == 0)) {
            return false;
        }
    }
    return true;
}

static void remove_whole_forest(ef_loader *loader) {
    size_t kept = 0;
    for (size_t i = 0; i < loader->federates.count; i++) {
        if (strcmp(loader->federates.items[i].name, "forest") != 0) {
            loader->federates.items[kept++] = loader->federates.items[i];
        }
    }
    loader->federates.count = kept;
}

static void add_tiles(ef_loader *loader, json_t *whole, int columns, int rows) {
    bool alone = is_left_alone(loader);
    remove_whole_forest(loader);
    for (int number = 0; number < columns * rows; number++) {
        const char *name = ef_phrase(loader, "forest.%d", number);
        json_t *settings = json_copy(whole);
        ef_put(loader, settings, "tile",
               json_pack("{sisisisb}", "number", number, "columns", columns, "rows", rows, "alone",
                         alone));
        size_t index = loader->federates.count;
        ef_plan_add_federate(loader, name, "forest", settings, false);
        if (index < loader->federates.count) {
            loader->federates.items[index].group = "forest";
        }
    }
    ef_plan_add_coupling(loader, ef_whole_port("forest", "borderOut"),
                         ef_whole_port("forest", "borderIn"), path);
    ef_describe(loader, "Tiles", "%d by %d, which exchange %s", columns, rows,
                alone ? "in windows" : "every event, since agents may act at any time");
}

void ef_expand_tiles(ef_loader *loader) {
    const json_t *tiles = json_object_get(json_object_get(loader->settings, "forest"), "tiles");
    int columns = (int)json_integer_value(json_array_get(tiles, 0));
    int rows = (int)json_integer_value(json_array_get(tiles, 1));
    json_t *whole = ef_federate_settings(loader, "forest");
    if (whole == NULL || loader->landscape == NULL) {
        return;
    }
    if (has_batch_readers(loader) && !is_replaced(loader, "forest")) {
        ef_put(loader, whole, "rounds", json_true());
    }
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    if (columns > grid->columns || rows > grid->rows) {
        ef_fault(loader, path, "the landscape has only %d by %d cells; use fewer tiles",
                 grid->columns, grid->rows);
    } else if (columns * rows > 1 && is_replaced(loader, "forest")) {
        ef_fault(loader, path, "a forest that is replaced cannot be split; use [1, 1]");
    } else if (columns * rows > 1) {
        add_tiles(loader, whole, columns, rows);
    } else if (!is_replaced(loader, "forest") && is_left_alone(loader)) {
        ef_put(loader, whole, "alone", json_true());
    }
}
