#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "lib/bus/keys.h"

static bool make_pair(const char *folder, const char *name, ef_error *error) {
    bool made = false;
    if (strchr(name, '/') != NULL) {
        return ef_bad_input(error, "--client %s: a name cannot hold a slash", name);
    }
    if (!ef_keys_make(folder, name, &made, error)) {
        return false;
    }
    printf("%s %s/%s.key\n", made ? "Made" : "Kept", folder, name);
    return true;
}

int command_keygen(int argc, char **argv) {
    text_list clients = {0};
    const command_option options[] = {
        {"client", "NAME", "make a key for this federate, not a shared one; may be repeated",
         .values = &clients},
    };
    const command_usage usage = {
        "keygen",
        "DIR",
        1,
        "Makes CURVE keys in DIR, and never replaces one. Give the coordinator the folder with\n"
        "--keys. A federate's folder needs only coordinator.pub and its own key: NAME.key, or\n"
        "client.key. The coordinator lets in the keys that are in DIR/allowed.",
        options,
        EF_COUNT(options),
    };
    const char *folder = NULL;
    int status = EF_OK;
    if (command_parse(&usage, argc, argv, &folder, &status)) {
        ef_error error = {0};
        bool ok = make_pair(folder, EF_COORDINATOR_KEY, &error) &&
                  (clients.count > 0 || make_pair(folder, EF_CLIENT_KEY, &error));
        for (size_t i = 0; ok && i < clients.count; i++) {
            ok = make_pair(folder, clients.items[i], &error);
        }
        status = ok ? command_finish_output() : command_fail(&error);
    }
    free(clients.items);
    return status;
}
