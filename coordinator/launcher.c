#include "coordinator/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define SCHEME "ipc://"

enum {
    LONGEST_TEMPORARY_PATH = 80, /* a socket's whole path holds 107 bytes */
    STATUS_NOT_STARTED = 127,
};

struct launcher {
    char *program_folder;
    char *socket_folder;
    char *endpoint;
    EF_LIST(pid_t) children;
};

static const char *temporary_root(void) {
    const char *root = getenv("TMPDIR");
    bool usable = root != NULL && root[0] == '/' && strlen(root) <= LONGEST_TEMPORARY_PATH &&
                  access(root, W_OK | X_OK) == 0;
    return usable ? root : "/tmp";
}

static bool prepare(launcher *self, const char *program_folder, ef_error *error) {
    self->program_folder = strdup(program_folder);
    self->socket_folder = ef_format("%s/emberfed-XXXXXX", temporary_root());
    if (self->program_folder == NULL || self->socket_folder == NULL) {
        return ef_out_of_memory(error);
    }
    if (mkdtemp(self->socket_folder) == NULL) {
        return ef_fail(error, "%s: cannot make a folder for the bus: %s", temporary_root(),
                       strerror(errno));
    }
    self->endpoint = ef_format(SCHEME "%s/bus", self->socket_folder);
    return self->endpoint != NULL || ef_out_of_memory(error);
}

launcher *launcher_new(const char *program_folder, ef_error *error) {
    launcher *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_out_of_memory(error);
        return NULL;
    }
    if (!prepare(self, program_folder, error)) {
        launcher_free(self);
        return NULL;
    }
    return self;
}

/* Each child leads a process group, so that whatever it started goes with it. */
static void reap(launcher *self, size_t index) {
    pid_t child = self->children.items[index];
    kill(-child, SIGKILL);
    kill(child, SIGKILL);
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }
    self->children.items[index] = self->children.items[--self->children.count];
}

void launcher_free(launcher *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->children.count; i++) {
        kill(-self->children.items[i], SIGKILL);
    }
    while (self->children.count > 0) {
        reap(self, 0);
    }
    if (self->endpoint != NULL) {
        unlink(self->endpoint + strlen(SCHEME));
        rmdir(self->socket_folder);
    }
    free(self->children.items);
    free(self->endpoint);
    free(self->socket_folder);
    free(self->program_folder);
    free(self);
}

const char *launcher_endpoint(const launcher *self) {
    return self->endpoint;
}

typedef struct {
    char *const *arguments;
    char **environment;
    const char *folder;
    const char *file; /* if it is not the first argument */
} program;

/* The child leaves the terminal's process group, so that Ctrl-C reaches only the launcher, which
 * then ends the run in order. If it cannot become the program, it writes errno to `report`. */
static _Noreturn void become(const program *wanted, pid_t parent, int report) {
    setpgid(0, 0);
    signal(SIGTTOU, SIG_IGN);
    int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
        dup2(nothing, STDIN_FILENO) >= 0 &&
        (wanted->folder == NULL || chdir(wanted->folder) == 0)) {
        execvpe(wanted->file != NULL ? wanted->file : wanted->arguments[0], wanted->arguments,
                wanted->environment);
    }
    int cause = errno;
    _exit(write(report, &cause, sizeof cause) < 0 ? EXIT_FAILURE : STATUS_NOT_STARTED);
}

static bool spawn(launcher *self, const program *wanted, int64_t *child, ef_error *error) {
    int report[2];
    if (!EF_RESERVE(self->children, self->children.count + 1) || pipe2(report, O_CLOEXEC) != 0) {
        return ef_fail(error, "cannot start a process: %s", strerror(errno));
    }
    pid_t parent = getpid();
    pid_t pid = fork();
    if (pid == 0) {
        become(wanted, parent, report[1]);
    }
    int cause = pid < 0 ? errno : 0;
    close(report[1]);
    while (pid > 0 && read(report[0], &cause, sizeof cause) < 0 && errno == EINTR) {
    }
    close(report[0]);
    if (pid < 0) {
        return ef_fail(error, "cannot start a process: %s", strerror(cause));
    }
    self->children.items[self->children.count++] = pid;
    *child = pid;
    return cause == 0 ||
           ef_bad_input(error, "cannot run %s: %s", wanted->arguments[0], strerror(cause));
}

/* The Python package comes last on a child's path, so that a script needs no pip to find it. */
static const char *python_path(const launcher *self, ef_builder *builder) {
    const char *given = getenv("PYTHONPATH");
    given = given == NULL ? "" : given;
    char *path = ef_format("%s%s%s/../share/emberfed/python", given, given[0] == '\0' ? "" : ":",
                           self->program_folder);
    builder->failed = builder->failed || path == NULL;
    const char *kept = ef_build_text(builder, path);
    free(path);
    return kept == NULL ? "" : kept;
}

static char **make_environment(const launcher *self, ef_builder *builder, const char *name) {
    static const char *const keys[] = {
        "EMBERFED_NAME=", "EMBERFED_CONNECT=", "EMBERFED_LAUNCHED=", "PYTHONPATH="};
    const char *values[] = {name, self->endpoint, "1", python_path(self, builder)};
    size_t inherited = 0;
    while (environ[inherited] != NULL) {
        inherited++;
    }
    char **entries = ef_build_space(builder, (inherited + EF_COUNT(keys) + 1) * sizeof *entries);
    if (entries == NULL) {
        return NULL;
    }
    size_t count = 0;
    for (; count < EF_COUNT(keys); count++) {
        char *entry = ef_format("%s%s", keys[count], values[count]);
        builder->failed = builder->failed || entry == NULL;
        entries[count] = ef_build_text(builder, entry);
        free(entry);
    }
    for (size_t i = 0; i < inherited; i++) {
        bool replaced = false;
        for (size_t j = 0; j < EF_COUNT(keys); j++) {
            replaced = replaced || strncmp(environ[i], keys[j], strlen(keys[j])) == 0;
        }
        entries[count] = environ[i];
        count += replaced ? 0 : 1;
    }
    entries[count] = NULL;
    return builder->failed ? NULL : entries;
}

static bool spawn_built_in(launcher *self, const ef_plan_federate *federate, const program *wanted,
                           int64_t *child, ef_error *error) {
    /* An executive names the kind in a message, so it must not be able to spell a path. */
    const char *kind = federate->kind;
    bool is_word = kind[strspn(kind, "abcdefghijklmnopqrstuvwxyz0123456789_-")] == '\0';
    char *path = ef_format("%s/emberfed-%s", self->program_folder, kind);
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    /* The name is in the environment too; here it is for people who list processes. */
    char *arguments[] = {path, "--", (char *)federate->name, NULL};
    program built_in = {arguments, wanted->environment, NULL, NULL};
    bool ok = is_word && access(path, F_OK) == 0
                  ? spawn(self, &built_in, child, error)
                  : ef_bad_input(error, "there is no kind of federate named %s: no program %s",
                                 kind, path);
    free(path);
    return ok;
}

/* Emberfed's own programs are found beside this one, whatever the PATH. */
static bool spawn_command(launcher *self, program *wanted, int64_t *child, ef_error *error) {
    const char *name = wanted->arguments[0];
    if (strncmp(name, "emberfed-", strlen("emberfed-")) != 0 || strchr(name, '/') != NULL) {
        return spawn(self, wanted, child, error);
    }
    char *path = ef_format("%s/%s", self->program_folder, name);
    wanted->file = path != NULL && access(path, X_OK) == 0 ? path : NULL;
    bool ok = path != NULL ? spawn(self, wanted, child, error) : ef_out_of_memory(error);
    free(path);
    return ok;
}

bool launcher_start(launcher *self, const ef_plan_federate *federate, const char *folder,
                    int64_t *child, ef_error *error) {
    for (size_t i = 0; i < self->children.count; i++) {
        if (self->children.items[i] == *child) {
            reap(self, i);
        }
    }
    ef_builder builder = {0};
    program wanted = {(char *const *)federate->command,
                      make_environment(self, &builder, federate->name), folder, NULL};
    bool ok = wanted.environment != NULL || ef_out_of_memory(error);
    ok = ok && (federate->command != NULL ? spawn_command(self, &wanted, child, error)
                                          : spawn_built_in(self, federate, &wanted, child, error));
    if (!ok) {
        ef_error_prefix(error, "%s", federate->name);
    }
    ef_arena_free(&builder.arena);
    return ok;
}

bool launcher_next_exit(launcher *self, link_exit *exit) {
    for (size_t i = 0; i < self->children.count; i++) {
        /* It is left unreaped for now, so that its number cannot pass to another's group. */
        siginfo_t ended = {0};
        pid_t child = self->children.items[i];
        if (waitid(P_PID, (id_t)child, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            ended.si_pid != child) {
            continue;
        }
        *exit = (link_exit){.child = child, .killed = ended.si_code != CLD_EXITED};
        exit->clean = !exit->killed && ended.si_status == 0;
        if (exit->killed) {
            snprintf(exit->how, sizeof exit->how, "was killed by signal %d (%s)", ended.si_status,
                     strsignal(ended.si_status));
        } else {
            snprintf(exit->how, sizeof exit->how, "exited with status %d", ended.si_status);
        }
        reap(self, i);
        return true;
    }
    return false;
}
