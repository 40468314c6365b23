/* A scout roams until it sees low flames, and puts them out, the nearest first.
 * Settings: speed (m/s), sight (m), and shift (s), after which it leaves. */
#include <emberfed/agent.h>
#include <math.h>

typedef struct {
    double speed_m_s;
    double off_duty_s;
    bool roaming;
} scout;

static bool can_fight(const ef_agent_cell *cell) {
    return cell->burning && cell->flame_m < EF_AGENT_FLAME_LIMIT_M;
}

static void start(ef_agent *agent, void *state) {
    scout *self = (scout *)state;
    const ef_agent_map *map = ef_agent_get_map(agent);
    self->speed_m_s = ef_agent_number(agent, "speed", 1.5);
    self->off_duty_s = ef_agent_now_s(agent) + ef_agent_number(agent, "shift", INFINITY);
    ef_agent_set_sight(agent, ef_agent_number(agent, "sight", 150.0));
    if (isnan(ef_agent_x_m(agent))) {
        ef_agent_place(agent, (map->west_m + map->east_m) / 2, (map->south_m + map->north_m) / 2);
    }
}

static void see(ef_agent *agent, void *state, const ef_agent_cell *cell) {
    if (((scout *)state)->roaming && can_fight(cell)) {
        ef_agent_stop(agent);
    }
}

static void decide(ef_agent *agent, void *state) {
    scout *self = (scout *)state;
    const ef_agent_cell *target = NULL;
    for (size_t i = 0; i < ef_agent_cell_count(agent); i++) {
        const ef_agent_cell *cell = ef_agent_get_cell(agent, i);
        if (can_fight(cell) && (target == NULL || cell->distance_m < target->distance_m)) {
            target = cell;
        }
    }
    self->roaming = target == NULL;
    if (ef_agent_now_s(agent) >= self->off_duty_s) {
        ef_agent_leave(agent);
    } else if (can_fight(ef_agent_own_cell(agent))) {
        ef_agent_attack(agent, ef_agent_random(agent, 20.0, 40.0), 0.0);
    } else if (target != NULL) {
        ef_agent_move(agent, target->x_m, target->y_m, self->speed_m_s);
    } else {
        const ef_agent_map *map = ef_agent_get_map(agent);
        double x_m = ef_agent_random(agent, map->west_m, map->east_m);
        double y_m = ef_agent_random(agent, map->south_m, map->north_m);
        ef_agent_move(agent, x_m, y_m, self->speed_m_s);
    }
}

int main(int argc, char **argv) {
    ef_agent_type type = {
        .state_size = sizeof(scout), .start = start, .decide = decide, .cell = see};
    return ef_agent_main(argc, argv, &type);
}
