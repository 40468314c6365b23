#include "tests/federation/probe.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/random.h"

#define SLOW_DELAY_S 0.7
#define QUIET_TICK_S 0.25

enum {
    NAME_SIZE = 48,
    EVENTS_AN_INSTANT = 5,
    QUIET_TICKS = 7,
    MOST_COUPLINGS = 6,
    FIRST_OWN_PART = 100,
};

const ef_port probe_inputs[] = {{"in0", "test.Bits", false}, {"in1", "test.Bits", false}};
const ef_port probe_outputs[] = {{"out0", "test.Bits", false}, {"out1", "test.Bits", true}};

typedef struct {
    int from; /* a peer's number, or `peers` for the guest */
    int to;
    size_t port;
    ef_part part;
} made_coupling;

typedef struct {
    probe_style style;
    char id[NAME_SIZE];
    uint64_t hash;
    bool ordered; /* the order of its bags goes into the hash */
    bool alone;
    ef_advance advance;
    double now_s;
    double next_s;
    int events_now;
    int ticks_left;
    bool coupled[PROBE_PORTS][PROBE_PARTS + 1];

    int peers;
    int own_part; /* keeps one executive's couplings apart from another's */
    bool has_guest;
    int guests;
    made_coupling couplings[MOST_COUPLINGS];
    size_t coupling_count;
} probe;

static uint64_t fold(uint64_t hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        uint8_t byte = 0;
        memcpy(&byte, (const uint8_t *)bytes + i, 1);
        hash = ef_random_bits(&(ef_random){hash ^ byte});
    }
    return hash;
}

static uint64_t fold_stamp(uint64_t hash, const ef_stamp *stamp) {
    const ef_interval *in = &stamp->interval_s;
    double numbers[] = {stamp->time_s, in->low,         in->core_low,      in->core_high,
                        in->high,      stamp->validity, stamp->fuzzy_steps};
    return fold(hash, numbers, sizeof numbers);
}

static int draw(uint64_t *hash, int count) {
    *hash = fold(*hash, "", 1);
    return (int)(*hash % (uint64_t)count);
}

static void choose_advance(probe *self) {
    static const double lifespans_s[] = {0.0, 0.0, 0.1, 0.5, 1.0, 1.0, 3.0};
    int choice = draw(&self->hash, (int)EF_COUNT(lifespans_s) + 3);
    if (self->style == PROBE_QUIET) {
        self->ticks_left = self->ticks_left > 0 ? self->ticks_left - 1 : QUIET_TICKS;
        self->advance = ef_at((floor(self->now_s / QUIET_TICK_S) + 1.0) * QUIET_TICK_S);
    } else if (self->style == PROBE_SLOW) {
        self->advance = ef_at(self->now_s + 0.5 * (1 + choice));
    } else if (choice >= (int)EF_COUNT(lifespans_s) + 1 || self->events_now >= EVENTS_AN_INSTANT) {
        self->advance = ef_at(floor(self->now_s) + 1.0);
    } else if (choice == (int)EF_COUNT(lifespans_s)) {
        self->advance = ef_after_fuzzy((ef_interval){0.2, 0.5, 0.6, 2.0});
    } else {
        self->advance = ef_after(lifespans_s[choice]);
    }
    self->next_s = self->advance.absolute ? self->advance.seconds.low : 0.0;
}

static void peer_name(const probe *self, int peer, char *name) {
    if (peer == self->peers) {
        snprintf(name, NAME_SIZE, "guest%d", self->own_part);
    } else {
        snprintf(name, NAME_SIZE, "m%d", peer);
    }
}

static void change_coupling(const probe *self, ef_context *context, made_coupling made,
                            void (*change)(ef_context *, ef_address, ef_address)) {
    char from[NAME_SIZE];
    char to[NAME_SIZE];
    peer_name(self, made.from, from);
    peer_name(self, made.to, to);
    change(context, (ef_address){from, probe_outputs[made.port].name, made.part},
           (ef_address){to, probe_inputs[made.port].name, self->own_part});
}

static void toggle_guest(probe *self, ef_context *context) {
    char name[NAME_SIZE];
    peer_name(self, self->peers, name);
    self->has_guest = !self->has_guest;
    if (self->has_guest) {
        char settings[4 * NAME_SIZE];
        snprintf(settings, sizeof settings, "{\"style\":%d, \"id\":\"%s.%d\", \"alone\":%s}",
                 draw(&self->hash, PROBE_SINK), name, self->guests++,
                 self->alone ? "true" : "false");
        ef_add_model(context, name, "probe", settings);
        return;
    }
    ef_remove_model(context, name);
    for (size_t i = self->coupling_count; i > 0; i--) {
        if (self->couplings[i - 1].from == self->peers ||
            self->couplings[i - 1].to == self->peers) {
            self->couplings[i - 1] = self->couplings[--self->coupling_count];
        }
    }
}

static void toggle_coupling(probe *self, ef_context *context) {
    int choices = self->peers + (self->has_guest ? 1 : 0);
    made_coupling made = {.from = draw(&self->hash, choices)};
    made.to = (made.from + 1 + draw(&self->hash, choices - 1)) % choices;
    made.port = (size_t)draw(&self->hash, PROBE_PORTS);
    made.part = draw(&self->hash, PROBE_PARTS + 1) - 1;
    size_t index = 0;
    while (index < self->coupling_count && index + 1 < MOST_COUPLINGS &&
           (self->couplings[index].from != made.from || self->couplings[index].to != made.to)) {
        index++;
    }
    if (index < self->coupling_count) {
        change_coupling(self, context, self->couplings[index], ef_remove_coupling);
    } else {
        self->coupling_count++;
    }
    self->couplings[index] = made;
    change_coupling(self, context, made, ef_add_coupling);
}

static void note_event(probe *self, ef_context *context) {
    self->events_now = ef_now_s(context) == self->now_s ? self->events_now + 1 : 0;
    self->now_s = ef_now_s(context);
    self->hash = fold_stamp(self->hash, ef_now_stamp(context));
    for (int i = self->style == PROBE_EXECUTIVE ? draw(&self->hash, 3) : 0; i > 0; i--) {
        (draw(&self->hash, 16) == 0 ? toggle_guest : toggle_coupling)(self, context);
    }
}

static ef_advance time_advance(const void *state) {
    return ((const probe *)state)->advance;
}

static void output(const void *state, ef_context *context) {
    const probe *self = state;
    uint64_t hash = self->hash;
    for (size_t port = 0; self->ticks_left == 0 && port < PROBE_PORTS; port++) {
        for (ef_part part = EF_WHOLE; part < PROBE_PARTS; part++) {
            bool heard = self->style != PROBE_WATCHER || !self->alone || self->coupled[port][0] ||
                         self->coupled[port][part + 1];
            if (draw(&hash, 3) == 0 && heard) {
                ef_send(context, port, part, &hash, sizeof hash);
            }
        }
    }
}

static void delta_int(void *state, ef_context *context) {
    note_event(state, context);
    choose_advance(state);
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    probe *self = state;
    uint64_t all = 0;
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        int64_t address[] = {(int64_t)message->port, message->part, message->source_part};
        uint64_t one = fold(self->ordered ? i : 0, address, sizeof address);
        all += fold_stamp(fold(one, message->payload, message->size), &message->stamp);
    }
    self->hash = fold(self->hash ^ all, &elapsed_s, sizeof elapsed_s);
    note_event(self, context);
    if (self->style == PROBE_SLOW && self->now_s + SLOW_DELAY_S < self->next_s) {
        self->next_s = self->now_s + SLOW_DELAY_S;
        self->advance = ef_at(self->next_s);
    } else if (self->style == PROBE_SLOW || self->style == PROBE_QUIET ||
               draw(&self->hash, 2) == 0) {
        ef_resume(context);
    } else {
        choose_advance(self);
    }
}

static double quiet_until_s(const void *state) {
    const probe *self = state;
    if (self->style == PROBE_QUIET) {
        return self->next_s + self->ticks_left * QUIET_TICK_S;
    }
    bool heard = memchr(self->coupled, true, sizeof self->coupled) != NULL;
    return self->style == PROBE_WATCHER && !heard ? INFINITY : 0.0;
}

static void coupling_changed(void *state, ef_context *context, size_t port, ef_part part,
                             bool coupled) {
    bool *known = &((probe *)state)->coupled[port][part + 1];
    if (*known == coupled) {
        ef_fail(ef_context_error(context), "was told the same of a part twice");
    }
    *known = coupled;
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    (void)ending;
    const probe *self = state;
    char report[3 * NAME_SIZE];
    snprintf(report, sizeof report, "{\"probe %s\":\"%" PRIx64 "\"}", self->id, self->hash);
    ef_report(context, report);
}

#define PROBE_TYPE                                                                                 \
    .inputs = probe_inputs, .input_count = PROBE_PORTS, .time_advance = time_advance,              \
    .delta_int = delta_int, .delta_ext = delta_ext, .finish = finish, .free = free
#define SENDER_TYPE                                                                                \
    PROBE_TYPE, .outputs = probe_outputs, .output_count = PROBE_PORTS, .output = output,           \
                .quiet_until_s = quiet_until_s

static const ef_atomic_type sink_type = {PROBE_TYPE};
static const ef_atomic_type sender_type = {SENDER_TYPE};
static const ef_atomic_type watcher_type = {SENDER_TYPE, .coupling_changed = coupling_changed};

static ef_model *atomic_new(const char *name, probe wanted, uint64_t seed, ef_error *error) {
    probe *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self = wanted;
    self->hash = ef_random_stream(seed, self->id).state;
    choose_advance(self);
    const ef_atomic_type *type = wanted.style == PROBE_WATCHER ? &watcher_type : &sender_type;
    ef_model *model =
        ef_atomic_new(name, wanted.style == PROBE_SINK ? &sink_type : type, self, error);
    if (model != NULL && wanted.style == PROBE_EXECUTIVE) {
        ef_model_make_executive(model);
    }
    for (size_t i = 0; model != NULL && wanted.style == PROBE_SLOW && i < 4; i++) {
        ef_model_set_delay(model, i / 2, i % 2, SLOW_DELAY_S, error);
    }
    return model;
}

/* Within a federate, messages from outside follow those from inside, so these two cannot mind the
 * order of a bag and still match a run in one simulator. */
static ef_model *nested_new(const char *name, probe wanted, uint64_t seed, ef_error *error) {
    static const char *const halves[] = {"a", "b"};
    ef_model *model = ef_coupled_new(name, error);
    bool ok = model != NULL;
    for (size_t i = 0; ok && i < PROBE_PORTS; i++) {
        probe half = wanted;
        half.ordered = false;
        snprintf(half.id, sizeof half.id, "%.40s/%s", wanted.id, halves[i]);
        ef_address in = {NULL, probe_inputs[i].name, EF_WHOLE};
        ef_address out = {NULL, probe_outputs[i].name, EF_WHOLE};
        ok = ef_model_add_input(model, probe_inputs[i], error) &&
             ef_model_add_output(model, probe_outputs[i], error) &&
             ef_coupled_add(model, atomic_new(halves[i], half, seed, error), error) &&
             ef_coupled_couple(model, in, (ef_address){halves[i], "in0", EF_WHOLE}, error) &&
             ef_coupled_couple(model, (ef_address){halves[i], "out0", EF_WHOLE}, out, error);
    }
    for (size_t i = 0; ok && i < PROBE_PORTS; i++) {
        ok = ef_coupled_couple(model, (ef_address){halves[i], "out1", 1},
                               (ef_address){halves[1 - i], "in1", EF_WHOLE}, error);
    }
    if (!ok) {
        ef_model_free(model);
        return NULL;
    }
    return model;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    probe wanted = {.ordered = true, .now_s = setup->start_s};
    int style = 0;
    int alone = 0;
    const char *id = NULL;
    if (!ef_settings_unpack(setup->settings, error, "{s:i, s:s, s:b, s?i}", "style", &style, "id",
                            &id, "alone", &alone, "peers", &wanted.peers)) {
        return NULL;
    }
    wanted.style = (probe_style)style;
    wanted.alone = alone != 0;
    wanted.own_part = FIRST_OWN_PART + id[1];
    snprintf(wanted.id, sizeof wanted.id, "%s", id);
    return (style == PROBE_NESTED ? nested_new : atomic_new)(setup->name, wanted, setup->seed,
                                                             error);
}

const ef_kind probe_kind = {"probe", create};
