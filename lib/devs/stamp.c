#include "lib/devs/stamp.h"

ef_stamp ef_stamp_after_fuzzy(const ef_stamp *began, ef_interval lifespan_s, double scheduled_s) {
    double steps = began->fuzzy_steps;
    double membership = ef_interval_membership(lifespan_s, scheduled_s);
    return (ef_stamp){
        .time_s = began->time_s + scheduled_s,
        .interval_s = ef_interval_add(began->interval_s, lifespan_s),
        .validity = (began->validity * steps + membership) / (steps + 1.0),
        .fuzzy_steps = began->fuzzy_steps + (began->fuzzy_steps < UINT32_MAX ? 1U : 0U),
    };
}
