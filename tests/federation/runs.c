#include "tests/federation/runs.h"

#include <dirent.h>
#include <libgen.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emberfed/files.h"

enum {
    PATIENCE_MS = 120000
};

const char *run_folder(void) {
    return test_format("%s/out", test_folder());
}

const char *run_scenario(const char *more) {
    return test_write(
        test_folder(), "fire.cfg",
        test_format("duration = \"30 min\";\n"
                    "landscape = { columns = 40; rows = 40; cell = 30; fuel = 1; };\n"
                    "weather = { wind_speed = 2; wind_from = 270; moisture = { dead_1h = 6;\n"
                    "  dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n"
                    "ignitions = ( { x = 400; y = 600; } );\n%s\n",
                    more));
}

static json_t *load_summary(const char *folder) {
    json_t *summary = json_loads(test_read(test_format("%s/summary.json", folder), NULL), 0, NULL);
    require(json_is_object(summary));
    return summary;
}

double run_number(const char *folder, const char *key) {
    json_t *summary = load_summary(folder);
    const json_t *member = json_object_get(summary, key);
    require(json_is_number(member));
    double value = json_number_value(member);
    json_decref(summary);
    return value;
}

const char *run_text(const char *folder, const char *key) {
    json_t *summary = load_summary(folder);
    const json_t *member = json_object_get(summary, key);
    require(json_is_string(member));
    const char *text = test_format("%s", json_string_value(member));
    json_decref(summary);
    return text;
}

static const char *summary_of_results(const char *folder) {
    json_t *summary = load_summary(folder);
    json_object_del(summary, "rounds");
    json_object_del(summary, "federates");
    char *text = json_dumps(summary, JSON_SORT_KEYS);
    const char *kept = test_format("%s", text);
    free(text);
    json_decref(summary);
    return kept;
}

static const char *trace_of(const char *folder) {
    test_result result = test_emberfed("trace", folder);
    assert_status(result, 0);
    return result.out;
}

static int is_result(const struct dirent *entry) {
    return entry->d_name[0] != '.' && strcmp(entry->d_name, "journal") != 0 &&
           strcmp(entry->d_name, "summary.json") != 0;
}

/* A report's last element tells how the run was made: its files, processes and wall time. */
static const char *result_in(const char *folder, const char *name, size_t *size) {
    const char *bytes = test_read(test_format("%s/%s", folder, name), size);
    if (strcmp(name, "report.html") == 0) {
        const char *process = strstr(bytes, "<script id=\"process\"");
        require(process != NULL);
        *size = (size_t)(process - bytes);
    }
    return bytes;
}

void assert_same_files(const char *first, const char *second) {
    assert_string_equal(summary_of_results(first), summary_of_results(second));
    struct dirent **entries = NULL;
    int count = scandir(first, &entries, is_result, NULL);
    require(count > 0);
    for (int i = 0; i < count; i++) {
        size_t sizes[2];
        const char *a = result_in(first, entries[i]->d_name, &sizes[0]);
        const char *b = result_in(second, entries[i]->d_name, &sizes[1]);
        if (sizes[0] != sizes[1] || memcmp(a, b, sizes[0]) != 0) {
            test_fail("%s differs between %s and %s", entries[i]->d_name, first, second);
        }
        free(entries[i]);
    }
    free(entries);
}

void assert_same_results(const char *first, const char *second) {
    assert_same_files(first, second);
    require(strcmp(trace_of(first), trace_of(second)) == 0);
}

/* Asks `look` again after each change in a folder, until what it gives holds `text`. */
static const char *await(const char *folder, const char *(*look)(const char *), const char *where,
                         const char *text) {
    struct pollfd watch = {.fd = inotify_init1(IN_CLOEXEC), .events = POLLIN};
    require(watch.fd >= 0 &&
            inotify_add_watch(watch.fd, folder, IN_MODIFY | IN_CREATE | IN_MOVED_TO) >= 0);
    const char *seen = look(where);
    for (; strstr(seen, text) == NULL; seen = look(where)) {
        char events[BUFSIZ];
        if (poll(&watch, 1, PATIENCE_MS) != 1 || read(watch.fd, events, sizeof events) <= 0) {
            test_fail("%s never held \"%s\"", where, text);
        }
    }
    close(watch.fd);
    return seen;
}

static const char *look_at_file(const char *path) {
    return test_read(path, NULL);
}

const char *run_await_text(const char *path, const char *text) {
    return await(dirname((char *)test_format("%s", path)), look_at_file, path, text);
}

/* The journal grows faster than it can be traced, so only the start of the trace is read. */
static const char *look_at_trace(const char *folder) {
    const char *const arguments[] = {
        "sh", "-c", "\"$0\" trace \"$1\" | head -c 500000", test_program("emberfed"), folder, NULL};
    return test_wait(test_start(arguments)).out;
}

void run_await_trace(const char *folder, const char *text) {
    ef_error error = {0};
    assert_ok(ef_make_folder(folder, &error), error);
    await(folder, look_at_trace, folder, text);
}

static size_t awaited_size;

static const char *look_at_journal(const char *folder) {
    struct stat status = {0};
    stat(test_format("%s/journal", folder), &status);
    bool ended = access(test_format("%s/summary.json", folder), F_OK) == 0;
    return ended || (size_t)status.st_size >= awaited_size ? "grown" : "";
}

void run_await_journal(const char *folder, size_t size) {
    ef_error error = {0};
    assert_ok(ef_make_folder(folder, &error), error);
    awaited_size = size;
    await(folder, look_at_journal, folder, "grown");
}

static const char *look_at_status(const char *folder) {
    return test_emberfed("status", folder, "--json").out;
}

const char *run_await_status(const char *folder, const char *text) {
    ef_error error = {0};
    assert_ok(ef_make_folder(folder, &error), error);
    return await(folder, look_at_status, folder, text);
}

const char *run_endpoint(test_process run) {
    const char *start = strstr(run_await_text(run.out_path, "\n"), "Listening on ");
    require(start != NULL);
    start += strlen("Listening on ");
    return test_format("%.*s", (int)strcspn(start, " "), start);
}

/* A child that has just ended has no environment to read. */
static bool is_named(long pid, const char *name) {
    char environment[BUFSIZ] = {0};
    FILE *file = fopen(test_format("/proc/%ld/environ", pid), "re");
    if (file != NULL) {
        environment[fread(environment, 1, sizeof environment - 1, file)] = '\0';
        fclose(file);
    }
    return strcmp(environment, test_format("EMBERFED_NAME=%s", name)) == 0;
}

pid_t run_child(test_process launcher, const char *name) {
    const char *list = test_format("/proc/%d/task/%d/children", launcher.pid, launcher.pid);
    char *rest = (char *)test_read(list, NULL);
    for (long pid = strtol(rest, &rest, 10); pid != 0; pid = strtol(rest, &rest, 10)) {
        if (is_named(pid, name)) {
            return (pid_t)pid;
        }
    }
    return 0;
}

void run_signal(pid_t pid, int number) {
    require(pid > 0 && kill(pid, number) == 0);
}
