/* `emberfed compose`: a Compose file with a service for each process of a scenario.
 * packaging/container is the entry point that these services rely on. */
#include <ctype.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "emberfed/geo_files.h"
#include "emberfed/scenario.h"

typedef struct {
    const char *scenario;
    text_list overrides;
    const char *image;
    const char *build;
    const char *keys;
    bool swarm;

    const ef_plan *plan;
    text_list folders; /* that hold its inputs; none lies in another */
    text_list services;
    ef_arena texts;
    char *here;
    ef_buffer out;
} composer;

/* Kinds that neither read nor write files, and so get no folder of the host's. */
static const char *const fileless_kinds[] = {"weather", "coupling", "fis",
                                             "crew",    "tanker",   "helicopter"};

static const char *keep(composer *self, char *text) {
    const char *kept = text == NULL ? NULL : ef_arena_text(&self->texts, text);
    self->out.failed = self->out.failed || kept == NULL;
    free(text);
    return kept == NULL ? "" : kept;
}

/* As a YAML string in which Compose replaces no variables. */
static const char *quoted(composer *self, const char *text) {
    ef_buffer escaped = {0};
    ef_buffer_add(&escaped, "\"", 1);
    for (; *text != '\0'; text++) {
        if ((unsigned char)*text < ' ') {
            ef_buffer_print(&escaped, "\\x%02x", *text);
        } else {
            const char *before = *text == '$' ? "$" : "";
            ef_buffer_print(&escaped, "%s%c", *text == '"' || *text == '\\' ? "\\" : before, *text);
        }
    }
    ef_buffer_add(&escaped, "\"", 1);
    self->out.failed = self->out.failed || escaped.failed;
    return keep(self, escaped.text);
}

static const char *absolute(composer *self, const char *path) {
    return path[0] == '/' ? path : keep(self, ef_format("%s/%s", self->here, path));
}

static bool lies_in(const char *path, const char *folder) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

static void add_folder(composer *self, const char *folder) {
    size_t kept = 0;
    for (size_t i = 0; i < self->folders.count; i++) {
        if (lies_in(folder, self->folders.items[i])) {
            return;
        }
    }
    for (size_t i = 0; i < self->folders.count; i++) {
        if (!lies_in(self->folders.items[i], folder)) {
            self->folders.items[kept++] = self->folders.items[i];
        }
    }
    self->folders.count = kept;
    self->out.failed = self->out.failed || !EF_PUSH(self->folders, folder);
}

/* A file may have others beside it, and may be a link to somewhere else. */
static bool add_folders_of(void *context, const char *file) {
    composer *self = context;
    add_folder(self, keep(self, realpath(dirname((char *)keep(self, strdup(file))), NULL)));
    add_folder(self, dirname((char *)keep(self, realpath(file, NULL))));
    return !self->out.failed;
}

static bool is_service(const composer *self, const char *name) {
    for (size_t i = 0; i < self->services.count; i++) {
        if (strcmp(self->services.items[i], name) == 0) {
            return true;
        }
    }
    return false;
}

static const char *service_name(composer *self, const char *federate) {
    char *plain = (char *)keep(self, strdup(federate));
    for (char *letter = plain; *letter != '\0'; letter++) {
        bool fits = isascii(*letter) && isalnum(*letter);
        *letter = (char)(fits ? tolower(*letter) : letter == plain ? 'x' : '-');
    }
    const char *name = plain;
    for (unsigned number = 2; !self->out.failed && is_service(self, name); number++) {
        name = keep(self, ef_format("%s-%u", plain, number));
    }
    self->out.failed = self->out.failed || !EF_PUSH(self->services, name);
    return name;
}

static void print_bind(composer *self, const char *source, const char *target, bool read_only) {
    ef_buffer_print(&self->out, "      - { type: bind, source: %s, target: %s%s }\n",
                    quoted(self, source), quoted(self, target),
                    read_only ? ", read_only: true" : "");
}

static void print_access(composer *self, bool is_coordinator, bool needs_files) {
    ef_buffer *out = &self->out;
    if (self->swarm) {
        ef_buffer_print(out, "    secrets:\n      - { source: %s, target: /keys/%s }\n",
                        is_coordinator ? "coordinator-key" : "coordinator-pub",
                        is_coordinator ? "coordinator.key" : "coordinator.pub");
        ef_buffer_print(out, "      - { source: %s, target: /keys/%s }\n",
                        is_coordinator ? "client-pub" : "client-key",
                        is_coordinator ? "allowed/client.pub" : "client.key");
    }
    if (needs_files) {
        ef_buffer_print(out,
                        "    user: root # only to become the owner of the scenario's folder\n");
        ef_buffer_print(out, "    working_dir: %s\n", quoted(self, self->plan->folder));
    }
    if (needs_files || !self->swarm) {
        ef_buffer_print(out, "    volumes:\n");
    }
    if (!self->swarm) {
        ef_buffer_print(out, "      - keys:/keys%s\n", is_coordinator ? "" : ":ro");
    }
    if (!self->swarm && is_coordinator) {
        ef_buffer_print(out, "      - secret:/secret\n");
    }
    for (size_t i = 0; needs_files && i < self->folders.count; i++) {
        print_bind(self, self->folders.items[i], self->folders.items[i], true);
    }
    if (needs_files && self->swarm) {
        print_bind(self, absolute(self, "results"), "/results", false);
    } else if (needs_files) {
        ef_buffer_print(out, "      - ./results:/results\n");
    }
}

static void print_policy(composer *self, bool is_coordinator, const char *label) {
    if (!self->swarm) {
        ef_buffer_print(&self->out, "%s", is_coordinator ? "" : "    restart: on-failure\n");
        return;
    }
    ef_buffer_print(&self->out, "    deploy:\n      restart_policy: { condition: %s }\n",
                    is_coordinator ? "none" : "on-failure");
    if (label != NULL) {
        ef_buffer_print(&self->out,
                        "      placement: { constraints: [\"node.labels.emberfed-%s == true\"] }\n",
                        label);
    }
}

static bool is_recorder(const ef_plan_federate *federate) {
    return strcmp(federate->kind, "recorder") == 0 && federate->command == NULL &&
           !federate->external;
}

/* Swarm cannot publish a port on loopback alone, so it gets no live page. */
static bool has_live_page(const composer *self) {
    for (size_t i = 0; !self->swarm && i < self->plan->federate_count; i++) {
        if (is_recorder(&self->plan->federates[i])) {
            return true;
        }
    }
    return false;
}

static void print_coordinator(composer *self) {
    ef_buffer *out = &self->out;
    ef_buffer_print(out, "  %s:\n    image: %s\n", service_name(self, "coordinator"),
                    quoted(self, self->image));
    if (self->build != NULL) {
        ef_buffer_print(out, "    build: %s\n", quoted(self, absolute(self, self->build)));
    }
    const char *slash = strrchr(self->scenario, '/');
    const char *file = slash == NULL ? self->scenario : slash + 1;
    ef_buffer_print(out, "    command: [coordinator, %s",
                    quoted(self, keep(self, ef_format("%s/%s", self->plan->folder, file))));
    for (size_t i = 0; i < self->overrides.count; i++) {
        ef_buffer_print(out, ", --set, %s", quoted(self, self->overrides.items[i]));
    }
    ef_buffer_print(out, "%s", has_live_page(self) ? ", \"--watch=0.0.0.0:8080\"" : "");
    ef_buffer_print(out, "]\n    environment: { EMBERFED_RUN: \"${EMBERFED_RUN:-}\" }\n");
    print_access(self, true, true);
    print_policy(self, true, "results");
}

static bool uses_files(const ef_plan_federate *federate) {
    for (size_t i = 0; federate->command == NULL && i < EF_COUNT(fileless_kinds); i++) {
        if (strcmp(federate->kind, fileless_kinds[i]) == 0) {
            return false;
        }
    }
    return true;
}

static void print_federate(composer *self, const ef_plan_federate *federate) {
    ef_buffer *out = &self->out;
    const char *name = quoted(self, federate->name);
    if (federate->external) {
        ef_buffer_print(
            out,
            "\n  # %s is external: give it a service with `command: [federate, %s, PROGRAM...]`.\n",
            name, name);
        return;
    }
    ef_buffer_print(out, "\n  %s:\n    image: %s\n    command: [federate, %s",
                    quoted(self, service_name(self, federate->name)), quoted(self, self->image),
                    name);
    for (const char *const *word = federate->command; word != NULL && *word != NULL; word++) {
        ef_buffer_print(out, ", %s", quoted(self, *word));
    }
    if (federate->command == NULL) {
        ef_buffer_print(out, ", %s",
                        quoted(self, keep(self, ef_format("emberfed-%s", federate->kind))));
    }
    ef_buffer_print(out, "]\n");
    if (is_recorder(federate) && has_live_page(self)) {
        ef_buffer_print(out, "    ports: [\"127.0.0.1:${EMBERFED_WATCH_PORT:-8080}:8080\"]\n");
    }
    print_access(self, false, uses_files(federate));
    /* The results come together on the coordinator's machine. */
    bool only_reads = strcmp(federate->kind, "forest") == 0 || federate->command != NULL;
    const char *label = only_reads ? "inputs" : "results";
    print_policy(self, false, uses_files(federate) ? label : NULL);
}

static void print_file(composer *self) {
    static const char *const secrets[][2] = {{"coordinator-key", "coordinator.key"},
                                             {"coordinator-pub", "coordinator.pub"},
                                             {"client-key", "client.key"},
                                             {"client-pub", "allowed/client.pub"}};
    ef_buffer *out = &self->out;
    ef_buffer_print(out, "%s\nservices:\n",
                    self->swarm ? "# docker stack deploy --compose-file FILE NAME\nversion: \"3.8\""
                                : "# docker compose --file FILE up --exit-code-from coordinator");
    print_coordinator(self);
    for (size_t i = 0; i < self->plan->federate_count; i++) {
        print_federate(self, &self->plan->federates[i]);
    }
    ef_buffer_print(out, "\n%s", self->swarm ? "secrets:\n" : "volumes:\n  keys:\n  secret:\n");
    for (size_t i = 0; self->swarm && i < EF_COUNT(secrets); i++) {
        const char *file =
            keep(self, ef_format("%s/%s", absolute(self, self->keys), secrets[i][1]));
        ef_buffer_print(out, "  %s: { file: %s }\n", secrets[i][0], quoted(self, file));
    }
}

static bool compose(composer *self, ef_error *error) {
    if (self->swarm && self->build != NULL) {
        return ef_bad_input(error, "--build does not go with --swarm, which builds nothing");
    }
    ef_scenario *scenario =
        ef_scenario_load(self->scenario, self->overrides.items, self->overrides.count, error);
    if (scenario == NULL) {
        return false;
    }
    self->plan = ef_scenario_plan(scenario);
    for (size_t i = 0; ef_scenario_file(scenario, i) != NULL; i++) {
        add_folders_of(self, ef_scenario_file(scenario, i));
        ef_visit_geo_files(ef_scenario_file(scenario, i), add_folders_of, self);
    }
    print_file(self);
    command_warn(ef_scenario_warnings(scenario));
    ef_scenario_free(scenario);
    if (self->out.failed) {
        return ef_out_of_memory(error);
    }
    if (strcmp(self->folders.items[0], "/") == 0) {
        return ef_bad_input(error, "an input lies in /, which cannot be mounted; move it");
    }
    fputs(self->out.text, stdout);
    return true;
}

int command_compose(int argc, char **argv) {
    composer self = {.image = "emberfed", .keys = "keys", .here = getcwd(NULL, 0)};
    const command_option options[] = {
        {"set", "PATH=VALUE", "change a setting; may be repeated", .values = &self.overrides},
        {"image", "NAME", "the image to run (default: emberfed)", .value = &self.image},
        {"build", "DIR", "build that image from this checkout of Emberfed", .value = &self.build},
        {"swarm", NULL, "write it for `docker stack deploy`", .flag = &self.swarm},
        {"keys", "DIR", "with --swarm: the folder from `emberfed keygen` (default: keys)",
         .value = &self.keys},
    };
    const command_usage usage = {
        "compose",
        "SCENARIO",
        1,
        "Prints a Compose file with a service for each process of a scenario. Its inputs are\n"
        "mounted read-only at their own paths, and results go to results/ beside the file.",
        options,
        EF_COUNT(options),
    };
    int status = EF_OK;
    if (command_parse(&usage, argc, argv, &self.scenario, &status)) {
        ef_error error = {0};
        bool ok = self.here != NULL ? compose(&self, &error)
                                    : ef_fail(&error, "cannot find the working folder");
        status = ok ? command_finish_output() : command_fail(&error);
    }
    ef_arena_free(&self.texts);
    free(self.out.text);
    free(self.services.items);
    free(self.folders.items);
    free(self.overrides.items);
    free(self.here);
    return status;
}
