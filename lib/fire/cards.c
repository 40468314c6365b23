#include <stdlib.h>
#include <string.h>

#include "lib/fire/front.h"
#include "lib/fire/pages.h"

enum {
    LOOK_AHEAD = 8,
    FIRST_CARDS = 512,
    LEAST_MOST_CARDS = 4096,
    MOST_CARDS = 1 << 21,
    CARDS_PER_EDGE_CELL = 16, /* a front is a band about as long as the map's edge */
};

static void blank(const ef_cards *self, uint32_t at) {
    ef_card *card = ef_cards_at(self, at);
    card->bare_s = NAN;
    for (size_t i = 0; self->card_size >= sizeof *card && i < EF_SHORT_STEPS; i++) {
        card->times_s[i] = NAN;
    }
}

static void take_all_back(ef_front *self) {
    ef_cards *cards = &self->cards;
    for (size_t i = 1; i < cards->used; i++) {
        if (i + LOOK_AHEAD < cards->used) {
            __builtin_prefetch(&self->cells[cards->owners[i + LOOK_AHEAD]]);
        }
        self->cells[cards->owners[i]].card = 0;
    }
    cards->used = cards->hand = 1;
    cards->spared = 0;
    cards->last = 0;
}

void ef_front_close_cards(ef_front *self) {
    ef_pages_release(self->cards.bytes, self->cards.size);
    free(self->cards.owners);
}

/* If memory runs out, the cards stay as they were. */
static bool lay_out(ef_front *self, size_t count, size_t card_size) {
    ef_cards laid = {.size = count * card_size, .card_size = card_size, .count = count};
    laid.bytes = ef_pages_reserve(laid.size);
    laid.owners = malloc(count * sizeof *laid.owners);
    if (laid.bytes == NULL || laid.owners == NULL) {
        ef_pages_release(laid.bytes, laid.size);
        free(laid.owners);
        return false;
    }
    take_all_back(self);
    ef_front_close_cards(self);
    laid.used = laid.hand = 1;
    self->cards = laid;
    blank(&laid, 0);
    return true;
}

bool ef_front_set_outlook(ef_front *self, const ef_outlook *outlook) {
    ef_cards *cards = &self->cards;
    size_t limits = ef_behaviour_limit_count(&self->behaviour, outlook);
    size_t size =
        limits > 0 ? sizeof(ef_card) + limits * sizeof(ef_limit) : offsetof(ef_card, times_s);
    size = (size + EF_LINE_BYTES - 1) / EF_LINE_BYTES * EF_LINE_BYTES;
    if ((size != cards->card_size && !lay_out(self, FIRST_CARDS, size)) ||
        !ef_behaviour_set_outlook(&self->behaviour, outlook)) {
        return false;
    }
    take_all_back(self);
    return true;
}

static bool can_grow(const ef_front *self) {
    const ef_grid *grid = &self->terrain->grid;
    size_t count = self->cards.count;
    return count < LEAST_MOST_CARDS ||
           (count < MOST_CARDS &&
            count < CARDS_PER_EDGE_CELL * ((size_t)grid->columns + (size_t)grid->rows));
}

/* The hand spares the cards of cells that are unburned or burn. If those are most of them, there
 * are too few cards, and it spares none until there are more or it has gone round. */
static size_t free_one(ef_front *self) {
    ef_cards *cards = &self->cards;
    while (cards->used == cards->count) {
        if (cards->hand == cards->count) {
            cards->hand = 1;
            cards->spared = 0;
        }
        bool is_crowded = cards->spared > cards->count / 4 * 3;
        if (is_crowded && can_grow(self) && lay_out(self, 2 * cards->count, cards->card_size)) {
            break;
        }
        size_t index = cards->hand++;
        if (index + LOOK_AHEAD < cards->count) {
            __builtin_prefetch(&self->cells[cards->owners[index + LOOK_AHEAD]]);
            __builtin_prefetch(cards->bytes + (index + LOOK_AHEAD) * cards->card_size);
        }
        ef_cell *owner = &self->cells[cards->owners[index]];
        if (owner->card != index * cards->card_size) {
            return index;
        }
        if (is_crowded || ((owner->flags & EF_CELL_TARGET) | owner->pending) == 0) {
            owner->card = 0;
            return index;
        }
        cards->spared++;
    }
    return cards->used++;
}

static void fill_times(const ef_front *self, ef_card *card) {
    const ef_steps *steps = self->terrain->steps;
    ef_steps_times(steps, &card->pace, card->times_s);
    for (size_t i = 0; self->threshold_kw_m > 0.0 && i < EF_SHORT_STEPS; i++) {
        double length = ef_step_length(&steps->all[i], &card->pace);
        if (card->pace.heat_kj_m * length / card->times_s[i] <= self->threshold_kw_m) {
            card->times_s[i] = INFINITY;
        }
    }
}

void ef_front_make_card(ef_front *self, uint32_t place) {
    ef_cards *cards = &self->cards;
    ef_spot spot = ef_terrain_spot(self->terrain, place);
    size_t index = free_one(self);
    uint32_t made = (uint32_t)(index * cards->card_size);
    ef_card *card = ef_cards_at(cards, made);
    if (!ef_behaviour_new_pace(&self->behaviour, spot, cards->last != 0, &card->pace,
                               card->limits)) {
        memmove(card, ef_cards_at(cards, cards->last), cards->card_size);
        card->pace.limits = card->pace.limits != NULL ? card->limits : NULL;
    } else {
        card->bare_s = card->pace.pace_s;
        if (card->pace.limits != NULL) {
            fill_times(self, card);
        }
    }
    cards->owners[index] = place;
    cards->last = self->cells[place].card = made;
    if (ef_front_has(self, place, EF_CELL_WORKED)) {
        blank(cards, made);
        cards->last = 0;
    }
}
