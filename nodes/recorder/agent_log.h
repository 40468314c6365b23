/* Where the agents went, what they did, and the line that they built. */
#ifndef NODES_RECORDER_AGENT_LOG_H
#define NODES_RECORDER_AGENT_LOG_H

#include <jansson.h>

#include "emberfed/tactics.h"
#include "fire.pb-c.h"
#include "orders.pb-c.h"

typedef struct {
    double time_s;
    double x_m;
    double y_m;
} agent_fix;

typedef struct {
    agent_fix at;
    Emberfed__Activity activity;
    bool overrun;
} agent_report;

typedef struct {
    double time_s; /* when it was finished */
    Emberfed__Stretch made;
} agent_stretch;

typedef struct {
    agent_fix at;
    char *text;
} agent_note;

typedef struct {
    agent_fix at;
    double told_s;
    double lead_s;
    char *detail;
} agent_close_call;

typedef struct {
    char *name;
    EF_LIST(agent_fix) track;
    EF_LIST(agent_report) reports;
    EF_LIST(agent_stretch) line; /* as it told of it */
    EF_LIST(agent_stretch) drops;
    EF_LIST(agent_note) notes;
    EF_LIST(agent_close_call) close_calls;
} agent_history;

/* A run of touching cells, that an agent cleared and did not tell of. */
typedef struct {
    size_t agent;
    double time_s;
    double length_m;
    size_t first; /* among the log's `line_cells` */
    size_t count;
    uint32_t lead; /* the first cell of the LineBuilt that it is a run of */
} agent_line;

/* Zeroed, it is empty. */
typedef struct {
    EF_LIST(agent_history) agents; /* in the order that they were first heard of */
    json_t *indices;               /* of the agents, by name */
    EF_LIST(agent_line) lines;
    EF_LIST(uint32_t) line_cells;
    ef_cells finished; /* the cells of the line that was told of at `finished_s` */
    double finished_s;
} agent_log;

void agent_log_free(agent_log *self);

bool agent_log_add_fix(agent_log *self, const char *name, agent_fix fix, ef_error *error);
bool agent_log_add_report(agent_log *self, const char *name, double time_s,
                          const Emberfed__AgentReport *report, ef_error *error);
bool agent_log_add_line(agent_log *self, const ef_grid *grid, const Emberfed__LineBuilt *line,
                        ef_error *error);
bool agent_log_add_close_call(agent_log *self, double told_s, const Emberfed__CloseCall *call,
                              ef_error *error);

/* Forgets what agents told after a time, and all of `lines` but the first `line_count`. */
void agent_log_cut(agent_log *self, double time_s, size_t line_count);

/* How often an agent's position lay in another cell than its last. */
uint64_t agent_log_crossings(const agent_log *self, const ef_grid *grid);

/* How many agents were ever overrun. */
size_t agent_log_overrun(const agent_log *self);

/* The summary's `close_calls`: each agent's closest, the closest first. NULL if memory ran out. */
json_t *agent_log_close_calls(const agent_log *self);

/* The length of the line finished by a time. */
double agent_log_line_m(const agent_log *self, double time_s);

/* The number of drops made by a time. */
size_t agent_log_drops(const agent_log *self, double time_s);

#endif
