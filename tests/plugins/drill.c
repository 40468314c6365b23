/* Plug-ins that use each call of the public library: `test-drill agent`, `boss` or `watcher`. */
#include <emberfed/agent.h>
#include <emberfed/model.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "fire.pb-c.h"
#include "orders.pb-c.h"

/* ---- An agent that takes a step of its `script`, a letter, each time that it decides ---- */

static void decide(ef_agent *agent, void *state) {
    size_t *step = state;
    const char *script = ef_agent_text(agent, "script", "");
    double x_m = ef_agent_number(agent, "to_x", 0.0);
    double y_m = ef_agent_number(agent, "to_y", 0.0);
    double speed_m_s = ef_agent_number(agent, "speed", 1.0);
    switch (*step < strlen(script) ? script[(*step)++] : '\0') {
    case '2':
        ef_agent_wait(agent, 1.0);
        ef_agent_wait(agent, 1.0);
        break;
    case 'm':
        ef_agent_move(agent, x_m, y_m, speed_m_s);
        break;
    case 'l':
        ef_agent_build_line(agent, x_m, y_m, speed_m_s);
        break;
    case 'n':
        ef_agent_build_line(agent, ef_agent_x_m(agent), ef_agent_y_m(agent) + 8.0, speed_m_s);
        break;
    case 'd':
        ef_agent_drop(agent, x_m, y_m, speed_m_s, 1e5, 1e5);
        break;
    case '?':
        ef_agent_ask(agent, (const char *[]){"heat"}, (double[]){2.5}, 1);
        break;
    case 'w':
        ef_agent_wait(agent, ef_agent_answer(agent, "REST"));
        break;
    case 'c':
        printf("%s sees %zu cells at %g s\n", ef_agent_name(agent), ef_agent_cell_count(agent),
               ef_agent_now_s(agent));
        fflush(stdout);
        break;
    case 'x':
        ef_agent_leave(agent);
        break;
    case '!':
        ef_agent_fail(agent, "out of water");
        break;
    default:
        break;
    }
}

static void start(ef_agent *agent, void *state) {
    (void)state;
    ef_agent_set_sight(agent, ef_agent_number(agent, "sight", 0.0));
}

static void see(ef_agent *agent, void *state, const ef_agent_cell *cell) {
    (void)state;
    if (cell->burning && ef_agent_number(agent, "wary", 0.0) != 0.0) {
        ef_agent_stop(agent);
    }
}

static void obey(ef_agent *agent, void *state, const ef_agent_order *order) {
    (void)state;
    bool understood = order->task == EF_AGENT_TASK_GO && order->path_count == 1 &&
                      order->path[0].y_m == 20.0 && order->escape == NULL &&
                      isinf(order->deadline_s) && order->strict && order->way_out_count == 1 &&
                      order->ways_out[0].path_count == 1 &&
                      order->ways_out[0].path[0].y_m == 20.0 && order->ways_out[0].leave_s == 40.0;
    ef_agent_status(agent, order->id, understood ? EF_AGENT_DONE : EF_AGENT_ABANDONED);
}

/* ---- An executive that couples itself to the agent, and orders it after a fuzzy time ---- */

typedef struct {
    int events;
    char report[100];
} boss;

static void boss_start(ef_devs *model, void *state) {
    (void)state;
    ef_devs_add_input(model, "status", "emberfed.OrderStatus");
    ef_devs_add_output(model, "order", "emberfed.Order");
}

static double boss_advance(ef_devs *model, const void *state) {
    int events = ((const boss *)state)->events;
    return events == 0   ? ef_devs_at(model, 5.0)
           : events == 1 ? ef_devs_after_fuzzy(model, 8.0, 10.0, 10.0, 12.0)
                         : INFINITY;
}

static void boss_output(ef_devs *model, const void *state) {
    (void)state;
    Emberfed__Point point = EMBERFED__POINT__INIT;
    point.y_m = 20.0;
    Emberfed__Order order = EMBERFED__ORDER__INIT;
    order.id = 7;
    order.task = EMBERFED__TASK__TASK_GO;
    order.n_path = 1;
    order.path = (Emberfed__Point *[]){&point};
    Emberfed__WayOut way = EMBERFED__WAY_OUT__INIT;
    way.n_path = 1;
    way.path = order.path;
    way.leave_s = 40.0;
    order.strict = true;
    order.n_ways_out = 1;
    order.ways_out = (Emberfed__WayOut *[]){&way};
    uint8_t bytes[128];
    ef_devs_send(model, 0, EF_DEVS_WHOLE, bytes, emberfed__order__pack(&order, bytes));
}

static void boss_step(ef_devs *model, void *state) {
    if (((boss *)state)->events++ == 0) {
        ef_devs_couple(model, "boss", "order", EF_DEVS_WHOLE, "hand", "order", EF_DEVS_WHOLE);
        ef_devs_couple(model, "hand", "status", EF_DEVS_WHOLE, "boss", "status", EF_DEVS_WHOLE);
    }
}

static void boss_hear(ef_devs *model, void *state, double elapsed_s) {
    (void)elapsed_s;
    boss *self = state;
    const ef_devs_message *message = ef_devs_get_message(model, ef_devs_message_count(model) - 1);
    Emberfed__OrderStatus *status =
        emberfed__order_status__unpack(NULL, message->size, message->payload);
    snprintf(self->report, sizeof self->report, "{\"heard\": \"%s: order %d is %d at %.6g s\"}",
             message->source, (int)status->id, (int)status->progress, ef_devs_now_s(model));
    emberfed__order_status__free_unpacked(status, NULL);
}

static void boss_finish(ef_devs *model, void *state, bool complete) {
    ef_devs_report(model, complete ? ((boss *)state)->report : "{}");
}

/* ---- An agent with a position, a misspelt port, and no other ---- */

static void watcher_start(ef_devs *model, void *state) {
    (void)state;
    ef_devs_add_output(model, "position", "emberfed.Position");
    ef_devs_add_output(model, "ffaction", "emberfed.FireFight");
    ef_devs_promise_period(model, 10.0);
}

static double watcher_advance(ef_devs *model, const void *state) {
    (void)model;
    return *(const int *)state < 2 ? 10.0 : INFINITY;
}

static void watcher_output(ef_devs *model, const void *state) {
    Emberfed__Position position = EMBERFED__POSITION__INIT;
    position.agent = "watcher";
    position.x_m = position.y_m = 100.0 * (*(const int *)state + 1);
    uint8_t bytes[64];
    ef_devs_send(model, 0, EF_DEVS_WHOLE, bytes, emberfed__position__pack(&position, bytes));
}

static void watcher_step(ef_devs *model, void *state) {
    (void)model;
    (*(int *)state)++;
}

int main(int argc, char **argv) {
    /* As programs that were built with an earlier and a later header would give it. */
    struct {
        ef_agent_type type;
        const char *later;
    } grown = {{sizeof(size_t), start, decide, see, obey, NULL}, NULL};
    if (strcmp(argv[1], "older") == 0) {
        return ef_agent_main_sized(argc - 1, argv + 1, &grown.type, offsetof(ef_agent_type, order));
    }
    if (strcmp(argv[1], "agent") == 0 || strcmp(argv[1], "newer") == 0) {
        grown.later = argv[1][0] == 'n' ? "used" : NULL;
        return ef_agent_main_sized(argc - 1, argv + 1, &grown.type, sizeof grown);
    }
    ef_devs_type bossing = {sizeof(boss), boss_start, boss_advance,         boss_output,
                            boss_step,    boss_hear,  .finish = boss_finish};
    ef_devs_type watching = {sizeof(int), watcher_start, watcher_advance, watcher_output,
                             .delta_int = watcher_step};
    return ef_devs_main(argc - 1, argv + 1, strcmp(argv[1], "boss") == 0 ? &bossing : &watching);
}
