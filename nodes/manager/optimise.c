/* Each round draws up tactics for the free units, tries each against the three fronts on top of the
 * work that is posted, and has CBC choose. More work never brings the fire sooner, so several
 * tactics save at least all the ground that any of them saves alone. */
#include <stdio.h>
#include <stdlib.h>

#include "nodes/manager/dispatch.h"

/* The early and late fronts are bounds, so they weigh as the ends of a three-point estimate. */
static const double CHANCES[SCENARIO_COUNT] = {1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0};

/* A new tactic must leave this share less to burn than the jobs in hand. */
static const double STEADINESS = 0.1;

/* Of the expected loss: what a unit costs, and each hour of its walk. They only break ties. */
static const double UNIT_COST = 1e-4;

/* Another crew may take a task if it is no later than this at any cell. */
static const double TOLERANCE_S = 60.0;

enum {
    MOST_FIRES = 4,
    MOST_ASSETS = 2,
    MOST_PARCELS = 120,
    FINALISTS = 5, /* only so many tactics of a round are tried against the early and late fronts */
};

typedef struct {
    trial *fire;
    tactic_list tactics;
    dispatch choice;
    double loss;                      /* expected, with the work that is posted */
    double saves[MOST_TACTICS];       /* of that, by each tactic alone */
    double first_saves[MOST_TACTICS]; /* against the expected front */
} contest;

/* ---- What tactics save ---- */

static int by_savers(const void *first, const void *second) {
    const parcel *a = first;
    const parcel *b = second;
    return a->savers != b->savers ? (a->savers > b->savers) - (a->savers < b->savers)
                                  : (a->worth > b->worth) - (a->worth < b->worth);
}

static int by_worth(const void *first, const void *second) {
    const parcel *a = first;
    const parcel *b = second;
    return a->worth != b->worth ? (a->worth < b->worth) - (a->worth > b->worth) : by_savers(a, b);
}

static bool is_finalist(const contest *self, size_t index) {
    size_t better = 0;
    for (size_t t = 0; t < self->tactics.count; t++) {
        better += self->first_saves[t] > self->first_saves[index];
    }
    return self->tactics.items[index].in_hand || better < FINALISTS;
}

static void try_against(contest *self, scenario front, double chance) {
    trial *fire = self->fire;
    sheet *map = fire->plan->sheet;
    trial_set(fire, NULL);
    double loss = trial_run(fire, front);
    ef_cells at_stake = fire->burned;
    fire->burned = (ef_cells){0};
    uint64_t *savers = calloc(at_stake.count + 1, sizeof *savers);
    map->failed |= savers == NULL;
    self->loss += chance * loss;
    for (size_t t = 0; savers != NULL && loss > 0.0 && t < self->tactics.count; t++) {
        if (front != EXPECTED && !is_finalist(self, t)) {
            continue;
        }
        trial_set(fire, &self->tactics.items[t]);
        double saves = loss - trial_run(fire, front);
        self->saves[t] += chance * saves;
        self->first_saves[t] = front == EXPECTED ? saves : self->first_saves[t];
        for (size_t i = 0; i < at_stake.count; i++) {
            savers[i] |= (uint64_t)(fire->arrival_s[at_stake.items[i]] == INFINITY) << t;
        }
        if (fire->plan->context != NULL) {
            ef_keep_alive(fire->plan->context);
        }
    }
    for (size_t i = 0; savers != NULL && i < at_stake.count; i++) {
        parcel saved = {savers[i], chance * map->cells[at_stake.items[i]].value};
        map->failed |=
            saved.savers != 0 && saved.worth > 0.0 && !EF_PUSH(self->choice.parcels, saved);
    }
    free(savers);
    free(at_stake.items);
}

/* The smallest parcels count for each of their savers, which is exact while only one is chosen. */
static void merge_parcels(dispatch *choice) {
    parcel *parcels = choice->parcels.items;
    qsort(parcels, choice->parcels.count, sizeof *parcels, by_savers);
    size_t count = 0;
    for (size_t i = 0; i < choice->parcels.count; i++) {
        if (count > 0 && parcels[count - 1].savers == parcels[i].savers) {
            parcels[count - 1].worth += parcels[i].worth;
        } else {
            parcels[count++] = parcels[i];
        }
    }
    qsort(parcels, count, sizeof *parcels, by_worth);
    choice->parcels.count = count < MOST_PARCELS ? count : MOST_PARCELS;
    for (size_t i = choice->parcels.count; i < count; i++) {
        for (size_t t = 0; t < choice->tactic_count; t++) {
            choice->worth[t] += (parcels[i].savers >> t & 1) != 0 ? parcels[i].worth : 0.0;
        }
    }
}

/* ---- Who can do what ---- */

/* When a unit would have done the first of a task; INFINITY if it would be late for any of it. */
static double start_s(const board *plan, const task *work, size_t index) {
    const sheet *map = plan->sheet;
    const unit *units = plan->roster->units.items;
    if (!board_is_free(plan, index, units[work->unit].flies)) {
        return INFINITY;
    }
    if (units[index].flies) {
        uint32_t middle = sheet_at(map, ef_between(work->ends[0], work->ends[1], 0.5));
        double drop_s = board_flight_s(plan, index, middle);
        bool alike = units[index].federate == units[work->unit].federate;
        return alike && drop_s <= work->drop_s + TOLERANCE_S ? drop_s : INFINITY;
    }
    piece last = {0};
    double first_s = INFINITY;
    for (size_t i = 0; i < work->line.count; i++) {
        piece next = work->line.items[i];
        next.done_s = board_piece_s(plan, index, i > 0 ? &last : NULL, &next);
        if (next.done_s > work->line.items[i].done_s + TOLERANCE_S) {
            return INFINITY;
        }
        first_s = fmin(first_s, next.done_s);
        last = next;
    }
    return first_s;
}

static void add_offers(contest *self, size_t t) {
    board *plan = self->fire->plan;
    const tactic *tried = &self->tactics.items[t];
    for (size_t i = 0; i < tried->tasks.count; i++) {
        const task *work = &tried->tasks.items[i];
        for (size_t index = 0; index < plan->roster->units.count; index++) {
            double wait_s = tried->in_hand ? (index == work->unit ? 0.0 : INFINITY)
                                           : start_s(plan, work, index) - plan->sheet->now_s;
            if (wait_s < INFINITY || index == work->unit) {
                double hours = wait_s < INFINITY ? wait_s / 3600.0 : 1.0;
                offer made = {t, i, index, .cost = UNIT_COST * self->loss * (1.0 + hours)};
                plan->sheet->failed |= !EF_PUSH(self->choice.offers, made);
            }
        }
    }
    if (tried->in_hand) {
        self->choice.worth[t] += STEADINESS * (self->loss - self->saves[t]);
    }
}

/* ---- Rounds ---- */

/* CBC may run out of nodes before it has found as much as the best tactic alone saves. */
static void keep_best_alone(contest *self) {
    dispatch *choice = &self->choice;
    uint64_t chosen = 0;
    for (size_t i = 0; i < choice->offers.count; i++) {
        chosen |= (uint64_t)choice->offers.items[i].sent << choice->offers.items[i].tactic;
    }
    size_t best = 0;
    double saved = 0.0;
    for (size_t t = 0; t < choice->tactic_count; t++) {
        best = self->saves[t] > self->saves[best] ? t : best;
        saved += (chosen >> t & 1) != 0 ? choice->worth[t] : 0.0;
    }
    for (size_t i = 0; i < choice->parcels.count; i++) {
        saved +=
            (choice->parcels.items[i].savers & chosen) != 0 ? choice->parcels.items[i].worth : 0.0;
    }
    double costs = 5.0 * UNIT_COST * self->loss * (double)choice->unit_count;
    for (size_t i = 0; saved + costs < self->saves[best] && i < choice->offers.count; i++) {
        offer *each = &choice->offers.items[i];
        each->sent = each->tactic == best &&
                     each->unit == self->tactics.items[best].tasks.items[each->task].unit;
    }
}

/* With nothing but land at stake, its value is told as an area. */
static void tell_saving(const contest *self, size_t index, char *text, size_t size) {
    const sheet *map = self->fire->plan->sheet;
    double cell_ha = map->grid.cell_m * map->grid.cell_m / 1e4;
    bool only_land = map->land_value > 0.0;
    for (uint32_t cell = 0; only_land && cell < map->count; cell++) {
        only_land = map->cells[cell].value <= map->land_value ||
                    map->cells[cell].arrival_s[EARLY] == INFINITY;
    }
    double scale = only_land ? cell_ha / map->land_value : 1.0;
    const char *name = only_land ? "ha" : "units of value";
    snprintf(text, size, "to save an expected %.4g %s of the %.4g %s at stake",
             scale * self->saves[index], name, scale * self->loss, only_land ? name : "units");
}

static bool post_chosen(contest *self) {
    bool any = false;
    for (size_t i = 0; i < self->choice.offers.count; i++) {
        const offer *each = &self->choice.offers.items[i];
        const tactic *chosen = &self->tactics.items[each->tactic];
        if (!each->sent) {
            continue;
        }
        char part[REASON_SIZE / 8] = "";
        if (chosen->tasks.count > 1) {
            snprintf(part, sizeof part, "division %u of %u in ", (unsigned)each->task + 1,
                     (unsigned)chosen->tasks.count);
        }
        char saving[REASON_SIZE / 4];
        tell_saving(self, each->tactic, saving, sizeof saving);
        char purpose[REASON_SIZE];
        snprintf(purpose, sizeof purpose, "%s%s, %s", part, chosen->name, saving);
        board_post(self->fire->plan, each->unit, &chosen->tasks.items[each->task], chosen->in_hand,
                   purpose);
        any = true;
    }
    return any;
}

static bool is_crisp(const sheet *map) {
    bool crisp = true;
    for (uint32_t cell = 0; crisp && cell < map->count; cell++) {
        crisp = map->cells[cell].arrival_s[EARLY] == map->cells[cell].arrival_s[LATE];
    }
    return crisp;
}

/* Frees the round's tactics. True if it posted any. */
static bool decide(contest *self) {
    board *plan = self->fire->plan;
    dispatch *choice = &self->choice;
    *choice = (dispatch){self->tactics.count, .unit_count = plan->roster->units.count};
    bool crisp = is_crisp(plan->sheet);
    if (self->tactics.count > 0) {
        try_against(self, EXPECTED, crisp ? 1.0 : CHANCES[EXPECTED]);
    }
    if (self->tactics.count > 0 && !crisp) {
        try_against(self, EARLY, CHANCES[EARLY]);
        try_against(self, LATE, CHANCES[LATE]);
    }
    bool posted = false;
    if (choice->parcels.count > 0) {
        merge_parcels(choice);
        for (size_t t = 0; t < self->tactics.count; t++) {
            add_offers(self, t);
        }
        plan->sheet->failed |= !dispatch_solve(choice, plan->most_nodes);
        keep_best_alone(self);
        posted = post_chosen(self);
    }
    free(choice->parcels.items);
    free(choice->offers.items);
    tactics_free(&self->tactics);
    return posted;
}

static size_t count_free(const board *plan, bool flies) {
    size_t count = 0;
    for (size_t i = 0; i < plan->roster->units.count; i++) {
        count += board_is_free(plan, i, flies);
    }
    return count;
}

/* Crews go first, and then those of them that are left. Drops are weighed with that line in place,
 * so that they go where they buy it time. */
void plan_optimise(board *self) {
    trial fire;
    target_list targets = {0};
    trial_open(&fire, self);
    if (count_free(self, false) > 0) {
        targets_find(self->sheet, MOST_FIRES, MOST_ASSETS, &targets);
    }
    bool posted = true;
    for (int round = self->reviews;
         round < 2 && posted && !self->sheet->failed && count_free(self, false) > 0; round++) {
        contest crews = {.fire = &fire};
        if (round == 0) {
            tactics_in_hand(&crews.tactics, self);
        }
        tactics_of_line(&crews.tactics, self, &targets, round == 0);
        posted = decide(&crews);
    }
    targets_free(&targets);
    post_to_nearest(self, "no tactic needs it, so it takes ");
    for (posted = true; posted && !self->sheet->failed && count_free(self, true) > 0;) {
        contest aircraft = {.fire = &fire};
        tactics_of_drops(&aircraft.tactics, &fire);
        posted = decide(&aircraft);
    }
    trial_close(&fire);
}
