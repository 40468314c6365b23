#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/init.h"
#include "emberfed/fuel.h"
#include "emberfed/scenario.h"
#include "emberfed/text.h"

static const char opening[] = "# A scenario to start from. `emberfed check` says how it is read, "
                              "and `emberfed run` runs it.\n"
                              "# A bare number is in metres, seconds, m/s, compass degrees or "
                              "percent; text carries its unit.\n"
                              "# Paths are from this file's folder.\n"
                              "\n"
                              "duration = \"4 h\";\n"
                              "# start = \"2026-08-01T12:00\";     # needed with dated weather\n"
                              "\n";

static const char weather[] =
    "\n"
    "# These are examples of a dry, windy day. Put your own in their place.\n"
    "weather = {\n"
    "  wind_speed = \"20 km/h\";          # at 20 ft; or a range, as \"between 15 and 25 km/h\"\n"
    "  wind_from = 270;                 # degrees from the grid's north\n"
    "  moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; };\n"
    "  # file = \"station.wxs\";          # or a CSV table, in place of the wind above\n"
    "};\n"
    "\n";

static const char closing[] =
    "# ignitions = ( { file = \"perimeter.shp\"; } );   # or points, lines or an observed "
    "perimeter\n"
    "\n"
    "# barriers = ( { file = \"roads.shp\"; } );\n"
    "\n"
    "# Crews, and a manager that gives them orders:\n"
    "# agents = ( { name = \"alpha\"; kind = \"crew\"; count = 3; x = %s; y = %s;\n"
    "#              start = \"30 min\"; tactic = \"managed\"; line_rate = \"6 m/min\"; } );\n"
    "# manager = { policy = \"optimise\"; };\n";

/* A path within the scenario's folder is given from there, so that the two can move together. */
static void print_setting(ef_buffer *text, const char *key, const char *value, const char *folder) {
    size_t length = folder != NULL ? strlen(folder) : 0;
    if (folder != NULL && strncmp(value, folder, length) == 0 && value[length] == '/') {
        value += length + 1;
    }
    ef_buffer_print(text, "  %s = \"", key);
    for (; *value != '\0'; value++) {
        ef_buffer_print(text, "%s%c", *value == '"' || *value == '\\' ? "\\" : "", *value);
    }
    ef_buffer_print(text, "\";\n");
}

static void print_landscape(ef_buffer *text, json_t *settings, const init_ground *ground,
                            const char *notes, const char *folder) {
    for (size_t length = 0; *notes != '\0'; notes += length + 1) {
        length = strcspn(notes, "\n");
        ef_buffer_print(text, "# %.*s\n", (int)length, notes);
    }
    ef_buffer_print(text, "landscape = {\n");
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(settings, key, value) {
        print_setting(text, key, json_string_value(value), folder);
    }
    if (json_object_get(settings, "file") == NULL &&
        json_object_get(settings, "elevation") == NULL) {
        ef_buffer_print(text,
                        "  # elevation = \"dem.tif\";         # gives the slope and the aspect\n");
    }
    if (ground->unknown_count > 0) {
        ef_buffer_print(text,
                        "  # These codes are no standard fuels. Give each its model, as 102 or "
                        "\"GR2\", or 99 if it\n  # does not burn; or define them in "
                        "forest.custom_fuels.\n  # fuel_map = (\n");
        for (size_t i = 0; i < ground->unknown_count; i++) {
            ef_buffer_print(text, "  #   { from = %d; to = ?; },\n", ground->unknown[i]);
        }
        ef_buffer_print(text, "  # );\n");
    }
    ef_buffer_print(text, "};\n");
}

static void print_fire(ef_buffer *text, const init_ground *ground) {
    const int digits = 10;
    char x[EF_NUMBER_SIZE];
    char y[EF_NUMBER_SIZE];
    ef_number_print(x, ground->x, digits);
    ef_number_print(y, ground->y, digits);
    const ef_fuel_model *fuel = ef_fuel_standard(ground->fuel);
    ef_buffer_print(text, "%s# A place where fire can spread", weather);
    if (fuel != NULL) {
        ef_buffer_print(text, ", on fuel %d (%s)", fuel->number, fuel->name);
    }
    ef_buffer_print(text,
                    ".\n# x and y are in the landscape's coordinates; lon and lat will do too.\n"
                    "ignitions = ( { x = %s; y = %s; } );\n",
                    x, y);
    ef_buffer_print(text, closing, x, y);
}

/* `folder` is the scenario's, or NULL. */
static bool compose(const char *landscape, const char *folder, ef_buffer *text, ef_error *error) {
    ef_buffer notes = {0};
    init_ground ground = {0};
    json_t *settings = init_find_layers(landscape, &notes, error);
    bool ok = settings != NULL && init_survey(settings, &ground, &notes, error) &&
              (ground.fuel != EF_FUEL_NODATA || ground.unknown_count > 0 ||
               ef_bad_input(error, "%s: nothing on it can burn; check that it holds fuel models",
                            landscape));
    if (ok) {
        ef_buffer_print(text, "%s", opening);
        print_landscape(text, settings, &ground, notes.text != NULL ? notes.text : "", folder);
        print_fire(text, &ground);
        command_note(notes.text != NULL ? notes.text : "");
        ok = !(text->failed || notes.failed) || ef_out_of_memory(error);
    }
    json_decref(settings);
    free(notes.text);
    return ok;
}

/* "valley.cfg" for "maps/valley.lcp". The caller frees it. */
static char *default_name(const char *landscape) {
    char *whole = realpath(landscape, NULL);
    struct stat status;
    bool is_folder = whole != NULL && stat(whole, &status) == 0 && S_ISDIR(status.st_mode);
    const char *path = is_folder ? whole : landscape;
    const char *name = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
    name += strspn(name, "-.");
    const char *dot = is_folder ? NULL : strrchr(name, '.');
    int length = (int)(dot != NULL ? (size_t)(dot - name) : strlen(name));
    char *file = length > 0 ? ef_format("%.*s.cfg", length, name) : strdup("scenario.cfg");
    free(whole);
    return file;
}

/* The empty file of `emberfed init LANDSCAPE > NAME.cfg`, or NULL. The caller frees it. */
static char *redirected_name(void) {
    struct stat status;
    char *path =
        fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0
            ? realpath("/proc/self/fd/1", NULL)
            : NULL;
    const char *dot = path != NULL ? strrchr(path, '.') : NULL;
    if (dot == NULL || strcmp(dot, ".cfg") != 0) {
        free(path);
        return NULL;
    }
    return path;
}

/* The caller frees it; NULL if there is no such folder. */
static char *folder_of(const char *file) {
    const char *slash = strrchr(file, '/');
    char *given = slash != NULL ? strndup(file, (size_t)(slash - file) + 1) : strdup(".");
    char *folder = given != NULL ? realpath(given, NULL) : NULL;
    free(given);
    return folder;
}

static bool refuse_file(const char *path, int cause, ef_error *error) {
    return cause == EEXIST
               ? ef_bad_input(error, "%s: is there already; remove it, or give another with --out",
                              path)
               : ef_bad_input(error, "%s: cannot write it: %s", path, strerror(cause));
}

static bool write_new(const char *path, const char *text, ef_error *error) {
    FILE *file = fopen(path, "wxe");
    if (file == NULL) {
        return refuse_file(path, errno, error);
    }
    bool written = fputs(text, file) >= 0;
    if (fclose(file) != 0 || !written) {
        ef_error_set(error, EF_FAILED, "%s: cannot write it: %s", path, strerror(errno));
        unlink(path);
        return false;
    }
    return true;
}

static int judge(const char *path) {
    ef_error error = {0};
    ef_scenario *scenario = ef_scenario_load(path, NULL, 0, &error);
    if (scenario == NULL) {
        fprintf(stderr, "Wrote %s, which needs more before it runs:\n", path);
        return command_fail(&error);
    }
    command_warn(ef_scenario_warnings(scenario));
    ef_scenario_free(scenario);
    fprintf(stderr, "Wrote %s. Set its weather and its ignition, and give it to `emberfed run`.\n",
            path);
    return EF_OK;
}

static int init(const char *landscape, const char *out) {
    char *redirected = out == NULL ? redirected_name() : NULL;
    char *named = out == NULL && redirected == NULL ? default_name(landscape) : NULL;
    const char *path = out != NULL ? out : redirected != NULL ? redirected : named;
    ef_error error = {0};
    if (path == NULL) {
        (void)ef_out_of_memory(&error);
        return command_fail(&error);
    }
    bool has_file = strcmp(path, "-") != 0;
    bool prints = !has_file || redirected != NULL;
    char *folder = has_file ? folder_of(path) : NULL;
    ef_buffer text = {0};
    bool ok = (prints || access(path, F_OK) != 0 || refuse_file(path, EEXIST, &error)) &&
              compose(landscape, folder, &text, &error) &&
              (prints || write_new(path, text.text, &error));
    if (ok && prints) {
        fputs(text.text, stdout);
    }
    int status = ok ? command_finish_output() : command_fail(&error);
    if (status == EF_OK && has_file) {
        status = judge(path);
    }
    free(text.text);
    free(folder);
    free(named);
    free(redirected);
    return status;
}

int command_init(int argc, char **argv) {
    const char *out = NULL;
    const command_option options[] = {
        {"out", "FILE", "the scenario to write, or - to print it; the default is NAME.cfg, here",
         .value = &out},
    };
    const command_usage usage = {
        "init",
        "LANDSCAPE",
        1,
        "Writes a commented scenario that runs as it is, and never replaces a file. LANDSCAPE is\n"
        "an .lcp file, a raster of all layers or of fuels, or a folder with a raster per layer.",
        options,
        EF_COUNT(options),
    };
    const char *landscape = NULL;
    int status = EF_OK;
    return command_parse(&usage, argc, argv, &landscape, &status) ? init(landscape, out) : status;
}
