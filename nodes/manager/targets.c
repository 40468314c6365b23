#include <stdlib.h>

#include "nodes/manager/ring.h"

/* Cells that touch. */
typedef struct {
    uint32_t label;
    bool is_fire;
    double weight; /* burning cells, or value */
    ef_point sum;
    double count;
} group;

typedef EF_LIST(group) group_list;

static bool is_member(const sheet *map, uint32_t cell, bool of_fire) {
    const sheet_cell *here = &map->cells[cell];
    return of_fire ? sheet_is_scar(here)
                   : here->kind == SHEET_FUEL && here->value > map->land_value &&
                         here->arrival_s[EARLY] < INFINITY;
}

static void fill(sheet *map, uint32_t seed, uint32_t *labels, group *found) {
    ef_cells open = {0};
    labels[seed] = found->label;
    map->failed |= !EF_PUSH(open, seed);
    while (open.count > 0) {
        uint32_t cell = open.items[--open.count];
        const sheet_cell *here = &map->cells[cell];
        ef_point centre = sheet_centre(map, cell);
        found->sum = (ef_point){found->sum.x_m + centre.x_m, found->sum.y_m + centre.y_m};
        found->count++;
        found->weight += found->is_fire ? here->kind == SHEET_BURNING : here->value;
        for (int way = 0; way < SHEET_WAYS; way++) {
            uint32_t next = sheet_beside(map, cell, way);
            if (labels[next] == 0 && is_member(map, next, found->is_fire)) {
                labels[next] = found->label;
                map->failed |= !EF_PUSH(open, next);
            }
        }
    }
    free(open.items);
}

static int by_weight(const void *first, const void *second) {
    const group *a = first;
    const group *b = second;
    return a->weight != b->weight ? (a->weight < b->weight) - (a->weight > b->weight)
                                  : (a->label > b->label) - (a->label < b->label);
}

/* Two sweeps, each from the four neighbours that it has passed. */
static void measure(const sheet *map, float *distance_m) {
    static const int BEHIND[2][4] = {{6, 7, 0, 1}, {2, 3, 4, 5}};
    for (size_t sweep = 0; sweep < 2; sweep++) {
        for (uint32_t i = 0; i < map->count; i++) {
            uint32_t cell = sweep == 0 ? i : map->count - 1 - i;
            for (size_t j = 0; j < 4 && map->cells[cell].kind != SHEET_EDGE; j++) {
                int way = BEHIND[sweep][j];
                float through_m =
                    distance_m[sheet_beside(map, cell, way)] + (float)sheet_run_m(map, way);
                distance_m[cell] = through_m < distance_m[cell] ? through_m : distance_m[cell];
            }
        }
    }
}

/* The nearer cells weigh the more, so that another fire counts for little. */
static ef_point find_head(const sheet *map, const target *fire) {
    ef_point head = fire->centre;
    double total = 0.0;
    for (uint32_t cell = 0; cell < map->count; cell++) {
        const sheet_cell *here = &map->cells[cell];
        if (here->kind == SHEET_FUEL && here->arrival_s[EXPECTED] < INFINITY &&
            fire->distance_m[cell] > 0.0F) {
            double weight = 1.0 / fire->distance_m[cell];
            total += weight;
            head = ef_between(head, sheet_centre(map, cell), weight / total);
        }
    }
    return head;
}

static void add_target(sheet *map, const uint32_t *labels, const group *found,
                       target_list *targets) {
    target added = {.distance_m = sheet_layer(map, sizeof(float)),
                    .value = found->is_fire ? 0.0 : found->weight};
    if (added.distance_m == NULL) {
        return;
    }
    ef_point middle = {found->sum.x_m / found->count, found->sum.y_m / found->count};
    double nearest_m = INFINITY;
    for (uint32_t cell = 0; cell < map->count; cell++) {
        bool within = labels[cell] == found->label;
        added.distance_m[cell] = within ? 0.0F : INFINITY;
        if (within && ef_distance_m(sheet_centre(map, cell), middle) < nearest_m) {
            added.centre = sheet_centre(map, cell);
            nearest_m = ef_distance_m(added.centre, middle);
        }
    }
    measure(map, added.distance_m);
    added.head = find_head(map, &added);
    if (!EF_PUSH(*targets, added)) {
        free(added.distance_m);
        map->failed = true;
    }
}

static void add_groups(sheet *map, bool of_fire, size_t most, target_list *targets) {
    uint32_t *labels = sheet_layer(map, sizeof *labels);
    group_list groups = {0};
    for (uint32_t cell = 0; labels != NULL && cell < map->count; cell++) {
        if (labels[cell] == 0 && is_member(map, cell, of_fire)) {
            group found = {.label = cell + 1, .is_fire = of_fire};
            fill(map, cell, labels, &found);
            map->failed |= found.weight > 0.0 && !EF_PUSH(groups, found);
        }
    }
    if (groups.count > 0) {
        qsort(groups.items, groups.count, sizeof *groups.items, by_weight);
    }
    for (size_t i = 0; i < groups.count && i < most; i++) {
        add_target(map, labels, &groups.items[i], targets);
    }
    free(groups.items);
    free(labels);
}

void targets_find(sheet *map, size_t most_fires, size_t most_assets, target_list *targets) {
    add_groups(map, true, most_fires, targets);
    add_groups(map, false, most_assets, targets);
}

void targets_free(target_list *self) {
    for (size_t i = 0; i < self->count; i++) {
        free(self->items[i].distance_m);
    }
    free(self->items);
}
