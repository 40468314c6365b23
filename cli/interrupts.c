#include "cli/interrupts.h"

#include "emberfed/memory.h"

static volatile sig_atomic_t interrupts;

static void on_signal(int number) {
    (void)number;
    interrupts = interrupts + 1;
}

void interrupts_catch(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < EF_COUNT(numbers); i++) {
        struct sigaction before;
        bool under_nohup = numbers[i] == SIGHUP && sigaction(SIGHUP, NULL, &before) == 0 &&
                           before.sa_handler == SIG_IGN;
        if (!under_nohup) {
            sigaction(numbers[i], &action, NULL);
        }
    }
    /* A parent may have left it ignored, and then the launcher could not see its children end. */
    signal(SIGCHLD, SIG_DFL);
}

const volatile sig_atomic_t *interrupts_count(void) {
    return &interrupts;
}

bool interrupts_came(ef_error *error) {
    if (interrupts > 0) {
        ef_error_set(error, EF_INTERRUPTED, "interrupted");
    }
    return interrupts > 0;
}
