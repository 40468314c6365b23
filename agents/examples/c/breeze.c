/* A weather model: a west wind that a sea breeze turns round.
 * Settings: speed (m/s at 20 ft), and turn (s), when the wind starts to blow from the east. */
#include <emberfed/model.h>
#include <math.h>

#include "fire.pb-c.h"

typedef struct {
    size_t port;
    int sent;
} breeze;

static void start(ef_devs *model, void *state) {
    ((breeze *)state)->port = ef_devs_add_output(model, "weather", "emberfed.Weather");
}

static double time_advance(ef_devs *model, const void *state) {
    int sent = ((const breeze *)state)->sent;
    return sent == 0 ? 0.0 : sent == 1 ? ef_devs_number(model, "turn", 1800.0) : INFINITY;
}

static Emberfed__Interval *crisp(Emberfed__Interval *room, double value) {
    emberfed__interval__init(room);
    room->low = room->core_low = room->core_high = room->high = value;
    return room;
}

static void output(ef_devs *model, const void *state) {
    const breeze *self = state;
    Emberfed__Interval values[7];
    Emberfed__Weather weather = EMBERFED__WEATHER__INIT;
    weather.wind_speed_m_s = crisp(&values[0], ef_devs_number(model, "speed", 2.0));
    weather.wind_from_deg = crisp(&values[1], self->sent == 0 ? 270.0 : 90.0);
    weather.dead_1h_percent = crisp(&values[2], 6.0);
    weather.dead_10h_percent = crisp(&values[3], 7.0);
    weather.dead_100h_percent = crisp(&values[4], 8.0);
    weather.herb_percent = crisp(&values[5], 60.0);
    weather.woody_percent = crisp(&values[6], 90.0);
    weather.last = self->sent == 1;
    uint8_t bytes[512];
    ef_devs_send(model, self->port, EF_DEVS_WHOLE, bytes, emberfed__weather__pack(&weather, bytes));
}

static void delta_int(ef_devs *model, void *state) {
    (void)model;
    ((breeze *)state)->sent++;
}

int main(int argc, char **argv) {
    ef_devs_type type = {.state_size = sizeof(breeze),
                         .start = start,
                         .time_advance = time_advance,
                         .output = output,
                         .delta_int = delta_int};
    return ef_devs_main(argc, argv, &type);
}
