#include "agents/timing.h"

#include "lib/devs/stamp.h"

timing_duration timing_schedule(ef_interval duration_s, const ef_setup *setup) {
    double scheduled_s = ef_interval_defuzzify(duration_s, setup->defuzzifier, setup->confidence);
    if (ef_interval_is_crisp(duration_s) || scheduled_s <= 0.0) {
        return (timing_duration){duration_s.low, ef_crisp(1.0)};
    }
    return (timing_duration){scheduled_s, timing_spread(duration_s, 1.0 / scheduled_s)};
}

ef_interval timing_spread(ef_interval spread, double seconds) {
    return (ef_interval){spread.low * seconds, spread.core_low * seconds,
                         spread.core_high * seconds, spread.high * seconds};
}

static ef_stamp carried(const ef_stamp *own, double now_s) {
    ef_stamp stamp = *own;
    stamp.interval_s = ef_interval_is_crisp(own->interval_s)
                           ? ef_crisp(now_s)
                           : ef_interval_add(own->interval_s, ef_crisp(now_s - own->time_s));
    stamp.time_s = now_s;
    return stamp;
}

ef_stamp timing_after(const ef_stamp *own, double now_s, ef_interval spread, double seconds) {
    ef_stamp start = carried(own, now_s);
    return ef_interval_is_crisp(spread)
               ? carried(&start, now_s + seconds)
               : ef_stamp_after_fuzzy(&start, timing_spread(spread, seconds), seconds);
}

void timing_restamp(const ef_stamp *own, ef_context *context) {
    ef_stamp stamp = carried(own, ef_now_s(context));
    if (stamp.time_s != own->time_s) {
        ef_stamp_join(&stamp, ef_now_stamp(context));
    }
    ef_restamp(context, &stamp);
}
