/* One pass over the landscape, which counts the cells of each fuel. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/fuel.h"
#include "lib/scenario/fuels.h"
#include "lib/scenario/ground.h"

enum {
    CODE_LIMIT = 2000, /* distinct codes; a layer with more is not a map of fuels */
    HINT_COUNT = 256,
    STRIP_CELLS = 1 << 16,
    LISTED_LIMIT = 5,
    SAMPLE_CELLS = 25000,
    SAMPLED_ABOVE = 4 * SAMPLE_CELLS,
};

typedef struct {
    int32_t fuel;
    uint32_t first_cell;
    uint64_t cells;
} tally;

typedef struct {
    tally tallies[CODE_LIMIT]; /* by rising code */
    size_t count;
    uint16_t hints[HINT_COUNT]; /* where a code was last found */
    bool overflowed;
    bool sampled;
} survey;

static void count_fuel(survey *self, uint32_t cell, int32_t fuel) {
    uint16_t *hint = &self->hints[(uint32_t)fuel % HINT_COUNT];
    size_t at = *hint;
    if (at >= self->count || self->tallies[at].fuel != fuel) {
        at = 0;
        for (size_t end = self->count; at < end;) {
            size_t middle = (at + end) / 2;
            if (self->tallies[middle].fuel < fuel) {
                at = middle + 1;
            } else {
                end = middle;
            }
        }
    }
    if (at == self->count || self->tallies[at].fuel != fuel) {
        if (self->count == CODE_LIMIT) {
            self->overflowed = true;
            return;
        }
        memmove(&self->tallies[at + 1], &self->tallies[at], (self->count - at) * sizeof(tally));
        self->tallies[at] = (tally){.fuel = fuel, .first_cell = cell};
        self->count++;
    }
    self->tallies[at].cells++;
    *hint = (uint16_t)at;
}

static void count_cell(void *context, uint32_t cell, const ef_ground *ground) {
    count_fuel(context, cell, ground->fuel);
}

static bool count_files(ef_loader *loader, survey *self) {
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    int32_t height = STRIP_CELLS / grid->columns + 1;
    int32_t *fuels = calloc((size_t)height * (size_t)grid->columns, sizeof *fuels);
    if (fuels == NULL) {
        return ef_allocated(loader, false);
    }
    ef_error error = {0};
    bool ok = true;
    for (int32_t row = 0; ok && row < grid->rows; row += height) {
        ef_window strip = {0, row, grid->columns,
                           grid->rows - row < height ? grid->rows - row : height};
        ok = ef_landscape_check(loader->landscape, strip, fuels, &error);
        uint32_t first = (uint32_t)row * (uint32_t)grid->columns;
        for (uint32_t i = 0; ok && i < (uint32_t)(strip.rows * strip.columns); i++) {
            count_fuel(self, first + i, fuels[i]);
        }
    }
    if (!ok) {
        ef_fault_from(loader, "landscape", &error);
    }
    free(fuels);
    return ok;
}

static int by_falling_share(const void *left, const void *right) {
    const tally *a = left;
    const tally *b = right;
    if (a->cells != b->cells) {
        return a->cells > b->cells ? -1 : 1;
    }
    return (a->fuel > b->fuel) - (a->fuel < b->fuel);
}

static void refuse_unknown_codes(ef_loader *loader, const survey *self, const json_t *landscape) {
    const char *key = json_object_get(landscape, "file") != NULL ? "file" : "fuel";
    const char *path = ef_member_path(loader, "landscape", key);
    const char *file = ef_short_path(loader, ef_text_in(landscape, key));
    uint32_t columns = (uint32_t)ef_landscape_grid(loader->landscape)->columns;
    size_t unknown = 0;
    for (const tally *entry = self->tallies; entry < self->tallies + self->count; entry++) {
        if (ef_fuel_title(loader, entry->fuel) != NULL || ++unknown > LISTED_LIMIT) {
            continue;
        }
        const char *where =
            *file == '\0'
                ? ""
                : ef_phrase(loader, " in %s, in %" PRIu64 " cell%s row %u, column %u", file,
                            entry->cells, entry->cells == 1 ? ", at" : "s, first at",
                            entry->first_cell / columns, entry->first_cell % columns);
        ef_fault(loader, path,
                 "unknown fuel code %d%s; use an Anderson (1 to 13) or Scott and Burgan (101 to "
                 "204) model, %sor define it in forest.custom_fuels",
                 entry->fuel, where, *file != '\0' ? "map it to one in landscape.fuel_map, " : "");
    }
    if (unknown > LISTED_LIMIT || self->overflowed) {
        ef_fault(loader, path, "%s has %s%zu unknown codes; check that this is the layer of fuels",
                 file, self->overflowed ? "over " : "", unknown);
    }
}

static void describe(ef_loader *loader, const survey *self) {
    double cells = 0.0;
    for (size_t i = 0; i < self->count; i++) {
        cells += (double)self->tallies[i].cells;
    }
    for (size_t i = 0; i < self->count; i++) {
        const tally *entry = &self->tallies[i];
        const char *title = ef_fuel_title(loader, entry->fuel);
        const ef_fuel_model *standard = ef_fuel_standard(entry->fuel);
        bool burns = ef_fuel_unburnable(entry->fuel) == NULL;
        double percent = 100.0 * (double)entry->cells / cells;
        loader->anything_burns = loader->anything_burns || burns;
        ef_describe(loader, i == 0 ? "Fuels" : "", "%5s %%  %3d  %s%s",
                    percent < 0.05 ? "<0.1" : ef_phrase(loader, "%.1f", percent), entry->fuel,
                    title != NULL ? title : "unknown",
                    standard != NULL ? ef_phrase(loader, " (%s)", standard->code)
                    : burns          ? " (custom)"
                                     : " (does not burn)");
    }
    if (self->sampled) {
        ef_describe(loader, "", "(shares of a sample of rows)");
    }
}

/* Generated ground holds only known fuels and is slow to make, so some of its rows will do. */
static bool count_cells(ef_loader *loader, survey *self, const json_t *landscape) {
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    uint64_t cells = (uint64_t)grid->columns * (uint64_t)grid->rows;
    const json_t *plain_fuel = json_object_get(landscape, "fuel");
    if (json_is_integer(plain_fuel)) {
        self->tallies[self->count++] = (tally){(int32_t)json_integer_value(plain_fuel), 0, cells};
        return true;
    }
    if (json_object_get(landscape, "generate") == NULL) {
        return count_files(loader, self);
    }
    self->sampled = cells > SAMPLED_ABOVE;
    if (!self->sampled) {
        return ef_visit_ground(loader, (ef_window){0, 0, grid->columns, grid->rows}, count_cell,
                               self);
    }
    int32_t stride = (int32_t)(cells / SAMPLE_CELLS);
    stride = stride < grid->rows ? stride : grid->rows;
    bool ok = true;
    for (int32_t row = stride / 2; ok && row < grid->rows; row += stride) {
        ok = ef_visit_ground(loader, (ef_window){0, row, grid->columns, 1}, count_cell, self);
    }
    return ok;
}

bool ef_survey_fuels(ef_loader *loader) {
    const json_t *landscape = json_object_get(loader->settings, "landscape");
    survey *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return ef_allocated(loader, false);
    }
    bool ok = count_cells(loader, self, landscape);
    if (ok) {
        qsort(self->tallies, self->count, sizeof(tally), by_falling_share);
        refuse_unknown_codes(loader, self, landscape);
        describe(loader, self);
    }
    free(self);
    return ok;
}
