/* The least lag from each port to each federate's inputs: shortest paths over the couplings and the
 * federates' declared delays. An executive's input reaches everyone, since its transition may
 * change the couplings. The table changes only when two ports gain their first coupling or lose
 * their last, so it is seldom worked out. */
#include "coordinator/federation.h"

static const ef_lag one_half = {0.0, 1};

static bool lay_out(federation *self) {
    size_t width = self->members.count;
    size_t rows = 0;
    for (size_t i = 0; i < width; i++) {
        rows += 1 + self->members.items[i]->input_count + self->members.items[i]->output_count;
    }
    if (!EF_RESERVE(self->reach_table, rows * width)) {
        return federation_out_of_memory(self);
    }
    for (size_t i = 0; i < rows * width; i++) {
        self->reach_table.items[i] = EF_LAG_NEVER;
    }
    ef_lag *row = self->reach_table.items;
    for (size_t i = 0; i < width; i++) {
        member *who = self->members.items[i];
        who->reach = row;
        row += width;
        for (size_t j = 0; j < who->input_count; j++, row += width) {
            who->inputs[j].reach = row;
            for (size_t k = 0; who->executive && k < width; k++) {
                row[k] = one_half;
            }
            row[i] = (ef_lag){0.0, 0};
        }
        for (size_t j = 0; j < who->output_count; j++, row += width) {
            who->outputs[j].reach = row;
        }
    }
    return true;
}

/* Shortens the lags of one row by way of another. True if any changed. */
static bool relax(ef_lag *row, ef_lag step, const ef_lag *onward, size_t width) {
    bool changed = false;
    for (size_t i = 0; i < width; i++) {
        ef_lag lag = ef_lag_add(step, onward[i]);
        if (ef_lag_less(lag, row[i])) {
            row[i] = lag;
            changed = true;
        }
    }
    return changed;
}

static bool relax_member(member *who, size_t width) {
    bool changed = false;
    for (size_t i = 0; i < who->output_count; i++) {
        output_port *port = &who->outputs[i];
        for (size_t j = 0; j < port->edges.count; j++) {
            port_edge *edge = &port->edges.items[j];
            edge->in_reach = edge->couplings > 0;
            if (edge->in_reach && relax(port->reach, one_half, edge->to->reach, width)) {
                changed = true;
            }
        }
        for (size_t j = 0; j < who->input_count; j++) {
            if (relax(who->inputs[j].reach, member_delay(who, j, i), port->reach, width)) {
                changed = true;
            }
        }
        relax(who->reach, (ef_lag){0.0, 0}, port->reach, width);
    }
    return changed;
}

ef_lag member_delay(const member *self, size_t input, size_t output) {
    double seconds = self->delays_s[input * self->output_count + output];
    return seconds > 0.0 ? (ef_lag){seconds, 0} : one_half;
}

bool federation_update_reach(federation *self) {
    if (!self->reach_stale && self->edges_changed == 0) {
        return true;
    }
    if (!lay_out(self)) {
        return false;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < self->members.count; i++) {
            member *who = self->members.items[i];
            who->echoes_stale = true;
            changed = relax_member(who, self->members.count) || changed;
        }
    }
    self->reach_stale = false;
    self->edges_changed = 0;
    return true;
}
