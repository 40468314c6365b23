#include "lib/bus/endpoint.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "emberfed/memory.h"

enum {
    SCHEME_LENGTH = sizeof "tcp://" - 1,
    HIGHEST_PORT = 65535,
};

static bool is_listened_on(const struct sockaddr_un *address) {
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0) {
        return false;
    }
    bool taken = connect(probe, (const struct sockaddr *)address, sizeof *address) == 0;
    close(probe);
    return taken;
}

/* ZeroMQ removes whatever is at the path that it binds. */
static bool check_ipc(const char *path, bool binding, ef_error *error) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof address.sun_path) {
        return ef_bad_input(error, "an ipc path has 1 to %zu bytes", sizeof address.sun_path - 1);
    }
    memcpy(address.sun_path, path, length);
    struct stat status;
    if (!binding || lstat(path, &status) != 0) {
        return true;
    }
    if (!S_ISSOCK(status.st_mode)) {
        return ef_bad_input(error, "a file of that name exists; choose another path");
    }
    return !is_listened_on(&address) ||
           ef_bad_input(error, "another program listens there; choose another path");
}

static bool is_loopback(const char *host) {
    struct in_addr address;
    if (inet_pton(AF_INET, host, &address) == 1) {
        return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    }
    return strcmp(host, "[::1]") == 0;
}

static bool is_port(const char *text, bool binding) {
    if (binding && (strcmp(text, "*") == 0 || strcmp(text, "0") == 0)) {
        return true;
    }
    char *end = NULL;
    long port = strtol(text, &end, 10);
    return *end == '\0' && port >= 1 && port <= HIGHEST_PORT;
}

static char *check_tcp(char *place, bool binding, bool may_be_open, ef_error *error) {
    char *colon = strrchr(place, ':');
    if (colon == NULL || colon == place || !is_port(colon + 1, binding)) {
        ef_bad_input(error, "give a host and a port, as in tcp://127.0.0.1:5570");
        return NULL;
    }
    *colon = '\0';
    const char *host = strcmp(place, "localhost") == 0 ? "127.0.0.1" : place;
    if (!may_be_open && !is_loopback(host)) {
        ef_bad_input(error, "is not on loopback, so it needs --keys DIR (see `emberfed keygen`) "
                            "or, on a network that you trust, --insecure");
        return NULL;
    }
    return ef_format("tcp://%s:%s", host, colon + 1);
}

char *ef_endpoint_check(const char *endpoint, bool binding, bool may_be_open, ef_error *error) {
    char *checked = NULL;
    error->status = EF_OK;
    if (strncmp(endpoint, "ipc://", SCHEME_LENGTH) == 0) {
        checked = check_ipc(endpoint + SCHEME_LENGTH, binding, error) ? strdup(endpoint) : NULL;
    } else if (strncmp(endpoint, "tcp://", SCHEME_LENGTH) == 0) {
        char *place = strdup(endpoint + SCHEME_LENGTH);
        checked = place == NULL ? NULL : check_tcp(place, binding, may_be_open, error);
        free(place);
    } else {
        ef_bad_input(error, "an endpoint is tcp://HOST:PORT or ipc://PATH");
    }
    if (checked == NULL) {
        if (error->status == EF_OK) {
            ef_out_of_memory(error);
        }
        ef_error_prefix(error, "%s", endpoint);
    }
    return checked;
}

bool ef_endpoint_is_unknown_host(const char *endpoint) {
    char host[NI_MAXHOST] = "";
    if (sscanf(endpoint, "tcp://%1024[^:[]", host) != 1) {
        return false;
    }
    struct addrinfo *found = NULL;
    if (getaddrinfo(host, NULL, &(struct addrinfo){.ai_family = AF_INET}, &found) != 0) {
        return true;
    }
    freeaddrinfo(found);
    return false;
}
