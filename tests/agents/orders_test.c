/* Managed agents in a whole federation, under a stand-in manager that follows a script. */
#include <stdlib.h>
#include <string.h>

#include "agents/aircraft.h"
#include "agents/crew.h"
#include "emberfed/payload.h"
#include "emberfed/scenario.h"
#include "nodes/coupling/coupling.h"
#include "nodes/forest/forest.h"
#include "nodes/recorder/recorder.h"
#include "nodes/weather/weather.h"
#include "orders.pb-c.h"
#include "tests/agents/field.h"
#include "tests/federation/harness.h"

#define TASK(name) EMBERFED__TASK__TASK_##name

typedef struct {
    double time_s; /* 0 ends the script */
    Emberfed__Task task;
    size_t count;
    double path[2][2];
    double deadline_s;
    double escape[2];
    double ways_out[2][3][2]; /* an order with any is strict */
    double leave_s;
} command;

static const command *script;
static size_t sent;
static ef_buffer heard; /* "time:id:progress:cause " for each status but UNDER_WAY */

static ef_advance time_advance(const void *state) {
    (void)state;
    return script[sent].time_s > 0.0 ? ef_at(script[sent].time_s) : ef_never();
}

static Emberfed__Point point_at(const double *place) {
    Emberfed__Point point = EMBERFED__POINT__INIT;
    point.x_m = place[0];
    point.y_m = place[1];
    return point;
}

static void output(const void *state, ef_context *context) {
    (void)state;
    const command *next = &script[sent];
    Emberfed__Point points[] = {point_at(next->path[0]), point_at(next->path[1]),
                                point_at(next->escape)};
    Emberfed__Order order = EMBERFED__ORDER__INIT;
    order.id = sent + 1;
    order.task = next->task;
    order.n_path = next->count;
    order.path = (Emberfed__Point *[]){&points[0], &points[1]};
    order.deadline_s = next->deadline_s;
    order.escape = next->escape[0] > 0.0 ? &points[2] : NULL;
    Emberfed__Point turns[2][3];
    Emberfed__Point *paths[2][3];
    Emberfed__WayOut ways[2] = {EMBERFED__WAY_OUT__INIT, EMBERFED__WAY_OUT__INIT};
    order.ways_out = (Emberfed__WayOut *[]){&ways[0], &ways[1]};
    for (size_t i = 0; i < 2 && next->ways_out[i][0][0] > 0.0; i++) {
        for (size_t j = 0; j < 3; j++) {
            turns[i][j] = point_at(next->ways_out[i][j]);
            paths[i][j] = &turns[i][j];
        }
        ways[i].path = paths[i];
        ways[i].n_path = 3;
        ways[i].leave_s = next->leave_s;
        order.n_ways_out++;
        order.strict = true;
    }
    ef_send_payload(context, 0, 0, &order.base);
}

static void delta_int(void *state, ef_context *context) {
    (void)state;
    (void)context;
    sent++;
}

static const char *word(const ProtobufCEnumDescriptor *type, int value) {
    return strchr(protobuf_c_enum_descriptor_get_value(type, value)->name, '_') + 1;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)state;
    (void)elapsed_s;
    for (size_t i = 0; i < bag->count; i++) {
        const Emberfed__OrderStatus *status =
            ef_read_payload(context, &bag->messages[i], &emberfed__order_status__descriptor);
        require(status != NULL);
        if (status->progress != EMBERFED__PROGRESS__PROGRESS_UNDER_WAY) {
            ef_buffer_print(&heard, "%.0f:%d:%s:%s ", ef_now_s(context), (int)status->id,
                            word(&emberfed__progress__descriptor, (int)status->progress),
                            word(&emberfed__cause__descriptor, (int)status->cause));
        }
    }
}

static ef_model *script_new(const ef_setup *setup, ef_error *error) {
    static const ef_port status = {"status", "emberfed.OrderStatus", false};
    static const ef_port order = {"order", "emberfed.Order", false};
    static const ef_atomic_type type = {&status,      1,      &order,    1,
                                        time_advance, output, delta_int, .delta_ext = delta_ext};
    return ef_atomic_new(setup->name, &type, NULL, error);
}

typedef struct {
    const char *heard;
    const char *folder;
} outcome;

/* `world` has a landscape and ignitions. The agent is named "a". */
static outcome obey(const char *wind, const char *world, const char *agent, const command *orders) {
    static const ef_kind script_kind = {"script", script_new};
    const ef_kind *const kinds[] = {&script_kind, &coupling_kind, &crew_kind,   &forest_kind,
                                    &tanker_kind, &recorder_kind, &weather_kind};
    ef_error error = {0};
    ef_scenario *scenario = ef_scenario_load(
        field_scenario(wind, test_format("duration = \"4 h\"; %s agents = ( { name = \"a\";"
                                         "tactic = \"managed\"; x = 105; y = 105; %s } );",
                                         world, agent)),
        NULL, 0, &error);
    assert_ok(scenario, error);
    ef_plan plan = *ef_scenario_plan(scenario);
    ef_plan_federate federates[16];
    ef_plan_coupling couplings[32];
    require(plan.federate_count < 16 && plan.coupling_count < 30);
    plan.federates = memcpy(federates, plan.federates, plan.federate_count * sizeof *federates);
    plan.couplings = memcpy(couplings, plan.couplings, plan.coupling_count * sizeof *couplings);
    federates[plan.federate_count++] =
        (ef_plan_federate){.name = "script", .kind = "script", .settings = "{}"};
    couplings[plan.coupling_count++] =
        (ef_plan_coupling){{"script", "order", EF_WHOLE}, {"a", "order", EF_WHOLE}, NULL};
    couplings[plan.coupling_count++] =
        (ef_plan_coupling){{"a", "status", EF_WHOLE}, {"script", "status", EF_WHOLE}, NULL};
    script = orders;
    sent = 0;
    harness_outcome run = harness_run(&plan, harness_link(kinds, EF_COUNT(kinds), 1, NULL), false);
    assert_ok(run.error.status == EF_OK, run.error);
    outcome result = {test_format("%s", heard.text), run.folder};
    free(heard.text);
    heard = (ef_buffer){0};
    json_decref(run.summary);
    ef_scenario_free(scenario);
    return result;
}

#define CALM "wind_speed = 0; wind_from = 0;"
#define GRASS "landscape = { columns = 40; rows = 40; cell = 30; fuel = 1; };"
#define UNLIT GRASS "ignitions = ();"

static void a_crew_goes_builds_escapes_and_waits_as_ordered(void **state) {
    (void)state;
    const command orders[] = {
        {10, TASK(GO), 1, .path = {{405, 505}}},
        {1000, TASK(LINE), 2, {{405, 505}, {465, 585}}, .escape = {465, 785}},
        {3000, TASK(WAIT), .deadline_s = 3100},
        {4000, TASK(WITHDRAW), .escape = {465, 885}},
        {.time_s = 0},
    };
    assert_string_equal(obey(CALM, UNLIT, "", orders).heard,
                        "0:0:READY:NONE 510:1:DONE:NONE 510:0:READY:NONE 2000:2:DONE:NONE "
                        "2200:0:READY:NONE 3100:3:DONE:NONE 3100:0:READY:NONE 4100:4:DONE:NONE "
                        "4100:0:READY:NONE ");
}

static void work_stops_at_the_deadline_or_a_later_order(void **state) {
    (void)state;
    const command orders[] = {
        {10, TASK(LINE), 2, {{105, 105}, {1000, 105}}, .deadline_s = 600},
        {700, TASK(GO), 1, .path = {{164, 1000}}},
        {800, TASK(GO), 1, .path = {{164, 105}}},
        {.time_s = 0},
    };
    outcome run = obey(CALM, UNLIT, "", orders);
    assert_string_equal(run.heard, "0:0:READY:NONE 600:1:ABANDONED:DEADLINE 600:0:READY:NONE "
                                   "800:2:ABANDONED:REPLACED 900:3:DONE:NONE 900:0:READY:NONE ");
    assert_near(run_number(run.folder, "line_m"), 45.0, 0.01);
}

static void an_order_that_cannot_be_carried_out_is_refused_and_the_last_stands(void **state) {
    (void)state;
    const command orders[] = {
        {1, .task = TASK(WAIT)},
        {10, TASK(GO), 1, .path = {{105, 605}}},
        {20, TASK(GO), 1, .path = {{105, 5000}}},
        {30, TASK(DROP), 2, .path = {{5, 5}, {50, 5}}},
        {40, TASK(LINE), 1, .path = {{5, 5}}},
        {50, TASK(WAIT), .deadline_s = 45},
        {60, TASK(GO), 1, .path = {{NAN, 5}}},
        {70, .task = (Emberfed__Task)99},
        {.time_s = 0},
    };
    outcome run = obey(CALM, UNLIT, "start = 5;", orders);
    assert_string_equal(run.heard,
                        "1:1:REFUSED:NOT_STARTED 5:0:READY:NONE 20:3:REFUSED:OFF_MAP "
                        "30:4:REFUSED:BAD_ORDER 40:5:REFUSED:BAD_ORDER 50:6:REFUSED:DEADLINE "
                        "60:7:REFUSED:OFF_MAP 70:8:REFUSED:BAD_ORDER 510:2:DONE:NONE "
                        "510:0:READY:NONE ");
    assert_contains(field_text(run.folder, "agents.geojson"),
                    "order 3 is refused: the path has (105, 5000), which is off the map");
}

static double grass_with_river(double x_m, double y_m) {
    (void)y_m;
    return x_m == 255.0 ? 98 : 1;
}

static void a_crew_gives_up_where_there_is_no_way_or_no_fire(void **state) {
    (void)state;
    const command orders[] = {{10, TASK(ATTACK), 1, .path = {{105, 305}}},
                              {500, TASK(GO), 1, .path = {{900, 105}}},
                              {.time_s = 0}};
    outcome run = obey(CALM,
                       test_format("landscape = { fuel = \"%s\"; }; ignitions = ();",
                                   field_raster(grass_with_river)),
                       "", orders);
    assert_contains(run.heard, ":1:ABANDONED:NO_FIRE");
    assert_contains(run.heard, ":2:ABANDONED:NO_WAY");
}

/* At 1 m/s and 0.1 m/s of line. The first deadline finds it 5 m short of its second cell's centre.
 * The second comes too late for the way out, so it stays. */
static void a_crew_takes_the_way_out_of_the_cell_where_its_order_ends(void **state) {
    (void)state;
    const command orders[] = {
        {10,
         TASK(LINE),
         2,
         {{105, 105}, {1000, 105}},
         .deadline_s = 260,
         .ways_out = {{{105, 105}, {105, 15}, {15, 15}}, {{135, 105}, {135, 405}, {435, 405}}}},
        {1000, TASK(WAIT), .deadline_s = 1100, .ways_out = {{{435, 405}, {435, 15}, {15, 15}}},
         .leave_s = 1050},
        {2000, TASK(WITHDRAW), .ways_out = {{{435, 405}, {435, 505}, {635, 505}}}},
        {3000, TASK(WAIT), .ways_out = {{{635, 505}, {635, 5000}, {15, 15}}}},
        {.time_s = 0},
    };
    assert_string_equal(obey(CALM, UNLIT, "", orders).heard,
                        "0:0:READY:NONE 260:1:ABANDONED:DEADLINE 865:0:READY:NONE 1100:2:DONE:NONE "
                        "1100:0:READY:NONE 2300:3:DONE:NONE 2300:0:READY:NONE "
                        "3000:4:REFUSED:OFF_MAP ");
}

static double grass_with_pond(double x_m, double y_m) {
    return x_m == 255.0 && y_m < 200.0 ? 98 : 1;
}

static void a_crew_looks_for_no_way_round_under_a_strict_order(void **state) {
    (void)state;
    const command orders[] = {
        {10, TASK(GO), 1, {{405, 105}}, .ways_out = {{{105, 105}, {105, 45}, {45, 45}}}},
        {500, TASK(GO), 1, .path = {{405, 105}}},
        {.time_s = 0}};
    outcome run = obey(CALM,
                       test_format("landscape = { fuel = \"%s\"; }; ignitions = ();",
                                   field_raster(grass_with_pond)),
                       "", orders);
    assert_contains(run.heard, " 10:1:ABANDONED:NO_WAY 130:0:READY:NONE");
    assert_contains(run.heard, ":2:DONE:NONE");
}

static void an_attack_is_done_when_the_fire_is_ringed(void **state) {
    (void)state;
    const command orders[] = {{2000, TASK(ATTACK), 1, .path = {{560, 600}}}, {.time_s = 0}};
    outcome run =
        obey(CALM, GRASS "ignitions = ( { x = 615; y = 615; } );", "line_rate = 0.4;", orders);
    assert_contains(run.heard, ":1:DONE:NONE");
    require(run_number(run.folder, "contained_s") < 7200.0);
}

/* Shrub burns low in still air. The crew must notice that the wind has changed that. */
static void a_crew_abandons_its_order_when_a_new_wind_brings_tall_flames(void **state) {
    (void)state;
    const char *table =
        test_write(test_folder(), "wind.csv", "time,wind_speed,wind_from\n0,0,270\n1200,3.5,270\n");
    const command orders[] = {{10, TASK(LINE), 2, {{255, 105}, {255, 140}}, .escape = {105, 1100}},
                              {.time_s = 0}};
    outcome run = obey(test_format("file = \"%s\";", table),
                       "landscape = { columns = 40; rows = 40; cell = 30; fuel = 5; };"
                       "ignitions = ( { x = 15; y = 105; } );",
                       "line_rate = 0.001;", orders);
    assert_contains(run.heard, ":1:ABANDONED:FLAMES");
    assert_near(run_number(run.folder, "overrun_agents"), 0.0, 0.0);
}

static void an_aircraft_drops_reloads_and_turns_as_ordered(void **state) {
    (void)state;
    const command orders[] = {
        {10, TASK(DROP), 2, .path = {{605, 105}, {905, 105}}},
        {20, TASK(LINE), 2, .path = {{5, 5}, {50, 5}}},
        {200, TASK(GO), 1, .path = {{105, 5105}}},
        {210, .task = TASK(WITHDRAW)},
        {.time_s = 0},
    };
    assert_string_equal(
        obey(CALM, UNLIT, "kind = \"tanker\"; speed = 50; reload = 100;", orders).heard,
        "0:0:READY:NONE 20:2:REFUSED:BAD_ORDER 26:1:DONE:NONE 142:0:READY:NONE "
        "210:3:ABANDONED:REPLACED 220:4:DONE:NONE 220:0:READY:NONE ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crew_goes_builds_escapes_and_waits_as_ordered),
        cmocka_unit_test(work_stops_at_the_deadline_or_a_later_order),
        cmocka_unit_test(an_order_that_cannot_be_carried_out_is_refused_and_the_last_stands),
        cmocka_unit_test(a_crew_gives_up_where_there_is_no_way_or_no_fire),
        cmocka_unit_test(a_crew_takes_the_way_out_of_the_cell_where_its_order_ends),
        cmocka_unit_test(a_crew_looks_for_no_way_round_under_a_strict_order),
        cmocka_unit_test(an_attack_is_done_when_the_fire_is_ringed),
        cmocka_unit_test(a_crew_abandons_its_order_when_a_new_wind_brings_tall_flames),
        cmocka_unit_test(an_aircraft_drops_reloads_and_turns_as_ordered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
