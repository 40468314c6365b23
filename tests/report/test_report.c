/* What can be seen of a report without a browser; test_browser.py has the rest. */
#include <arpa/inet.h>
#include <gdal.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/watch.h"
#include "tests/federation/runs.h"

static const char *report_in(const char *folder) {
    return test_read(test_format("%s/report.html", folder), NULL);
}

static const char *facts_in(const char *html) {
    const char *facts = strstr(html, "<script id=\"facts\"");
    require(facts != NULL);
    return facts;
}

static int port_in(const char *address) {
    const char *host = strstr(address, "127.0.0.1:");
    require(host != NULL);
    return (int)strtol(host + strlen("127.0.0.1:"), NULL, 10);
}

/* -1 while nothing listens there. */
static int call(int port, const char *request) {
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int line = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    require(line >= 0 && setsockopt(line, SOL_SOCKET, SO_RCVBUF, &(int){1024}, sizeof(int)) == 0);
    if (connect(line, (struct sockaddr *)&address, sizeof address) != 0) {
        close(line);
        return -1;
    }
    require(write(line, request, strlen(request)) == (ssize_t)strlen(request));
    return line;
}

static const char *ask(int port, const char *request, const char *host) {
    int line = call(port, test_format("%s HTTP/1.0\r\nHost: %s\r\n\r\n", request, host));
    require(line >= 0);
    ef_buffer answer = {0};
    char part[BUFSIZ];
    for (ssize_t size = read(line, part, sizeof part); size > 0;
         size = read(line, part, sizeof part)) {
        ef_buffer_add(&answer, part, (size_t)size);
    }
    close(line);
    const char *kept = test_format("%s", answer.text != NULL ? answer.text : "");
    free(answer.text);
    return kept;
}

static ef_page *page_at(double time_s) {
    ef_error error = {0};
    json_t *summary = json_pack("{sf}", "simulated_s", time_s);
    ef_page *page = ef_page_new("fire", summary, NULL, &error);
    assert_ok(page != NULL, error);
    json_decref(summary);
    ef_page_frame(page, &(ef_grid){8, 8, 30.0, 0.0, 240.0}, (ef_window){0}, time_s, EF_PAGE_CELLS);
    return page;
}

/* Of the pixels above map.png's legend that have little blue, and so much red. */
static double mean_column(const char *folder, int least_red, int most_red) {
    enum {
        WIDTH = 720,
        HEIGHT = 540,
    };
    static uint8_t bands[3][HEIGHT * WIDTH];
    GDALAllRegister();
    GDALDatasetH picture = GDALOpen(test_format("%s/map.png", folder), GA_ReadOnly);
    require(picture != NULL &&
            GDALDatasetRasterIO(picture, GF_Read, 0, 0, WIDTH, HEIGHT, bands, WIDTH, HEIGHT,
                                GDT_Byte, 3, NULL, 0, 0, 0) == CE_None);
    GDALClose(picture);
    double sum = 0.0;
    double count = 0.0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        if (bands[0][i] >= least_red && bands[0][i] <= most_red && bands[2][i] < 120) {
            sum += i % WIDTH;
            count++;
        }
    }
    return sum / count;
}

static void a_run_ends_by_naming_a_report_in_which_markup_is_text(void **state) {
    (void)state;
    const char *folder = run_folder();
    const char *scenario = run_scenario("name = \"</script><!--<b>\";");
    test_result result = test_emberfed("run", scenario, "--out", folder, "--in-process", "--set",
                                       "weather.wind_speed=5");
    assert_status(result, 0);
    const char *last = test_format("The report is %s/report.html\n", folder);
    assert_string_equal(result.out + strlen(result.out) - strlen(last), last);
    const char *facts = facts_in(report_in(folder));
    assert_contains(facts, "\"name\":\"\\u003c/script>\\u003c!--\\u003cb>\"");
    assert_contains(facts, "\"name\":\"Short grass");
    assert_null(strstr(facts, "<!--"));

    /* The wind is from the west, so the ramp's dark end lies west of its orange. */
    assert_true(mean_column(folder, 0, 90) + 100.0 < mean_column(folder, 230, 255));
}

static void a_huge_fire_is_sampled_whole_within_the_bound(void **state) {
    (void)state;
    const ef_grid grid = {60000, 60000, 30.0, 0.0, 0.0};
    const ef_window fires[] = {{100, 50000, 3601, 3601}, {0, 0, 60000, 7}, {59999, 59999, 1, 1}};
    const int32_t steps[] = {5, 1, 1}; /* 901 x 901 samples would be too many for the first */
    for (size_t i = 0; i < EF_COUNT(fires); i++) {
        ef_page page = {0};
        ef_page_frame(&page, &grid, fires[i], 3600.0, EF_PAGE_CELLS);
        assert_int_equal(page.step, steps[i]);
        assert_true(page.columns * page.rows <= EF_PAGE_CELLS);
        assert_true(page.window.column <= fires[i].column && page.window.row <= fires[i].row);
        assert_true(page.window.column + page.window.columns >= fires[i].column + fires[i].columns);
        assert_true(ef_page_column(&page, page.columns - 1) < grid.columns);
        assert_true(ef_page_row(&page, page.rows - 1) < grid.rows);
    }
}

static void a_landscape_that_is_not_on_this_host_is_said_to_be_missing(void **state) {
    (void)state;
    ef_error error = {0};
    ef_page *page = page_at(0.0);
    const char *folder = test_folder();
    const char *file = test_format("%s/far.lcp", folder);
    ef_page_ground ground = {.settings = json_pack("{ss}", "file", file)};
    assert_ok(ef_page_add_ground(page, &ground, &error) && ef_page_write(page, folder, &error),
              error);
    assert_contains(json_string_value(json_object_get(page->facts, "no_ground")), "far.lcp");
    assert_null(strstr(facts_in(report_in(folder)), "\"shade\""));
    json_decref(ground.settings);
    ef_page_free(page);
}

static void the_server_answers_only_its_own_routes_and_names(void **state) {
    (void)state;
    ef_error error = {0};
    char *address = ef_watch_address("localhost:0", true, &error);
    assert_ok(address != NULL, error);
    ef_watch *watch = ef_watch_new(address, page_at(60.0), NULL, test_folder(), &error);
    assert_ok(watch != NULL, error);
    int port = port_in(address);
    const char *const cases[][3] = {
        {"GET /", address, "<!DOCTYPE html>"},
        {"HEAD /", "[::1]:80", " 200 "},
        {"GET /data.json", "localhost", "\"simulated_s\":60"},
        {"GET /data.json?shown_ms=60000", address, " 204 "},
        {"GET /summary.json", address, " 404 "},
        {"GET /../journal", address, " 404 "},
        {"POST /", address, " 405 "},
        {"GET /", "fire.example", " 403 "},
        {"GET /", "127.0.0.1.example:80", " 403 "},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(ask(port, cases[i][0], cases[i][1]), cases[i][2]);
    }
    ef_watch_show(watch, page_at(120.0));
    ef_watch_show(watch, page_at(180.0));
    assert_contains(ask(port, "GET /data.json?shown_ms=60000", address), "\"simulated_s\":180");

    assert_null(ef_watch_address(address, true, &error));
    assert_contains(error.message, "cannot listen");
    ef_watch_free(watch);
    free(address);
}

static void stalled_browsers_neither_hold_up_a_run_nor_change_it(void **state) {
    (void)state;
    const char *scenario = run_scenario("agents = ( { name = \"a\"; x = 100; y = 100; } );");
    const char *const folders[] = {run_folder(), run_folder()};
    test_process run =
        test_start_emberfed("run", scenario, "--out", folders[0], "--pace", "15", "--watch=0");
    int port = port_in(run_await_text(run.out_path, "/\n"));
    run_await_trace(folders[0], "\"cells\"");
    const int stalled[] = {call(port, "GET / HTTP/1.1\r\nHo"),
                           call(port, "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")};
    assert_contains(ask(port, "GET /data.json", "localhost"), "\"status\":\"running\"");
    run_signal(run.pid, SIGINT);
    assert_status(test_wait(run), EF_INTERRUPTED);
    assert_contains(facts_in(report_in(folders[0])), "\"status\":\"interrupted\"");
    assert_status(test_emberfed("resume", folders[0], "--watch=0", "--in-process"), 0);
    for (size_t i = 0; i < EF_COUNT(stalled); i++) {
        assert_int_equal(close(stalled[i]), 0);
    }
    assert_status(test_emberfed("run", scenario, "--out", folders[1]), 0);
    assert_same_results(folders[0], folders[1]);
}

static void a_watch_that_cannot_work_is_refused_before_the_run(void **state) {
    (void)state;
    const char *const addresses[] = {"8080x", "127.0.0.1:", "127.0.0.1:65536", "name:80", "[:80"};
    for (size_t i = 0; i < EF_COUNT(addresses); i++) {
        ef_error error = {0};
        assert_null(ef_watch_address(addresses[i], false, &error));
        assert_int_equal(error.status, EF_BAD_INPUT);
    }
    const char *folder = run_folder();
    test_result result =
        test_emberfed("run", test_source("configs/zones.cfg"), "--out", folder, "--watch");
    assert_status(result, 2);
    assert_contains(result.err, "--watch shows a fire on a landscape");
    assert_int_not_equal(access(folder, F_OK), 0);
}

/* A step of 1 or 2 reads rows that share neighbours, and a longer one reads single cells. */
static void sampled_hills_have_the_fuel_of_the_cell_that_is_named(void **state) {
    (void)state;
    enum {
        SIDE = 90
    };
    static ef_ground whole[SIDE][SIDE];
    const ef_window all = {0, 0, SIDE, SIDE};
    ef_error error = {0};
    json_t *settings = json_pack("{ss si si sf}", "generate", "hills", "columns", SIDE, "rows",
                                 SIDE, "cell_m", 60.0);
    ef_landscape *hills = ef_landscape_open(settings, &error);
    assert_ok(hills != NULL && ef_landscape_read(hills, all, whole[0], &error), error);
    for (int32_t step = 1; step <= 4; step++) {
        size_t across = (size_t)((SIDE - 1) / step) + 1;
        ef_page *page = ef_page_new("fire", settings, NULL, &error);
        assert_ok(page != NULL, error);
        ef_page_frame(page, ef_landscape_grid(hills), all, 1.0, across * across);
        assert_int_equal(page->step, step);
        ef_page_ground ground = {.settings = settings, .opened = hills};
        assert_ok(ef_page_add_ground(page, &ground, &error), error);
        const int32_t *fuel = page->layers[EF_PAGE_FUEL];
        require(fuel != NULL);
        for (int32_t row = 0; row < page->rows; row++) {
            for (int32_t column = 0; column < page->columns; column++) {
                assert_int_equal(*fuel++,
                                 whole[ef_page_row(page, row)][ef_page_column(page, column)].fuel);
            }
        }
        ef_page_free(page);
    }
    ef_landscape_free(hills);
    json_decref(settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sampled_hills_have_the_fuel_of_the_cell_that_is_named),
        cmocka_unit_test(a_run_ends_by_naming_a_report_in_which_markup_is_text),
        cmocka_unit_test(a_huge_fire_is_sampled_whole_within_the_bound),
        cmocka_unit_test(a_landscape_that_is_not_on_this_host_is_said_to_be_missing),
        cmocka_unit_test(the_server_answers_only_its_own_routes_and_names),
        cmocka_unit_test(stalled_browsers_neither_hold_up_a_run_nor_change_it),
        cmocka_unit_test(a_watch_that_cannot_work_is_refused_before_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
