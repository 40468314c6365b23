/* Running programs from tests. */
#include "tests/support/support.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_ARGUMENTS = 32,
    STATUS_NOT_STARTED = 127,
    STATUS_SIGNALLED = 128
};

static bool redirect(int stream, const char *path, int flags) {
    int file = open(path, flags | O_CLOEXEC);
    return file >= 0 && dup2(file, stream) >= 0;
}

test_process test_start(const char *const *arguments) {
    const char *folder = test_folder();
    test_process process = {
        .out_path = test_write(folder, "out", ""),
        .err_path = test_write(folder, "err", ""),
    };
    process.pid = fork();
    require(process.pid >= 0);
    if (process.pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (redirect(STDIN_FILENO, "/dev/null", O_RDONLY) &&
            redirect(STDOUT_FILENO, process.out_path, O_WRONLY) &&
            redirect(STDERR_FILENO, process.err_path, O_WRONLY)) {
            execvp(arguments[0], (char *const *)arguments);
        }
        _exit(STATUS_NOT_STARTED);
    }
    return process;
}

test_result test_wait(test_process process) {
    int status = 0;
    while (waitpid(process.pid, &status, 0) < 0) {
        require(errno == EINTR);
    }
    return (test_result){
        .status = WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status),
        .out = test_read(process.out_path, NULL),
        .err = test_read(process.err_path, NULL),
    };
}

/* AddressSanitizer reserves terabytes of address space, so there the cap is on what is used. */
#ifdef __SANITIZE_ADDRESS__
#define CAP "export ASAN_OPTIONS=hard_rss_limit_mb=1024:quarantine_size_mb=16"
#else
#define CAP "ulimit -v 1048576"
#endif

test_result test_capped(const char *const *arguments) {
    const char *all[MOST_ARGUMENTS] = {"sh", "-c", CAP " && exec \"$0\" \"$@\"",
                                       test_program("emberfed")};
    for (size_t count = 4; *arguments != NULL; count++) {
        require(count + 1 < MOST_ARGUMENTS);
        all[count] = *arguments++;
    }
    return test_wait(test_start(all));
}

void test_status_at(const char *file, int line, test_result result, int expected) {
    if (result.status != expected) {
        test_fail_at(file, line, "exit status %d, not %d: %s", result.status, expected, result.err);
    }
}
