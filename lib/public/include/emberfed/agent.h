/* An agent in a program of your own, with no ports or couplings to see to.
 *
 * Write the callbacks of an ef_agent_type, and return ef_agent_main() from main(). A mistake in a
 * call ends the run with the agent and the cause named; the callback just carries on and returns.
 * Coordinates are the map's, in metres. Emberfed's docs/plug-ins.md gives the exact rules.
 *
 * Structs that the library hands out last until the callback returns. They may gain members at
 * their ends, so reach them only through the pointers given. */
#ifndef EMBERFED_AGENT_H
#define EMBERFED_AGENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Flames of this length overrun a crew, and are too long for a direct attack. */
#define EF_AGENT_FLAME_LIMIT_M 2.4

typedef struct ef_agent ef_agent;

typedef struct {
    double west_m;
    double east_m;
    double south_m;
    double north_m;
    double cell_m;
    int32_t columns;
    int32_t rows;
} ef_agent_map;

typedef enum {
    EF_AGENT_UNBURNABLE = 0,
    EF_AGENT_UNBURNED = 1,
    EF_AGENT_BURNING = 2,
    EF_AGENT_BURNED = 3,
    EF_AGENT_UNBURNED_WET = 4,
    EF_AGENT_BURNING_WET = 5,
    EF_AGENT_BURNED_WET = 6,
    EF_AGENT_LINE = 7
} ef_agent_phase;

/* A cell, as it last told of itself. */
typedef struct {
    uint32_t number; /* row * columns + column, from the north-west corner */
    ef_agent_phase phase;
    bool burning; /* wet or not */
    uint32_t fuel;
    double x_m; /* its centre */
    double y_m;
    double distance_m; /* from the agent to its centre */
    double slope_deg;
    double elevation_m;
    double fuel_load_t_ha;

    /* The fire as it arrived; 0 until it does. */
    double arrival_s;
    double flame_m;
    double intensity_kw_m;
    double heading_deg;

    /* A head fire here in the present weather, and at the worst that fuzzy weather allows. */
    double head_rate_m_s;
    double head_flame_m;
    double head_deg;
    double length_to_width;
    double worst_head_rate_m_s;
    double worst_head_flame_m;
} ef_agent_cell;

/* This one never grows. */
typedef struct {
    double x_m;
    double y_m;
} ef_agent_point;

typedef enum {
    EF_AGENT_TASK_GO = 1,
    EF_AGENT_TASK_LINE = 2,
    EF_AGENT_TASK_ATTACK = 3,
    EF_AGENT_TASK_DROP = 4,
    EF_AGENT_TASK_WITHDRAW = 5,
    EF_AGENT_TASK_WAIT = 6
} ef_agent_task;

/* A WayOut of orders.proto. This one never grows. */
typedef struct {
    const ef_agent_point *path; /* in straight lines, from a cell of the route to a refuge */
    size_t path_count;
    double leave_s; /* the last safe time to start it; INFINITY for no limit */
} ef_agent_way_out;

/* An Order of orders.proto. */
typedef struct {
    uint64_t id;
    ef_agent_task task;
    bool anticlockwise;
    const ef_agent_point *path;
    size_t path_count;
    const ef_agent_point *via;
    size_t via_count;
    const ef_agent_point *escape; /* or NULL */
    double offset_m;
    double deadline_s; /* INFINITY for none */
    const char *reason;
    bool strict; /* only the straight lines through `via` and along `path` are checked as safe */
    const ef_agent_way_out *ways_out; /* take the one that starts in its cell when the order ends */
    size_t way_out_count;
} ef_agent_order;

typedef enum {
    EF_AGENT_READY = 1,
    EF_AGENT_UNDER_WAY = 2,
    EF_AGENT_DONE = 3,
    EF_AGENT_ABANDONED = 4,
    EF_AGENT_REFUSED = 5
} ef_agent_progress;

/* Only `decide` is required; leave the rest zeroed. Keep all that changes in `state`, which is
 * `state_size` zeroed bytes: after a lost connection the agent is made afresh in the same process.
 */
typedef struct {
    size_t state_size;
    /* Before it enters: read settings, and give it a place if its entry has none. */
    void (*start)(ef_agent *agent, void *state);
    /* It stands and knows its cells: begin one action. With none, it waits for any news. */
    void (*decide)(ef_agent *agent, void *state);
    /* A cell in view told its state. */
    void (*cell)(ef_agent *agent, void *state, const ef_agent_cell *cell);
    /* Without this, orders are refused. */
    void (*order)(ef_agent *agent, void *state, const ef_agent_order *order);
    /* Frees what `state` points to. */
    void (*destroy)(void *state);
} ef_agent_type;

/* The whole of main(). Takes `NAME --connect ENDPOINT`, or what the launcher puts in the
 * environment. Prints any error, and returns the exit status. */
#define ef_agent_main(argc, argv, type) ef_agent_main_sized(argc, argv, type, sizeof *(type))
int ef_agent_main_sized(int argc, char **argv, const ef_agent_type *type, size_t type_size);

/* ---- What it knows ---- */

const char *ef_agent_name(const ef_agent *agent);
double ef_agent_now_s(const ef_agent *agent);

/* NAN until it has a place. */
double ef_agent_x_m(const ef_agent *agent);
double ef_agent_y_m(const ef_agent *agent);

const ef_agent_map *ef_agent_get_map(const ef_agent *agent);

/* A setting of its entry, or `fallback` if there is none. One of another type is a mistake.
 * True and false are the numbers 1 and 0. Texts last as long as the agent. */
double ef_agent_number(ef_agent *agent, const char *name, double fallback);
const char *ef_agent_text(ef_agent *agent, const char *name, const char *fallback);

/* All its settings, as a JSON object. */
const char *ef_agent_settings_json(const ef_agent *agent);

/* The cells in view, in the order of their numbers; NULL past the last. */
size_t ef_agent_cell_count(const ef_agent *agent);
const ef_agent_cell *ef_agent_get_cell(const ef_agent *agent, size_t index);

/* Never NULL in `decide`. */
const ef_agent_cell *ef_agent_own_cell(const ef_agent *agent);

/* An output of the last answer to ef_agent_ask(). A name that it lacks is a mistake. */
double ef_agent_answer(ef_agent *agent, const char *output);

/* In [low, high), from a stream that depends only on the run's seed and the agent's name. */
double ef_agent_random(ef_agent *agent, double low, double high);

/* ---- Actions: one at most, in `decide`, which is called again when it ends ---- */

/* Each goes straight to a point on the map. The last two clear, or wet, the cells on the way. */
void ef_agent_move(ef_agent *agent, double x_m, double y_m, double speed_m_s);
void ef_agent_build_line(ef_agent *agent, double x_m, double y_m, double rate_m_s);
void ef_agent_drop(ef_agent *agent, double x_m, double y_m, double speed_m_s, double holds_kw_m,
                   double dries_s);

/* Puts its own cell out or, with `line_m` above 0, clears that much line ahead of its fire. */
void ef_agent_attack(ef_agent *agent, double duration_s, double line_m);

/* The duration may be INFINITY. */
void ef_agent_wait(ef_agent *agent, double duration_s);

/* Asks the FIS service about one case of the `rules` that its entry names. It takes no time. */
void ef_agent_ask(ef_agent *agent, const char *const *inputs, const double *values, size_t count);

/* Its entry must be `optional`. */
void ef_agent_leave(ef_agent *agent);

/* ---- The rest ---- */

/* Only in `start`. */
void ef_agent_place(ef_agent *agent, double x_m, double y_m);

/* From its next step or action's end, it sees the cells whose centres are within the radius. */
void ef_agent_set_sight(ef_agent *agent, double radius_m);

/* Ends a move, line, drop or wait where it is. An attack cannot be stopped. */
void ef_agent_stop(ef_agent *agent);

/* Tells the manager how an order stands. The id is 0 with EF_AGENT_READY. */
void ef_agent_status(ef_agent *agent, uint64_t order_id, ef_agent_progress progress);

/* Ends the run with this cause. */
void ef_agent_fail(ef_agent *agent, const char *cause);

#ifdef __cplusplus
}
#endif

#endif
