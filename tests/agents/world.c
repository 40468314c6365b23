#include "tests/agents/world.h"

#include <stdlib.h>
#include <string.h>

#include "agents/crew.h"
#include "emberfed/payload.h"

static const char DEFAULTS[] =
    "{\"grid\": {\"columns\": 10, \"rows\": 10, \"cell_m\": 30, \"west_m\": 0, \"north_m\": 300},"
    " \"x_m\": 15, \"y_m\": 15, \"heading_deg\": 90, \"speed_m_s\": 2, \"line_rate_m_s\": 0.1,"
    " \"attack_min_s\": 100, \"attack_max_s\": 100}";

typedef EF_LIST(ef_message) inbox;

static ef_tag later(ef_tag tag, uint32_t microsteps) {
    return (ef_tag){tag.time_s, tag.microstep + microsteps};
}

static void plan(world *self, world_event event) {
    require(EF_PUSH(self->agenda, event));
}

void world_change(world *self, ef_tag tag, uint32_t cell, Emberfed__Phase phase, double flame_m) {
    plan(self, (world_event){tag, WORLD_CHANGE, .cell = cell, .phase = phase, .value = flame_m});
}

static const void *unpack(world *self, const ef_message *message,
                          const ProtobufCMessageDescriptor *type) {
    const void *payload = ef_unpack(&self->arena, type, message->payload, message->size);
    require(payload != NULL);
    return payload;
}

static void take_position(world *self, world_message sent) {
    uint32_t before = sent.cell;
    require(ef_grid_cell_at(&self->grid, sent.position->x_m, sent.position->y_m, &sent.cell));
    if (sent.cell != before || sent.position->query) {
        plan(self, (world_event){later(self->now, 2), WORLD_QUERY, .cell = sent.cell});
    }
    require(EF_PUSH(self->positions, sent));
}

static void take_fight(world *self, world_message sent) {
    if (sent.fight->action == EMBERFED__ACTION__ACTION_DIRECT) {
        ef_tag ended = {self->now.time_s + sent.fight->duration_s, 1};
        world_change(self, ended, sent.cell, EMBERFED__PHASE__PHASE_BURNED, 0.0);
    }
    require(EF_PUSH(self->fights, sent));
}

static void take_request(world *self, world_message sent) {
    ef_tag tag = self->answer_delay_s > 0.0 ? (ef_tag){self->now.time_s + self->answer_delay_s, 0}
                                            : later(self->now, 1);
    plan(self, (world_event){tag, WORLD_ANSWER, .crew = sent.crew, .id = sent.request->id,
                             .value = self->effort_per_flame_m * sent.request->values[0]});
    require(EF_PUSH(self->requests, sent));
}

static bool on_output(void *host, const ef_message *message, ef_error *error) {
    (void)error;
    world *self = host;
    require(message->part >= 0 && message->part < WORLD_CREWS);
    const char *port = ef_model_output(self->model, message->port)->name;
    world_message sent = {self->now, message->part, .cell = self->coupled[message->part]};
    if (strcmp(port, "position") == 0) {
        sent.position = unpack(self, message, &emberfed__position__descriptor);
        take_position(self, sent);
    } else if (strcmp(port, "ffAction") == 0) {
        sent.fight = unpack(self, message, &emberfed__fire_fight__descriptor);
        take_fight(self, sent);
    } else if (strcmp(port, "ask") == 0) {
        sent.request = unpack(self, message, &emberfed__inference_request__descriptor);
        take_request(self, sent);
    } else {
        sent.report = unpack(self, message, &emberfed__agent_report__descriptor);
        require(EF_PUSH(self->reports, sent));
    }
    return true;
}

static void post(world *self, inbox *box, const char *port, ef_part crew,
                 const ProtobufCMessage *payload) {
    ef_message message = {.part = crew,
                          .source = "world",
                          .source_part = EF_WHOLE,
                          .stamp = ef_stamp_crisp(self->now.time_s),
                          .size = protobuf_c_message_get_packed_size(payload)};
    while (strcmp(ef_model_input(self->model, message.port)->name, port) != 0) {
        message.port++;
    }
    uint8_t *bytes = ef_arena_take(&self->arena, message.size + 1);
    require(bytes != NULL);
    protobuf_c_message_pack(payload, bytes);
    message.payload = bytes;
    require(EF_PUSH(*box, message));
}

static void happen(world *self, const world_event *event, inbox *box) {
    if (event->kind == WORLD_ANSWER) {
        char *names[] = {"other", (char *)self->answer_name};
        double values[] = {7.0, event->value};
        Emberfed__InferenceAnswer answer = EMBERFED__INFERENCE_ANSWER__INIT;
        answer.id = event->id;
        answer.n_outputs = answer.n_values = 2;
        answer.outputs = names;
        answer.values = values;
        post(self, box, "answer", event->crew, &answer.base);
        return;
    }
    Emberfed__CellState *cell = &self->cells[event->cell];
    if (event->kind == WORLD_CHANGE) {
        cell->phase = event->phase;
        cell->flame_m = event->value;
    }
    for (ef_part crew = 0; crew < WORLD_CREWS; crew++) {
        if (self->coupled[crew] == event->cell) {
            post(self, box, "cellState", crew, &cell->base);
        }
    }
}

static bool step(world *self) {
    inbox box = {0};
    size_t kept = 0;
    for (size_t i = 0; i < self->agenda.count; i++) {
        if (ef_tag_equal(self->agenda.items[i].tag, self->now)) {
            happen(self, &self->agenda.items[i], &box);
        } else {
            self->agenda.items[kept++] = self->agenda.items[i];
        }
    }
    self->agenda.count = kept;
    size_t known = self->positions.count;
    ef_bag bag = {box.items, box.count};
    bool stepped = ef_simulator_step(self->simulator, self->now, &bag, &self->error);
    free(box.items);
    for (size_t i = known; i < self->positions.count; i++) {
        self->coupled[self->positions.items[i].crew] = self->positions.items[i].cell;
    }
    return stepped;
}

bool world_try(world *self, double until_s) {
    while (self->simulator != NULL) {
        self->now = ef_simulator_next(self->simulator);
        for (size_t i = 0; i < self->agenda.count; i++) {
            if (ef_tag_before(self->agenda.items[i].tag, self->now)) {
                self->now = self->agenda.items[i].tag;
            }
        }
        if (self->now.time_s > until_s) {
            return true;
        }
        if (!step(self)) {
            break;
        }
    }
    return false;
}

void world_run(world *self, double until_s) {
    assert_ok(world_try(self, until_s), self->error);
}

static json_t *settings_with(const char *members) {
    json_t *settings = json_loads(DEFAULTS, 0, NULL);
    json_t *changes = json_loads(test_format("{%s}", members), 0, NULL);
    require(settings != NULL && changes != NULL);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(changes, key, value) {
        if (json_is_null(value)) {
            json_object_del(settings, key);
        } else {
            json_object_set(settings, key, value);
        }
    }
    json_decref(changes);
    return settings;
}

world *world_new(const char *members, uint64_t seed) {
    world *self = malloc(sizeof *self);
    require(self != NULL);
    *self = (world){.effort_per_flame_m = 1.0, .answer_name = "effort"};
    memset(self->coupled, 0xff, sizeof self->coupled);
    for (uint32_t i = 0; i < WORLD_CELLS; i++) {
        Emberfed__CellState *cell = &self->cells[i];
        emberfed__cell_state__init(cell);
        cell->cell = i;
        cell->phase = EMBERFED__PHASE__PHASE_UNBURNED;
        cell->fuel = 102;
        cell->slope_deg = 12.0;
        cell->fuel_load_t_ha = 2.5;
    }
    ef_setup setup = {"alpha", settings_with(members), seed, .end_s = 1e7, .confidence = 0.5};
    assert_ok(ef_settings_grid(setup.settings, &self->grid, &self->error), self->error);
    require(self->grid.columns * self->grid.rows <= WORLD_CELLS);
    self->model = crew_kind.create(&setup, &self->error);
    json_decref(setup.settings);
    if (self->model != NULL) {
        ef_simulator_options options = {.host = self, .on_output = on_output};
        self->simulator = ef_simulator_new(self->model, &options, &self->error);
    }
    return self;
}

void world_free(world *self) {
    if (self->simulator != NULL) {
        ef_simulator_free(self->simulator);
    }
    free(self->positions.items);
    free(self->fights.items);
    free(self->reports.items);
    free(self->requests.items);
    free(self->agenda.items);
    ef_arena_free(&self->arena);
    free(self);
}
