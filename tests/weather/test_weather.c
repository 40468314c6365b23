#include <stdlib.h>

#include "emberfed/payload.h"
#include "emberfed/simulator.h"
#include "fire.pb-c.h"
#include "nodes/weather/conditions.h"
#include "nodes/weather/dead_fuel.h"
#include "nodes/weather/weather.h"
#include "tests/support/support.h"

#define HOUR_S 3600.0
#define DAY_S 86400.0
#define LIVE "'herb_percent': 60, 'woody_percent': 90"
#define MOISTURE "'dead_1h_percent': 6, 'dead_10h_percent': 7, 'dead_100h_percent': 8, " LIVE
#define WIND "'wind_speed_m_s': 5, 'wind_from_deg': 270"
#define STEADY "'gust_percent': 0, 'veer_deg': 0"

typedef struct {
    EF_LIST(conditions) sent;
    Emberfed__WindHeight wind_height;
} log_book;

static bool note_output(void *host, const ef_message *message, ef_error *error) {
    (void)error;
    log_book *book = host;
    Emberfed__Weather *weather = emberfed__weather__unpack(NULL, message->size, message->payload);
    require(weather != NULL && ef_interval_is_crisp(message->stamp.interval_s));
    const Emberfed__Interval *wire[] = {weather->wind_speed_m_s,    weather->wind_from_deg,
                                        weather->dead_1h_percent,   weather->dead_10h_percent,
                                        weather->dead_100h_percent, weather->herb_percent,
                                        weather->woody_percent};
    conditions sent = {.time_s = message->stamp.time_s};
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        sent.values[i] = ef_interval_from_wire(wire[i]);
        require(ef_interval_is_ordered(sent.values[i]));
    }
    book->wind_height = weather->wind_height;
    emberfed__weather__free_unpacked(weather, NULL);
    require(EF_PUSH(book->sent, sent));
    return true;
}

/* The settings are JSON with single quotes. */
static ef_model *create(const char *settings, ef_setup setup, ef_error *error) {
    ef_buffer json = {0};
    for (; *settings != '\0'; settings++) {
        ef_buffer_add(&json, *settings == '\'' ? "\"" : settings, 1);
    }
    setup.name = "weather";
    setup.settings = json_loads(json.text, 0, NULL);
    free(json.text);
    require(setup.settings != NULL);
    ef_model *model = weather_kind.create(&setup, error);
    json_decref(setup.settings);
    return model;
}

/* Runs until the model has nothing left to do, and expects `count` messages. */
static log_book run(const char *settings, ef_setup setup, size_t count) {
    ef_error error = {0};
    ef_model *model = create(settings, setup, &error);
    assert_ok(model, error);
    log_book book = {0};
    ef_simulator_options options = {
        .start = {setup.start_s, 0}, .host = &book, .on_output = note_output};
    ef_simulator *simulator = ef_simulator_new(model, &options, &error);
    assert_ok(simulator != NULL && ef_simulator_run(simulator, setup.end_s, &error), error);
    require(isinf(ef_simulator_next(simulator).time_s));
    ef_simulator_free(simulator);
    assert_int_equal(book.sent.count, count);
    require(book.sent.items != NULL);
    return book;
}

static double low(const log_book *book, size_t message, condition which) {
    return book->sent.items[message].values[which].low;
}

static void constant_fuzzy_weather_is_sent_once_as_it_is(void **state) {
    (void)state;
    log_book book = run("{'wind_height': '10m', 'base': {'wind_speed_m_s': [4, 5, 5.5, 7],"
                        "'wind_from_deg': [-10, 0, 0, 10], " MOISTURE "}}",
                        (ef_setup){.end_s = DAY_S}, 1);
    const conditions expected = {0,
                                 {{4, 5, 5.5, 7},
                                  {350, 360, 360, 370},
                                  ef_crisp(6),
                                  ef_crisp(7),
                                  ef_crisp(8),
                                  ef_crisp(60),
                                  ef_crisp(90)}};
    assert_memory_equal(book.sent.items, &expected, sizeof expected);
    assert_int_equal(book.wind_height, EMBERFED__WIND_HEIGHT__WIND_HEIGHT_10M);
    free(book.sent.items);
}

static void uncertainty_widens_every_row_and_stops_at_the_least_values(void **state) {
    (void)state;
    log_book book = run("{'base': {" WIND ", " MOISTURE "}, 'rows': [{'time_s': 0},"
                        "{'time_s': 60, 'wind_speed_m_s': 10, 'wind_from_deg': 5}],"
                        "'uncertainty': {'times': {'wind_speed_m_s': [0.75, 1, 1, 1.25]}, 'plus': {"
                        "'wind_from_deg': [-15, 0, 0, 15], 'dead_1h_percent': [-7, 0, 0, 7]}}}",
                        (ef_setup){.end_s = DAY_S}, 2);
    const ef_interval expected[][3] = {
        {{3.75, 5, 5, 6.25}, {255, 270, 270, 285}, {1, 6, 6, 13}},
        {{7.5, 10, 10, 12.5}, {350, 365, 365, 380}, {1, 6, 6, 13}},
    };
    for (size_t i = 0; i < EF_COUNT(expected); i++) {
        assert_memory_equal(book.sent.items[i].values, expected[i], sizeof expected[i]);
    }
    free(book.sent.items);
}

static void uncertainty_widens_generated_weather_and_leaves_its_course(void **state) {
    (void)state;
    ef_setup setup = {.end_s = HOUR_S, .seed = 3};
    log_book plain = run("{'base': {" WIND ", " LIVE "}, 'generate': {}}", setup, 7);
    log_book wide = run("{'base': {" WIND ", " LIVE "}, 'generate': {},"
                        "'uncertainty': {'plus': {'dead_1h_percent': [-1, 0, 0, 1]}}}",
                        setup, 7);
    for (size_t i = 0; i < plain.sent.count; i++) {
        assert_near(low(&wide, i, DEAD_1H_PERCENT), low(&plain, i, DEAD_1H_PERCENT) - 1, 1e-12);
        assert_near(low(&wide, i, WIND_SPEED_M_S), low(&plain, i, WIND_SPEED_M_S), 0);
    }
    free(plain.sent.items);
    free(wide.sent.items);
}

static const char rows[] =
    "{'base': {" WIND ", " MOISTURE "}, 'rows': [{'time_s': -60, 'wind_speed_m_s': 1},"
    "{'time_s': -30, 'wind_speed_m_s': 2}, {'time_s': 0.1, 'wind_from_deg': 0},"
    "{'time_s': 0.2, 'wind_from_deg': 360}, {'time_s': 0.3, 'wind_speed_m_s': 3},"
    "{'time_s': 60, 'wind_speed_m_s': 4}, {'time_s': 61, 'wind_speed_m_s': 9}]}";

static void rows_send_only_changes_at_exact_times_up_to_the_end(void **state) {
    (void)state;
    log_book book = run(rows, (ef_setup){.end_s = 60}, 4);
    const double expected[][3] = {{0, 2, 270}, {0.1, 5, 0}, {0.3, 3, 270}, {60, 4, 270}};
    for (size_t i = 0; i < EF_COUNT(expected); i++) {
        assert_near(book.sent.items[i].time_s, expected[i][0], 0);
        assert_near(low(&book, i, WIND_SPEED_M_S), expected[i][1], 0);
        assert_near(low(&book, i, WIND_FROM_DEG), expected[i][2], 0);
    }
    free(book.sent.items);
}

static void generated_weather_depends_on_the_seed_and_not_on_the_span(void **state) {
    (void)state;
    const char *settings = "{'base': {" WIND ", " LIVE "}, 'generate': {}}";
    log_book whole = run(settings, (ef_setup){.seed = 1, .end_s = 6000}, 11);
    log_book late = run(settings, (ef_setup){.seed = 1, .start_s = 1500, .end_s = 3000}, 4);
    log_book other = run(settings, (ef_setup){.seed = 2, .end_s = 0}, 1);
    assert_near(late.sent.items[0].time_s, 1500, 0);
    for (size_t i = 0; i < late.sent.count; i++) {
        assert_memory_equal(late.sent.items[i].values, whole.sent.items[i + 2].values,
                            sizeof late.sent.items[i].values);
    }
    require(low(&whole, 0, WIND_SPEED_M_S) != low(&other, 0, WIND_SPEED_M_S));
    free(whole.sent.items);
    free(late.sent.items);
    free(other.sent.items);
}

static void afternoons_are_windy_and_dry_and_days_repeat(void **state) {
    (void)state;
    log_book book = run("{'base': {" WIND ", " LIVE "}, 'generate': {'step_s': 3600, "
                        "'start_hour': 0, 'wind_swing_percent': 40, " STEADY "}}",
                        (ef_setup){.end_s = DAY_S}, 25);
    assert_near(low(&book, 5, WIND_SPEED_M_S), 3, 1e-9);
    assert_near(low(&book, 10, WIND_SPEED_M_S), 5, 1e-9);
    assert_near(low(&book, 15, WIND_SPEED_M_S), 7, 1e-9);
    /* The equilibria of 15 C at 60 % and of 30 C at 20 %, by hand; fine fuel lags a little. */
    assert_near(low(&book, 6, DEAD_1H_PERCENT), 10.86, 0.2);
    assert_near(low(&book, 16, DEAD_1H_PERCENT), 4.16, 0.2);
    for (condition which = DEAD_1H_PERCENT; which <= DEAD_100H_PERCENT; which++) {
        assert_near(low(&book, 24, which), low(&book, 0, which), 1e-9);
    }
    free(book.sent.items);
}

static void gusts_and_veering_have_the_stated_spread_at_any_step(void **state) {
    (void)state;
    const size_t steps = 40000;
    for (int step_s = 300; step_s <= 3000; step_s *= 10) {
        log_book book =
            run(test_format("{'base': {'wind_speed_m_s': 5, 'wind_from_deg': 180, " LIVE "},"
                            "'generate': {'step_s': %d, 'wind_swing_percent': 0, "
                            "'gust_percent': 30, 'veer_deg': 20}}",
                            step_s),
                (ef_setup){.seed = 7, .end_s = (double)(steps - 1) * step_s}, steps);
        double mean = 0;
        double gust = 0;
        double veer = 0;
        for (size_t i = 0; i < steps; i++) {
            mean += low(&book, i, WIND_SPEED_M_S) / (double)steps;
            gust += pow(low(&book, i, WIND_SPEED_M_S) - 5, 2) / (double)steps;
            veer += pow(low(&book, i, WIND_FROM_DEG) - 180, 2) / (double)steps;
        }
        assert_near(mean, 5, 0.08);
        assert_near(sqrt(gust), 1.5, 0.08);
        assert_near(sqrt(veer), 20, 1.5);
        free(book.sent.items);
    }
}

static void each_class_closes_63_percent_of_the_gap_in_its_time_lag(void **state) {
    (void)state;
    log_book book = run("{'base': {'wind_speed_m_s': [4, 5, 5, 6], 'wind_from_deg': 0, "
                        "'dead_1h_percent': [2, 20, 20, 30], 'dead_10h_percent': 20, "
                        "'dead_100h_percent': 20, " LIVE "}, 'generate': {'step_s': 3600, "
                        "'temperature_c': [25, 25], 'humidity_percent': [30, 30]}}",
                        (ef_setup){.end_s = 100 * HOUR_S}, 101);
    const double settled = 5.892;
    const double expected = settled + (20 - settled) / M_E;
    ef_interval fine = book.sent.items[1].values[DEAD_1H_PERCENT];
    assert_near(fine.low, settled + (2 - settled) / M_E, 0.01);
    assert_near(fine.core_high, expected, 0.01);
    assert_near(fine.high, settled + (30 - settled) / M_E, 0.01);
    assert_near(low(&book, 10, DEAD_10H_PERCENT), expected, 0.01);
    assert_near(low(&book, 100, DEAD_100H_PERCENT), expected, 0.01);
    ef_interval wind = book.sent.items[9].values[WIND_SPEED_M_S];
    assert_near(wind.high / wind.low, 1.5, 1e-12);
    free(book.sent.items);
}

static void generated_weather_that_never_changes_is_sent_once(void **state) {
    (void)state;
    log_book book = run("{'base': {" WIND ", " LIVE "}, 'generate': {'step_s': 1, " STEADY ","
                        "'wind_swing_percent': 0, 'temperature_c': [25, 25], "
                        "'humidity_percent': [30, 30]}}",
                        (ef_setup){.end_s = 2 * DAY_S}, 1);
    assert_near(low(&book, 0, DEAD_100H_PERCENT), 5.89, 1e-9);
    free(book.sent.items);
}

static void equilibrium_is_near_that_of_wood(void **state) {
    (void)state;
    /* The sorption isotherm of wood (Hailwood and Horrobin's form) at 21 C: humidity, moisture. */
    const double isotherm[][2] = {{5, 1.3}, {20, 4.5}, {40, 7.7}, {60, 11.0}, {80, 16.0}};
    for (size_t i = 0; i < EF_COUNT(isotherm); i++) {
        assert_near(dead_fuel_equilibrium_percent(21.1, isotherm[i][0]), isotherm[i][1], 0.4);
    }
}

/* Simard's equilibrium is 5.892 % at 77 F and 30 %, and 15.865 % at 77 F and 80 %. */
#define DRY_AIR "'temperature_c': 25, 'humidity_percent': 30"
#define DAMP_AIR "'temperature_c': 25, 'humidity_percent': 80"
#define DRY_PERCENT 5.892332
#define DAMP_PERCENT 15.86468

static double lagged(double from, double to, double lags) {
    return to + (from - to) * exp(-lags);
}

static void dead_fuel_is_conditioned_before_the_start_and_follows_on(void **state) {
    (void)state;
    log_book book =
        run("{'base': {" WIND ", 'dead_1h_percent': 3, 'dead_10h_percent': [2, 4, 4, 9],"
            "'dead_100h_percent': 8, " LIVE "}, 'air': {'step_s': 1800, 'rows': ["
            "{'time_s': -36000, " DAMP_AIR "}, {'time_s': 900, " DRY_AIR "}]}}",
            (ef_setup){.end_s = HOUR_S}, 3);
    const double starts[] = {3, 2, 8};
    for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
        double hours = pow(10, (double)i);
        condition which = (condition)(DEAD_1H_PERCENT + i);
        assert_near(low(&book, 0, which), lagged(starts[i], DAMP_PERCENT, 10 / hours), 0.005);
        assert_near(
            low(&book, 2, which),
            lagged(lagged(starts[i], DAMP_PERCENT, 10.25 / hours), DRY_PERCENT, 0.75 / hours),
            0.005);
    }
    assert_near(book.sent.items[0].values[DEAD_10H_PERCENT].high, lagged(9, DAMP_PERCENT, 1),
                0.005);
    assert_near(low(&book, 2, HERB_PERCENT), 60, 0);
    free(book.sent.items);
}

static void a_class_with_no_start_is_at_rest_and_one_in_the_rows_is_left_alone(void **state) {
    (void)state;
    log_book book =
        run("{'base': {" WIND ", " LIVE "}, 'rows': [{'time_s': 0, 'dead_10h_percent': 20}],"
            "'uncertainty': {'plus': {'dead_1h_percent': [-1, 0, 0, 1]}},"
            "'air': {'step_s': 900, 'rows': [{'time_s': 0, " DRY_AIR "}]}}",
            (ef_setup){.end_s = DAY_S}, 1);
    assert_near(low(&book, 0, DEAD_1H_PERCENT), DRY_PERCENT - 1, 0.005);
    assert_near(low(&book, 0, DEAD_10H_PERCENT), 20, 0);
    assert_near(low(&book, 0, DEAD_100H_PERCENT), DRY_PERCENT, 0.005);
    free(book.sent.items);
}

#define SUNNY(sun)                                                                                 \
    "{'base': {" WIND ", " LIVE "}, 'air': {'step_s': 21600, 'sun': {" sun                         \
    "}, 'rows': [{'time_s': -360000, 'temperature_c': 25, 'humidity_percent': 40}]}}"

static double simard(double fahrenheit, double humidity) {
    return 2.22749 + 0.160107 * humidity - 0.014784 * fahrenheit;
}

/* Cohen and Deeming's table, in air of 77 F and 40 %. */
static void the_sun_dries_fine_fuel_by_the_state_of_the_sky(void **state) {
    (void)state;
    log_book book = run(SUNNY("'clouds': [{'time_s': 0, 'cover_percent': 30},"
                              "{'time_s': 43200, 'cover_percent': 70},"
                              "{'time_s': 86400, 'cover_percent': 100}]"),
                        (ef_setup){.end_s = 1.5 * DAY_S}, 7);
    const double expected[] = {simard(102, 30), simard(96, 33.2), simard(89, 36.8), simard(82, 40)};
    for (size_t i = 0; i < EF_COUNT(expected); i++) {
        assert_near(low(&book, 2 * i, DEAD_1H_PERCENT), expected[i], 0.005);
        assert_near(low(&book, 2 * i, DEAD_100H_PERCENT), simard(77, 40), 0.005);
    }
    assert_near(low(&book, 0, DEAD_10H_PERCENT), expected[0], 0.005);
    free(book.sent.items);
}

/* A lag of 1 h passes a cosine of w radians an hour with a gain of 1 / (1 + w^2) at its peak. */
static void the_sun_sets(void **state) {
    (void)state;
    log_book book = run(SUNNY("'noon_s': 21600"), (ef_setup){.end_s = 18 * HOUR_S}, 4);
    double shaded = simard(77, 40);
    assert_near(low(&book, 1, DEAD_1H_PERCENT),
                shaded + (simard(102, 30) - shaded) / (1 + pow(M_PI / 14, 2)), 0.006);
    assert_near(low(&book, 3, DEAD_1H_PERCENT), shaded, 0.01);
    free(book.sent.items);
}

/* The equations are those of the 1978 National Fire Danger Rating System. */
static void rain_wets_fuel_as_the_danger_rating_system_has_it(void **state) {
    (void)state;
    dead_fuel shower = dead_fuel_unchanged();
    dead_fuel_expose(&shower, (dead_fuel_air){{6, 6, 6}, 5}, 0.25 * HOUR_S);
    assert_near(dead_fuel_percent(&shower, 0, 6), lagged(6, 76 + 2.7 * 0.25, 0.25), 0.02);

    dead_fuel day = dead_fuel_unchanged();
    dead_fuel_expose(&day, (dead_fuel_air){{10, 10, 10}, 0}, 9 * HOUR_S);
    dead_fuel_expose(&day, (dead_fuel_air){{10, 10, 10}, 5}, 6 * HOUR_S);
    assert_near(dead_fuel_percent(&day, 0, 6), 35, 0);
    assert_near(dead_fuel_percent(&day, 1, 6), 35, 0);
    dead_fuel_expose(&day, (dead_fuel_air){{10, 10, 10}, 0}, 9 * HOUR_S);
    assert_near(dead_fuel_percent(&day, 1, 6), lagged(35, 10, 0.9), 1e-9);
    double boundary = (18 * 10 + 6 * (0.5 * 6 + 41)) / 24;
    assert_near(dead_fuel_percent(&day, 2, 12), lagged(12, boundary, 0.24), 0.01);

    /* 0.01 in is 12 minutes of rain at 0.05 in an hour, over however long it is spread. */
    dead_fuel drizzle = dead_fuel_unchanged();
    dead_fuel_expose(&drizzle, (dead_fuel_air){{10, 10, 10}, 0.254 / 24}, DAY_S);
    boundary = (23.8 * 10 + 0.2 * (0.5 * 0.2 + 41)) / 24;
    assert_near(dead_fuel_percent(&drizzle, 2, 12), lagged(12, boundary, 0.24), 0.001);
}

static void bad_settings_are_named(void **state) {
    (void)state;
#define WHOLE "{'base': {" WIND ", " MOISTURE "}, "
    static const char *const cases[][2] = {
        {"{'base': {" MOISTURE "}}", "wind_speed_m_s is missing"},
        {"{'base': {" WIND "}, 'generate': {}}", "herb_percent is missing"},
        {"{'base': {'herb_percent': -1}}", "herb_percent must not be negative"},
        {"{'base': {'wind_sped': 1}}", "wind_sped"},
        {WHOLE "'wind_height': '2m'}", "20ft, 10m or midflame"},
        {WHOLE "'rows': []}", "one row or more"},
        {WHOLE "'rows': [{}]}", "row 1: bad settings: time_s"},
        {WHOLE "'rows': [{'time_s': 1}]}", "row 1: bad settings: time_s"},
        {WHOLE "'rows': [{'time_s': 0}, {'time_s': 0}]}", "row 2"},
        {WHOLE "'rows': [{'time_s': 0}], 'generate': {}}", "not both"},
        {WHOLE "'generate': {'step_s': 0}}", "step_s is 0"},
        {WHOLE "'generate': {'humidity_percent': [60, 20]}}", "humidity_percent is 20"},
        {WHOLE "'air': {'step_s': 60, 'rows': []}}", "air needs rows"},
        {WHOLE "'air': {'step_s': 60, 'rows': [{'time_s': 5, " DRY_AIR "}]}}", "air row 1"},
        {SUNNY("'clouds': [{'time_s': 0, 'cover_percent': 101}]"), "cover_percent from 0 to 100"},
        {WHOLE "'fuels': [{'fuel': 1, " WIND "}]}", "only moistures"},
        {WHOLE "'generate': {'gusts': 1}}", "gusts"},
        {WHOLE "'uncertainty': {'plus': {'wind': 1}}}", "uncertainty has a member"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_error error = {0};
        assert_null(create(cases[i][0], (ef_setup){.end_s = 1}, &error));
        assert_int_equal(error.status, EF_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constant_fuzzy_weather_is_sent_once_as_it_is),
        cmocka_unit_test(uncertainty_widens_every_row_and_stops_at_the_least_values),
        cmocka_unit_test(uncertainty_widens_generated_weather_and_leaves_its_course),
        cmocka_unit_test(rows_send_only_changes_at_exact_times_up_to_the_end),
        cmocka_unit_test(generated_weather_depends_on_the_seed_and_not_on_the_span),
        cmocka_unit_test(afternoons_are_windy_and_dry_and_days_repeat),
        cmocka_unit_test(gusts_and_veering_have_the_stated_spread_at_any_step),
        cmocka_unit_test(each_class_closes_63_percent_of_the_gap_in_its_time_lag),
        cmocka_unit_test(generated_weather_that_never_changes_is_sent_once),
        cmocka_unit_test(equilibrium_is_near_that_of_wood),
        cmocka_unit_test(dead_fuel_is_conditioned_before_the_start_and_follows_on),
        cmocka_unit_test(a_class_with_no_start_is_at_rest_and_one_in_the_rows_is_left_alone),
        cmocka_unit_test(the_sun_dries_fine_fuel_by_the_state_of_the_sky),
        cmocka_unit_test(the_sun_sets),
        cmocka_unit_test(rain_wets_fuel_as_the_danger_rating_system_has_it),
        cmocka_unit_test(bad_settings_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
