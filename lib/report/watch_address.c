#include "lib/report/watch_address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "emberfed/watch.h"

#define LOOPBACK "127.0.0.1"
#define DIGITS "0123456789"

typedef struct {
    char host[INET6_ADDRSTRLEN + 2];
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    };
} place;

static in_port_t *port_of(place *self) {
    return self->any.sa_family == AF_INET ? &self->v4.sin_port : &self->v6.sin6_port;
}

static bool read_host(place *self, const char *text, size_t length) {
    *self = (place){0};
    if (length >= sizeof self->host) {
        return false;
    }
    memcpy(self->host, text, length);
    if (length == 0 || strcasecmp(self->host, "localhost") == 0) {
        snprintf(self->host, sizeof self->host, LOOPBACK);
    }
    if (length > 2 && text[0] == '[' && text[length - 1] == ']') {
        char inner[sizeof self->host] = {0};
        memcpy(inner, text + 1, length - 2);
        self->v6.sin6_family = AF_INET6;
        return inet_pton(AF_INET6, inner, &self->v6.sin6_addr) == 1;
    }
    self->v4.sin_family = AF_INET;
    return inet_pton(AF_INET, self->host, &self->v4.sin_addr) == 1;
}

static bool is_number(const char *text) {
    return text[0] != '\0' && text[strspn(text, DIGITS)] == '\0';
}

static bool read_place(place *self, const char *text, ef_error *error) {
    const char *colon = strrchr(text, ':');
    const char *port = colon != NULL ? colon + 1 : text;
    unsigned long number = strtoul(port, NULL, 10);
    if (!read_host(self, text, colon != NULL ? (size_t)(colon - text) : 0) || !is_number(port) ||
        number > UINT16_MAX) {
        return ef_bad_input(error,
                            "--watch=%s: give a port, or an IP address and a port, as in "
                            "--watch=" LOOPBACK ":8080",
                            text);
    }
    *port_of(self) = htons((uint16_t)number);
    return true;
}

/* Port 0 becomes the one that was given out. */
static int listen_at(place *self, ef_error *error) {
    socklen_t size = self->any.sa_family == AF_INET ? sizeof self->v4 : sizeof self->v6;
    int listener = socket(self->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 &&
        setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, &self->any, size) == 0 && listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, &self->any, &size) == 0) {
        return listener;
    }
    ef_bad_input(error, "--watch: cannot listen on %s:%d: %s; give another, or 0 for a free port",
                 self->host, ntohs(*port_of(self)), strerror(errno));
    if (listener >= 0) {
        close(listener);
    }
    return -1;
}

int ef_watch_listen(const char *address, ef_error *error) {
    place where;
    return read_place(&where, address, error) ? listen_at(&where, error) : -1;
}

static bool is_free(place *where, ef_error *error) {
    int listener = listen_at(where, error);
    return listener >= 0 && close(listener) == 0;
}

char *ef_watch_address(const char *wanted, bool here, ef_error *error) {
    place where;
    if (!read_place(&where, wanted[0] != '\0' ? wanted : "8080", error)) {
        return NULL;
    }
    if (here && wanted[0] == '\0' && !is_free(&where, &(ef_error){0})) {
        *port_of(&where) = 0;
    }
    if (here ? !is_free(&where, error)
             : *port_of(&where) == 0 &&
                   !ef_bad_input(error, "--watch=%s: give the recorder a port above 0", wanted)) {
        return NULL;
    }
    char *address = ef_format("%s:%d", where.host, ntohs(*port_of(&where)));
    if (address == NULL) {
        (void)ef_out_of_memory(error);
    }
    return address;
}

bool ef_watch_answers_to(const char *host) {
    const char *colon = strrchr(host, ':');
    size_t length = colon != NULL && is_number(colon + 1) ? (size_t)(colon - host) : strlen(host);
    place where;
    return length > 0 && read_host(&where, host, length);
}
