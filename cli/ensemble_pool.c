/* A child process for each member. A fork costs little, since the scenario is already loaded. */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/ensemble.h"
#include "cli/interrupts.h"

typedef struct {
    pid_t pid;
    uint32_t member;
} job;

typedef struct {
    const ensemble *ensemble;
    EF_LIST(job) running;
    size_t done;
    sigset_t usual_mask;
    ef_error error; /* the first failure */
} pool;

static _Noreturn void be_member(const pool *self, uint32_t member, pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigprocmask(SIG_SETMASK, &self->usual_mask, NULL);
    ef_error error = {0};
    if (getppid() != parent) {
        _exit(EF_INTERRUPTED);
    }
    if (ensemble_run_member(self->ensemble, member, &error)) {
        _exit(EF_OK);
    }
    _exit(error.status == EF_INTERRUPTED ? EF_INTERRUPTED : command_fail(&error));
}

static void start(pool *self, uint32_t member) {
    if (!EF_RESERVE(self->running, self->running.count + 1)) {
        (void)ef_out_of_memory(&self->error);
        return;
    }
    pid_t parent = getpid();
    pid_t pid = fork();
    if (pid == 0) {
        be_member(self, member, parent);
    }
    if (pid < 0) {
        ef_fail(&self->error, "cannot start member %u: %s; try fewer --jobs", member,
                strerror(errno));
        return;
    }
    self->running.items[self->running.count++] = (job){pid, member};
}

static void note_end(pool *self, uint32_t member, int status) {
    if (WIFEXITED(status) && WEXITSTATUS(status) == EF_OK) {
        self->done++;
    } else if (self->error.status != EF_OK) {
        return;
    } else if (WIFSIGNALED(status)) {
        ef_fail(&self->error, "member %u was killed (%s); if memory ran out, try fewer --jobs",
                member, strsignal(WTERMSIG(status)));
    } else {
        ef_fail(&self->error, "member %u did not finish; those that did are kept", member);
        self->error.status =
            WEXITSTATUS(status) == EF_BAD_INPUT ? EF_BAD_INPUT : self->error.status;
    }
}

static void reap(pool *self) {
    for (size_t i = self->running.count; i-- > 0;) {
        int status = 0;
        if (waitpid(self->running.items[i].pid, &status, WNOHANG) > 0) {
            note_end(self, self->running.items[i].member, status);
            self->running.items[i] = self->running.items[--self->running.count];
        }
    }
}

static void on_child(int number) {
    (void)number;
}

/* Asks the children to stop, or at a second interrupt makes them. */
static void stop(const pool *self) {
    for (size_t i = 0; i < self->running.count; i++) {
        kill(self->running.items[i].pid, *interrupts_count() > 1 ? SIGKILL : SIGTERM);
    }
}

/* Signals are let in only while it waits, so that none falls between a check and the wait. */
static void work(pool *self, const member_list *members, uint32_t jobs, bool shows_progress) {
    size_t started = 0;
    sigset_t waiting_mask = self->usual_mask;
    sigdelset(&waiting_mask, SIGCHLD);
    while (self->running.count > 0 || (started < members->count && self->error.status == EF_OK)) {
        while (self->error.status == EF_OK && started < members->count &&
               self->running.count < jobs) {
            start(self, members->items[started++]);
        }
        if (self->error.status != EF_OK) {
            stop(self);
        }
        if (shows_progress) {
            fprintf(stderr, "\r%zu of %zu members\033[K", self->done, members->count);
        }
        if (self->running.count > 0) {
            ppoll(NULL, 0, NULL, &waiting_mask);
        }
        if (*interrupts_count() > 0) {
            ef_error_set(&self->error, EF_INTERRUPTED,
                         "interrupted; finished members are kept, and the same command goes on");
        }
        reap(self);
    }
}

bool ensemble_run_all(const ensemble *self, const member_list *members, uint32_t jobs,
                      bool shows_progress, ef_error *error) {
    pool workers = {.ensemble = self};
    sigset_t held;
    sigemptyset(&held);
    static const int numbers[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < EF_COUNT(numbers); i++) {
        sigaddset(&held, numbers[i]);
    }
    fflush(NULL);
    sigprocmask(SIG_BLOCK, &held, &workers.usual_mask);
    signal(SIGCHLD, on_child);
    work(&workers, members, jobs, shows_progress);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_SETMASK, &workers.usual_mask, NULL);
    fputs(shows_progress ? "\r\033[K" : "", stderr);
    free(workers.running.items);
    *error = workers.error;
    return error->status == EF_OK;
}
