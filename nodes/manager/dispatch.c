/* The columns are the tactics, the offers and the parcels. The rows are the units, the parcels and
 * the tasks. Once the tactics are whole, what is left is an assignment, whose corners are whole. */
#include "nodes/manager/dispatch.h"

#include <Cbc_C_Interface.h>
#include <signal.h>
#include <stdlib.h>

typedef EF_LIST(double) numbers;

/* Column by column, as CBC takes it. */
typedef struct {
    EF_LIST(CoinBigIndex) starts;
    EF_LIST(int) rows;
    numbers elements;
    numbers costs;
    numbers ones;
    numbers row_least;
    numbers row_most;
    bool failed;
} programme;

static void add_column(programme *self, double worth) {
    self->failed |= !EF_PUSH(self->starts, (CoinBigIndex)self->rows.count) ||
                    !EF_PUSH(self->costs, -worth) || !EF_PUSH(self->ones, 1.0);
}

static void add_element(programme *self, size_t row, double value) {
    self->failed |= !EF_PUSH(self->rows, (int)row) || !EF_PUSH(self->elements, value);
}

static void add_rows(programme *self, size_t count, double least, double most) {
    for (size_t i = 0; i < count; i++) {
        self->failed |= !EF_PUSH(self->row_least, least) || !EF_PUSH(self->row_most, most);
    }
}

static bool opens_task(const dispatch *self, size_t index) {
    const offer *offers = self->offers.items;
    return index == 0 || offers[index].tactic != offers[index - 1].tactic ||
           offers[index].task != offers[index - 1].task;
}

static void add_tactic(const dispatch *self, programme *made, size_t index, double scale) {
    add_column(made, scale * self->worth[index]);
    for (size_t i = 0; i < self->parcels.count; i++) {
        if ((self->parcels.items[i].savers >> index & 1) != 0) {
            add_element(made, self->unit_count + i, -1.0);
        }
    }
    size_t row = self->unit_count + self->parcels.count;
    for (size_t i = 0; i < self->offers.count; i++) {
        if (opens_task(self, i) && self->offers.items[i].tactic == index) {
            add_element(made, row, -1.0);
        }
        row += opens_task(self, i);
    }
}

/* Values may be in any unit, and CBC's tolerances are absolute. */
static double scale_of(const dispatch *self) {
    double total = 0.0;
    for (size_t i = 0; i < self->parcels.count; i++) {
        total += self->parcels.items[i].worth;
    }
    return total > 0.0 ? 1e4 / total : 1.0;
}

static void write_down(const dispatch *self, programme *made) {
    double scale = scale_of(self);
    add_rows(made, self->unit_count, 0.0, 1.0);
    add_rows(made, self->parcels.count, -MOST_TACTICS, 0.0);
    for (size_t i = 0; i < self->tactic_count; i++) {
        add_tactic(self, made, i, scale);
    }
    for (size_t i = 0; i < self->offers.count; i++) {
        add_rows(made, opens_task(self, i), 0.0, 0.0);
        add_column(made, -scale * self->offers.items[i].cost);
        add_element(made, self->offers.items[i].unit, 1.0);
        add_element(made, made->row_most.count - 1, 1.0);
    }
    for (size_t i = 0; i < self->parcels.count; i++) {
        add_column(made, scale * self->parcels.items[i].worth);
        add_element(made, self->unit_count + i, 1.0);
    }
    made->failed |= !EF_PUSH(made->starts, (CoinBigIndex)made->rows.count);
}

/* CBC takes over SIGINT and keeps it, so the signal is held back until its handler is restored. */
static void solve_undisturbed(Cbc_Model *model) {
    sigset_t interrupt;
    sigset_t mask;
    struct sigaction handler;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(SIG_BLOCK, &interrupt, &mask);
    sigaction(SIGINT, NULL, &handler);
    Cbc_solve(model);
    sigaction(SIGINT, &handler, NULL);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

static void solve(dispatch *self, const programme *made, int most_nodes) {
    /* Plain branch and bound on one thread. The rest draws on random numbers that CBC keeps for the
     * whole process, and cuts would spoil the assignment's whole corners. */
    static const char *const PARAMETERS[][2] = {
        {"log", "0"},    {"slog", "0"},         {"preprocess", "off"},
        {"cuts", "off"}, {"heuristics", "off"}, {"presolve", "off"},
    };
    Cbc_Model *model = Cbc_newModel();
    Cbc_loadProblem(model, (int)made->costs.count, (int)made->row_most.count, made->starts.items,
                    made->rows.items, made->elements.items, NULL, made->ones.items,
                    made->costs.items, made->row_least.items, made->row_most.items);
    for (size_t i = 0; i < self->tactic_count; i++) {
        Cbc_setInteger(model, (int)i);
    }
    Cbc_setLogLevel(model, 0);
    for (size_t i = 0; i < EF_COUNT(PARAMETERS); i++) {
        Cbc_setParameter(model, PARAMETERS[i][0], PARAMETERS[i][1]);
    }
    Cbc_setMaximumNodes(model, most_nodes);
    solve_undisturbed(model);
    const double *best = Cbc_bestSolution(model);
    for (size_t i = 0; i < self->offers.count; i++) {
        self->offers.items[i].sent = best != NULL && best[self->tactic_count + i] > 0.5;
    }
    Cbc_deleteModel(model);
}

bool dispatch_solve(dispatch *self, int most_nodes) {
    programme made = {0};
    write_down(self, &made);
    if (!made.failed && self->offers.count > 0) {
        solve(self, &made, most_nodes);
    }
    free(made.starts.items);
    free(made.rows.items);
    free(made.elements.items);
    free(made.costs.items);
    free(made.ones.items);
    free(made.row_least.items);
    free(made.row_most.items);
    return !made.failed;
}
