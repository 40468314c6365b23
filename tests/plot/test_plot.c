#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/plot.h"
#include "tests/support/support.h"

static const char *finish(ef_plot *plot) {
    ef_error error = {0};
    const char *folder = test_folder();
    assert_ok(ef_plot_write(plot, folder, "plot.svg", &error), error);
    ef_plot_free(plot);
    return test_read(test_format("%s/plot.svg", folder), NULL);
}

static ef_plot *one_panel(ef_panel panel) {
    ef_plot *plot = ef_plot_new(NULL, 1);
    panel.width_px = 400;
    panel.height_px = 200;
    ef_plot_panel(plot, panel);
    return plot;
}

static void axes_end_on_round_ticks_and_name_their_units(void **state) {
    (void)state;
    ef_plot *plot = one_panel((ef_panel){.x = {.label = "time", .unit = "h"}});
    ef_plot_line(plot, (double[]){3, 77}, (double[]){-0.09, 0.29}, 2, (ef_style){0});
    const char *svg = finish(plot);
    assert_contains(svg, ">time (h)<");
    assert_contains(svg, ">80<");
    assert_contains(svg, ">0.3<");
    assert_contains(svg, "M15 195L385 5"); /* 0 to 80 across, -0.1 to 0.3 up */
    assert_null(strstr(svg, ">-0<"));
}

static void a_gap_breaks_a_line_and_a_band(void **state) {
    (void)state;
    ef_plot *plot = one_panel((ef_panel){.x = {.most = 4}, .y = {.most = 2}});
    const double x[] = {0, 1, 2, 3, 4};
    const double y[] = {0, 0, NAN, 1, 1};
    ef_plot_line(plot, x, y, 5, (ef_style){0});
    ef_plot_band(plot, x, y, (double[]){2, 2, 2, 2, 2}, 5, (ef_style){.label = "range"});
    const char *svg = finish(plot);
    assert_contains(svg, "M0 200L100 200M300 100L400 100");
    assert_contains(svg, "M0 200L100 200L100 0L0 0Z");
    assert_contains(svg, "M300 100L400 100L400 0L300 0Z");
    const char *entry = strstr(svg, ">range<");
    require(entry != NULL);
    assert_null(strstr(entry + 1, ">range<"));
}

static void a_map_keeps_a_square_square(void **state) {
    (void)state;
    ef_plot *plot = one_panel((ef_panel){.same_scale = true});
    ef_plot_polygon(plot, (double[]){0, 1, 1, 0}, (double[]){0, 0, 1, 1}, 4, (ef_style){0});
    assert_contains(finish(plot), "M100 200L300 200L300 0L100 0Z");
}

static void a_heat_map_starts_at_the_lower_left(void **state) {
    (void)state;
    ef_plot *plot = one_panel((ef_panel){.x = {.most = 1}, .y = {.most = 1}});
    ef_plot_heat(plot, (double[]){0, NAN, 5, 10}, 2, 2, (ef_axis){.label = "tip"});
    const char *svg = finish(plot);
    assert_contains(svg, "x=\"0\" y=\"100\" width=\"200.3\" height=\"100.3\" fill=\"#440154\"");
    assert_contains(svg, "x=\"200\" y=\"0\" width=\"200.3\" height=\"100.3\" fill=\"#fde725\"");
    assert_null(strstr(svg, "<rect x=\"200\" y=\"100\""));
}

static void users_text_stays_text(void **state) {
    (void)state;
    const char *text = "<b>&\"é\x01\xff$@%s";
    ef_plot *plot = one_panel((ef_panel){
        .title = text, .x = {.label = text, .unit = text}, .y = {.names = &text, .name_count = 1}});
    ef_plot_dots(plot, (double[]){1}, (double[]){0}, 1, (ef_style){.label = text});
    ef_plot_text(plot, 1, 0, text);
    const char *svg = finish(plot);
    assert_contains(svg, ">&#60;b&#62;&#38;&#34;é  $@%s<");
    assert_null(strstr(svg, "<b>"));
}

static void a_mark_without_a_panel_is_reported(void **state) {
    (void)state;
    ef_error error = {0};
    ef_plot *plot = ef_plot_new("empty", 1);
    ef_plot_text(plot, 0, 0, "lost");
    assert_false(ef_plot_write(plot, test_folder(), "plot.svg", &error));
    assert_contains(error.message, "needs a panel");
    ef_plot_free(plot);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(axes_end_on_round_ticks_and_name_their_units),
        cmocka_unit_test(a_gap_breaks_a_line_and_a_band),
        cmocka_unit_test(a_map_keeps_a_square_square),
        cmocka_unit_test(a_heat_map_starts_at_the_lower_left),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(a_mark_without_a_panel_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
