/* `emberfed fis plot`: a rule file's partitions and surfaces. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/fis.h"
#include "emberfed/fis_plot.h"
#include "emberfed/text.h"

typedef struct {
    const char *block;
    const char *out;
    const char *x_name;
    const char *y_name;
    text_list held;
    bool force;

    ef_fis *fis;
    size_t x;
    size_t y;
    double inputs[EF_FIS_MAX_VARIABLES];
} drawing;

static bool find_input(const ef_fis *fis, const char *option, const char *name, size_t *index,
                       ef_error *error) {
    const char *names[EF_FIS_MAX_VARIABLES] = {0};
    size_t count = ef_fis_input_count(fis);
    for (*index = 0; *index < count; ++*index) {
        names[*index] = ef_fis_input_name(fis, *index);
        if (ef_fis_input_column(fis, *index, &name, 1) == 0) {
            return true;
        }
    }
    const char *nearest = ef_nearest_name(name, names, count);
    if (nearest != NULL) {
        return ef_bad_input(error, "%s: there is no input %s; did you mean %s?", option, name,
                            nearest);
    }
    return ef_bad_input(error, "%s: there is no input %s; name one of VAR_INPUT", option, name);
}

static bool choose_axes(drawing *self, ef_error *error) {
    if ((self->x_name != NULL && !find_input(self->fis, "--x", self->x_name, &self->x, error)) ||
        (self->y_name != NULL && !find_input(self->fis, "--y", self->y_name, &self->y, error))) {
        return false;
    }
    bool has_two = ef_fis_input_count(self->fis) > 1;
    if (self->y_name == NULL) {
        self->y = self->x_name == NULL && has_two ? 1 : self->x;
    } else if (self->x_name == NULL) {
        self->x = self->y == 0 && has_two ? 1 : 0;
    }
    return true;
}

static bool hold_input(drawing *self, const char *setting, ef_error *error) {
    const char *equals = strchr(setting, '=');
    double value = 0;
    const char *rest = equals != NULL ? ef_number_scan(equals + 1, &value) : NULL;
    if (rest == NULL || *rest != '\0') {
        return ef_bad_input(error, "--at %s: write an input and a number, as in slope=20", setting);
    }
    char name[EF_FIS_MAX_NAME_BYTES + 2];
    snprintf(name, sizeof name, "%.*s", (int)(equals - setting), setting);
    size_t index = 0;
    if (!find_input(self->fis, "--at", name, &index, error)) {
        return false;
    }
    self->inputs[index] = value;
    return true;
}

static bool hold_inputs(drawing *self, ef_error *error) {
    for (size_t i = 0; i < ef_fis_input_count(self->fis); i++) {
        double low = 0;
        double high = 0;
        ef_fis_input_span(self->fis, i, &low, &high);
        double declared = ef_fis_input_initial(self->fis, i);
        self->inputs[i] = isnan(declared) ? low / 2 + high / 2 : declared;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < self->held.count; i++) {
        ok = hold_input(self, self->held.items[i], error);
    }
    return ok;
}

static char *draw(drawing *self, const char *path, ef_error *error) {
    const char *slash = strrchr(path, '/');
    ef_buffer title = {0};
    ef_buffer_print(&title, "%s", slash != NULL ? slash + 1 : path);
    const char *joint = ", held at";
    for (size_t i = 0; i < ef_fis_input_count(self->fis); i++) {
        char number[EF_NUMBER_SIZE];
        if (i != self->x && i != self->y) {
            ef_buffer_print(&title, "%s %s = %s", joint, ef_fis_input_name(self->fis, i),
                            ef_number_print(number, self->inputs[i], 4));
            joint = ",";
        }
    }
    ef_plot *plot = title.failed ? NULL : ef_plot_new(title.text, 2);
    ef_fis_plot_partitions(self->fis, self->inputs, plot);
    if (ef_fis_input_count(self->fis) > 0) {
        ef_fis_plot_surfaces(self->fis, self->inputs, self->x, self->y, plot);
    }
    char *svg = ef_plot_svg(plot, error);
    ef_plot_free(plot);
    free(title.text);
    return svg;
}

static bool deliver(const drawing *self, const char *svg, ef_error *error) {
    if (self->out == NULL) {
        fputs(svg, stdout);
        return true;
    }
    return fis_write_file(self->out, svg, self->force, error);
}

int command_fis_plot(int argc, char **argv) {
    drawing self = {0};
    const command_option options[] = {
        {"out", "FILE.svg", "where to write; standard output unless given", .value = &self.out},
        {"force", .help = "replace that file if it exists", .flag = &self.force},
        {"x", "INPUT", "the input across the surfaces; alone, it gives curves",
         .value = &self.x_name},
        {"y", "INPUT", "the input up the surfaces", .value = &self.y_name},
        {"at", "INPUT=VALUE", "where to hold another input; repeatable", .values = &self.held},
        {"block", "NAME", "the function block to use; the first unless given",
         .value = &self.block},
    };
    const command_usage usage = {
        "fis plot",
        "RULES.fcl",
        1,
        "Draws each variable's terms, and each output over two inputs, as SVG.\n\n"
        "The two are the first unless given. Any other is held at the value in its\n"
        "declaration, or at the middle of its range.",
        options,
        EF_COUNT(options)};
    const char *path = NULL;
    int status = EF_OK;
    if (command_parse(&usage, argc, argv, &path, &status)) {
        ef_error error = {0};
        self.fis = fis_open(path, self.block, &error);
        bool ready = self.fis != NULL && choose_axes(&self, &error) && hold_inputs(&self, &error);
        char *svg = ready ? draw(&self, path, &error) : NULL;
        bool ok = svg != NULL && deliver(&self, svg, &error);
        status = ok ? command_finish_output() : command_fail(&error);
        free(svg);
        ef_fis_free(self.fis);
    }
    free(self.held.items);
    return status;
}
