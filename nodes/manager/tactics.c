#include "nodes/manager/tactics.h"

#include <stdio.h>
#include <stdlib.h>

/* Drops are tried on ground that the fire reaches within each of these times after the aircraft. */
static const double LEADS_S[] = {120.0, 900.0, 2700.0};

enum {
    DROPS_PER_LEAD = 2
};

static bool is_same_task(const task *a, const task *b) {
    bool same = a->unit == b->unit && a->line.count == b->line.count &&
                ef_distance_m(a->ends[0], b->ends[0]) == 0.0;
    for (size_t i = 0; same && i < a->line.count; i++) {
        same = ef_distance_m(a->line.items[i].centre, b->line.items[i].centre) == 0.0;
    }
    return same;
}

static bool is_same(const tactic *a, const tactic *b) {
    bool same = a->tasks.count == b->tasks.count;
    for (size_t i = 0; same && i < a->tasks.count; i++) {
        same = is_same_task(&a->tasks.items[i], &b->tasks.items[i]);
    }
    return same;
}

void tactics_add(tactic_list *self, tactic *added) {
    bool wanted = added->tasks.count > 0 && self->count < MOST_TACTICS;
    for (size_t i = 0; wanted && i < self->count; i++) {
        wanted = !is_same(&self->items[i], added);
    }
    if (wanted) {
        self->items[self->count++] = *added;
        *added = (tactic){0};
    }
    tactic_free(added);
}

void tactics_free(tactic_list *self) {
    while (self->count > 0) {
        tactic_free(&self->items[--self->count]);
    }
}

void tactics_in_hand(tactic_list *self, board *plan) {
    tactic jobs = {.in_hand = true};
    for (size_t i = 0; i < plan->roster->units.count; i++) {
        task rest = board_is_free(plan, i, false) ? board_job_in_hand(plan, i) : (task){0};
        if (rest.line.count == 0 || !EF_PUSH(jobs.tasks, rest)) {
            plan->sheet->failed |= rest.line.count > 0;
            free(rest.line.items);
        }
    }
    tactics_add(self, &jobs);
}

/* The cell with the most value behind it, of those that are half a drop from the chosen. It must
 * guard twice the ground that the drop wets, or loads would go on pockets within the line. */
static uint32_t best_way(const trial *fire, const double *behind, size_t aircraft, size_t lead,
                         const uint32_t *chosen, size_t chosen_count) {
    const sheet *map = fire->plan->sheet;
    double apart_m = fire->plan->roster->units.items[aircraft].drop.length_m / 2.0;
    double least = map->land_value * 4.0 * apart_m / map->grid.cell_m;
    uint32_t best = SHEET_NOWHERE;
    for (size_t i = 0; i < fire->burned.count; i++) {
        uint32_t cell = fire->burned.items[i];
        if (behind[cell] <= (best != SHEET_NOWHERE ? behind[best] : least) ||
            map->cells[cell].wet) {
            continue;
        }
        double lead_s = fire->arrival_s[cell] - board_flight_s(fire->plan, aircraft, cell);
        bool fits = lead_s >= LEADS_S[lead];
        for (size_t j = 0; fits && j < chosen_count; j++) {
            fits = ef_distance_m(sheet_centre(map, cell), sheet_centre(map, chosen[j])) >= apart_m;
        }
        best = fits ? cell : best;
    }
    return best;
}

static void add_drops(tactic_list *self, const trial *fire, const double *behind, size_t aircraft) {
    for (size_t lead = 0; lead < EF_COUNT(LEADS_S); lead++) {
        uint32_t chosen[DROPS_PER_LEAD];
        for (size_t count = 0; count < DROPS_PER_LEAD; count++) {
            task drop;
            chosen[count] = best_way(fire, behind, aircraft, lead, chosen, count);
            if (chosen[count] == SHEET_NOWHERE ||
                !board_drop_at(fire->plan, aircraft, chosen[count], &drop)) {
                break;
            }
            tactic added = {0};
            snprintf(added.name, sizeof added.name,
                     "a drop across the fire's way, %.0f min ahead of it",
                     (fire->arrival_s[chosen[count]] - drop.drop_s) / 60.0);
            fire->plan->sheet->failed |= !EF_PUSH(added.tasks, drop);
            tactics_add(self, &added);
        }
    }
}

void tactics_of_drops(tactic_list *self, trial *fire) {
    sheet *map = fire->plan->sheet;
    double *behind = sheet_layer(map, sizeof *behind);
    if (behind == NULL) {
        return;
    }
    trial_set(fire, NULL);
    (void)trial_run(fire, EXPECTED);
    for (size_t i = fire->burned.count; i-- > 0;) {
        uint32_t cell = fire->burned.items[i];
        behind[cell] += map->cells[cell].value;
        behind[fire->source[cell]] += behind[cell];
    }
    for (size_t i = 0; i < fire->plan->roster->units.count; i++) {
        if (board_is_free(fire->plan, i, true)) {
            add_drops(self, fire, behind, i);
            break;
        }
    }
    free(behind);
}
