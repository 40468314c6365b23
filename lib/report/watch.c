#include "emberfed/watch.h"

#include <microhttpd.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/report/watch_address.h"

enum {
    MOST_CONNECTIONS = 64,
    IDLE_LIMIT_S = 15,
};

struct ef_watch {
    struct MHD_Daemon *server;
    _Atomic(ef_page *) offered; /* all that the two threads share */

    /* The server's thread alone uses these. */
    ef_page *shown;
    ef_page_ground ground;
    char *status_path;
};

static enum MHD_Result send_bytes(struct MHD_Connection *connection, unsigned status,
                                  const char *type, const char *bytes, size_t size) {
    const char *const headers[][2] = {
        {MHD_HTTP_HEADER_CONTENT_TYPE, type},
        {MHD_HTTP_HEADER_CACHE_CONTROL, "no-store"},
        {MHD_HTTP_HEADER_ALLOW, "GET, HEAD"},
        {"X-Content-Type-Options", "nosniff"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
    };
    struct MHD_Response *response =
        MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_MUST_COPY);
    if (response == NULL) {
        return MHD_NO;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < EF_COUNT(headers); i++) {
        ok = MHD_add_response_header(response, headers[i][0], headers[i][1]) == MHD_YES;
    }
    enum MHD_Result result = ok ? MHD_queue_response(connection, status, response) : MHD_NO;
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result send_text(struct MHD_Connection *connection, unsigned status,
                                 const char *text) {
    return send_bytes(connection, status, "text/plain; charset=utf-8", text, strlen(text));
}

static bool catch_up(ef_watch *self, ef_error *error) {
    ef_page *newer = atomic_exchange(&self->offered, NULL);
    if (newer == NULL) {
        return true;
    }
    ef_page_free(self->shown);
    self->shown = newer;
    json_t *status = json_load_file(self->status_path, 0, NULL);
    json_object_set(newer->process, "federates", json_object_get(status, "federates"));
    json_decref(status);
    return ef_page_add_ground(newer, &self->ground, error);
}

/* A browser says which time it shows, and is not sent that again. */
static bool is_up_to_date(const ef_watch *self, struct MHD_Connection *connection) {
    const char *given = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "shown_ms");
    return given != NULL && strtoll(given, NULL, 10) == (long long)(self->shown->end_s * 1e3);
}

static enum MHD_Result send_page(ef_watch *self, struct MHD_Connection *connection, bool whole) {
    ef_error error = {0};
    ef_buffer text = {0};
    bool ok = catch_up(self, &error);
    if (ok && !whole && is_up_to_date(self, connection)) {
        return send_text(connection, MHD_HTTP_NO_CONTENT, "");
    }
    ok = ok && (whole ? ef_page_render : ef_page_render_data)(self->shown, &text, &error);
    const char *type = whole ? "text/html; charset=utf-8" : "application/json";
    enum MHD_Result result =
        ok ? send_bytes(connection, MHD_HTTP_OK, type, text.text, text.length)
           : send_text(connection, MHD_HTTP_INTERNAL_SERVER_ERROR, error.message);
    free(text.text);
    return result;
}

static enum MHD_Result answer(void *self, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *body,
                              size_t *body_size, void **request) {
    (void)version;
    (void)body;
    (void)body_size;
    (void)request;
    const char *host = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host");
    if (host == NULL || !ef_watch_answers_to(host)) {
        return send_text(connection, MHD_HTTP_FORBIDDEN,
                         "Open this page by localhost, or by the host's IP address.\n");
    }
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0) {
        return send_text(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "This page is read-only.\n");
    }
    if (strcmp(path, "/") != 0 && strcmp(path, "/data.json") != 0) {
        return send_text(connection, MHD_HTTP_NOT_FOUND, "There is only / and /data.json.\n");
    }
    return send_page(self, connection, strcmp(path, "/") == 0);
}

/* The new thread inherits a full mask, so that signals still reach the one that waits for them. */
static bool start(ef_watch *self, const char *address, ef_error *error) {
    int listener = ef_watch_listen(address, error);
    if (listener < 0) {
        return false;
    }
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    self->server = MHD_start_daemon(
        MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, answer, self,
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_LIMIT_S, MHD_OPTION_END);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return self->server != NULL || ef_fail(error, "--watch: cannot start a server on %s", address);
}

ef_watch *ef_watch_new(const char *address, ef_page *first, const json_t *landscape,
                       const char *folder, ef_error *error) {
    ef_watch *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_page_free(first);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    atomic_init(&self->offered, first);
    self->ground.settings = json_deep_copy(landscape);
    self->status_path = ef_format("%s/status.json", folder);
    if (!(self->status_path != NULL ? start(self, address, error) : ef_out_of_memory(error))) {
        ef_watch_free(self);
        return NULL;
    }
    return self;
}

void ef_watch_free(ef_watch *self) {
    if (self == NULL) {
        return;
    }
    if (self->server != NULL) {
        MHD_stop_daemon(self->server);
    }
    ef_page_free(atomic_load(&self->offered));
    ef_page_free(self->shown);
    ef_landscape_free(self->ground.opened);
    json_decref(self->ground.settings);
    free(self->status_path);
    free(self);
}

void ef_watch_show(ef_watch *self, ef_page *page) {
    ef_page_free(atomic_exchange(&self->offered, page));
}
