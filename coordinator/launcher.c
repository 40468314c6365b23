#include "coordinator/launcher.h"

#include <errno.h>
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

typedef struct {
    pid_t pid;
    char *name;
} child;

struct launcher {
    char *program_folder;
    char *socket_folder;
    char *endpoint;
    EF_LIST(child) children;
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

void launcher_free(launcher *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->children.count; i++) {
        kill(self->children.items[i].pid, SIGKILL);
    }
    for (size_t i = 0; i < self->children.count; i++) {
        while (waitpid(self->children.items[i].pid, NULL, 0) < 0 && errno == EINTR) {
        }
        free(self->children.items[i].name);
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

/* The child leaves the terminal's process group, so that Ctrl-C reaches only the launcher, which
 * then ends the run in order. */
static _Noreturn void become(char *const *arguments, pid_t parent) {
    setpgid(0, 0);
    signal(SIGTTOU, SIG_IGN);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent) {
        execv(arguments[0], arguments);
    }
    _exit(STATUS_NOT_STARTED);
}

static bool start_program(launcher *self, char *program, const char *name, ef_error *error) {
    if (!EF_RESERVE(self->children, self->children.count + 1)) {
        return ef_out_of_memory(error);
    }
    child added = {.name = strdup(name)};
    if (added.name == NULL) {
        return ef_out_of_memory(error);
    }
    char *arguments[] = {program, "--launched", "--connect", self->endpoint,
                         "--",    added.name,   NULL};
    pid_t parent = getpid();
    added.pid = fork();
    if (added.pid == 0) {
        become(arguments, parent);
    }
    if (added.pid < 0) {
        free(added.name);
        return ef_fail(error, "%s: cannot start a process: %s", name, strerror(errno));
    }
    self->children.items[self->children.count++] = added;
    return true;
}

bool launcher_start(launcher *self, const char *name, const char *kind, ef_error *error) {
    /* An executive names the kind in a message, so it must not be able to spell a path. */
    if (kind[strspn(kind, "abcdefghijklmnopqrstuvwxyz0123456789_-")] != '\0') {
        return ef_bad_input(error, "%s: there is no kind of federate named %s", name, kind);
    }
    char *program = ef_format("%s/emberfed-%s", self->program_folder, kind);
    if (program == NULL) {
        return ef_out_of_memory(error);
    }
    bool ok = access(program, X_OK) == 0
                  ? start_program(self, program, name, error)
                  : ef_bad_input(error, "%s: no program for the kind %s: %s: %s", name, kind,
                                 program, strerror(errno));
    free(program);
    return ok;
}

static void describe_exit(int status, link_exit *exit) {
    exit->clean = WIFEXITED(status) && WEXITSTATUS(status) == 0;
    if (WIFSIGNALED(status)) {
        snprintf(exit->how, sizeof exit->how, "was killed by signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    } else {
        snprintf(exit->how, sizeof exit->how, "exited with status %d", WEXITSTATUS(status));
    }
}

bool launcher_next_exit(launcher *self, link_exit *exit) {
    for (size_t i = 0; i < self->children.count; i++) {
        child *ended = &self->children.items[i];
        int status = 0;
        if (waitpid(ended->pid, &status, WNOHANG) == ended->pid) {
            exit->pid = ended->pid;
            snprintf(exit->name, sizeof exit->name, "%s", ended->name);
            describe_exit(status, exit);
            free(ended->name);
            *ended = self->children.items[--self->children.count];
            return true;
        }
    }
    return false;
}
