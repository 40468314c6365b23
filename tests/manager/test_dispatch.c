/* The dispatch, against trying every choice of tactics. */
#include <signal.h>
#include <stdlib.h>

#include "emberfed/random.h"
#include "nodes/manager/dispatch.h"
#include "tests/support/support.h"

enum {
    TACTICS = 8,
    UNITS = 4,
    PARCELS = 20,
};

/* Tactic t has t % 3 + 1 tasks, which any unit can do. */
static size_t tasks_of(size_t index) {
    return index % 3 + 1;
}

static dispatch draw(uint64_t seed) {
    ef_random stream = ef_random_stream(seed, "dispatch");
    dispatch drawn = {TACTICS, .unit_count = UNITS};
    for (size_t i = 0; i < PARCELS; i++) {
        uint64_t savers = ef_random_bits(&stream) % (1U << TACTICS);
        savers &= ef_random_bits(&stream);
        require(EF_PUSH(drawn.parcels, (parcel){savers, ef_random_uniform(&stream, 1.0, 100.0)}));
    }
    for (size_t t = 0; t < TACTICS; t++) {
        for (size_t i = 0; i < tasks_of(t) * UNITS; i++) {
            require(EF_PUSH(drawn.offers, (offer){t, i / UNITS, i % UNITS, .cost = 0.0}));
        }
    }
    return drawn;
}

static double worth_of(const dispatch *self, uint64_t chosen) {
    size_t tasks = 0;
    for (size_t t = 0; t < TACTICS; t++) {
        tasks += (chosen >> t & 1) * tasks_of(t);
    }
    double worth = 0.0;
    for (size_t i = 0; tasks <= UNITS && i < self->parcels.count; i++) {
        worth += (self->parcels.items[i].savers & chosen) != 0 ? self->parcels.items[i].worth : 0.0;
    }
    return worth;
}

/* Each unit goes once at most, and a tactic has all its tasks or none. */
static uint64_t chosen_in(const dispatch *self) {
    size_t sent[TACTICS] = {0};
    bool busy[UNITS] = {false};
    for (size_t i = 0; i < self->offers.count; i++) {
        const offer *each = &self->offers.items[i];
        assert_false(each->sent && busy[each->unit]);
        busy[each->unit] |= each->sent;
        sent[each->tactic] += each->sent;
    }
    uint64_t chosen = 0;
    for (size_t t = 0; t < TACTICS; t++) {
        assert_true(sent[t] == 0 || sent[t] == tasks_of(t));
        chosen |= (uint64_t)(sent[t] > 0) << t;
    }
    return chosen;
}

static void it_finds_the_best_choice_and_leaves_signals_as_they_were(void **state) {
    (void)state;
    require(signal(SIGINT, SIG_IGN) != SIG_ERR);
    for (uint64_t seed = 0; seed < 10; seed++) {
        dispatch drawn = draw(seed);
        require(dispatch_solve(&drawn, 1000));
        double best = 0.0;
        for (uint64_t chosen = 0; chosen < 1U << TACTICS; chosen++) {
            best = fmax(best, worth_of(&drawn, chosen));
        }
        assert_near(worth_of(&drawn, chosen_in(&drawn)), best, 1e-6);
        free(drawn.parcels.items);
        free(drawn.offers.items);
    }
    assert_true(signal(SIGINT, SIG_DFL) == SIG_IGN);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_best_choice_and_leaves_signals_as_they_were),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
