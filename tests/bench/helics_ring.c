/* The ring of bench_steps on HELICS, whose C library is $EMBERFED_HELICS or else libhelics.so. It
 * is a program of its own because that library needs its own copy of ZeroMQ. Usage: helics_ring
 * FEDERATES STEPS. Prints the slowest federate's seconds, and the version. */
#include <arpa/inet.h>
#include <dlfcn.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/bench/clocks.h"
#include "tests/bench/helics_ring.h"
#include "tests/support/support.h"

enum {
    PATIENCE_S = 120,
    PORT_TRIES = 100
};

typedef struct {
    int32_t code;
    const char *message;
} fault;

static struct {
    const char *(*version)(void);
    void *(*new_broker)(const char *type, const char *name, const char *options, fault *);
    int (*await_broker)(void *broker, int milliseconds, fault *);
    void *(*new_federate)(const char *json, fault *);
    void *(*publish)(void *federate, const char *key, const char *type, const char *unit, fault *);
    void *(*subscribe)(void *federate, const char *key, const char *unit, fault *);
    void (*begin)(void *federate, fault *);
    double (*request_time)(void *federate, double time_s, fault *);
    void (*send)(void *publication, double value, fault *);
    double (*read)(void *input, fault *);
    void (*finish)(void *federate, fault *);
    void (*close)(void);
} api;

static void find(void *library, const char *name, void *function) {
    void *found = dlsym(library, name);
    if (found == NULL) {
        test_fail("%s; HELICS 3 is needed", dlerror());
    }
    memcpy(function, (const void *)&found, sizeof found);
}

/* Returns its version, or NULL if it is absent. */
static const char *load(void) {
    const char *path = getenv("EMBERFED_HELICS");
    bool is_named = path != NULL && path[0] != '\0';
    void *library = dlopen(is_named ? path : "libhelics.so", RTLD_NOW);
    if (library == NULL) {
        fprintf(stderr, "%s", dlerror());
        return NULL;
    }
    find(library, "helicsGetVersion", (void *)&api.version);
    find(library, "helicsCreateBroker", (void *)&api.new_broker);
    find(library, "helicsBrokerWaitForDisconnect", (void *)&api.await_broker);
    find(library, "helicsCreateValueFederateFromConfig", (void *)&api.new_federate);
    find(library, "helicsFederateRegisterGlobalTypePublication", (void *)&api.publish);
    find(library, "helicsFederateRegisterSubscription", (void *)&api.subscribe);
    find(library, "helicsFederateEnterExecutingMode", (void *)&api.begin);
    find(library, "helicsFederateRequestTime", (void *)&api.request_time);
    find(library, "helicsPublicationPublishDouble", (void *)&api.send);
    find(library, "helicsInputGetDouble", (void *)&api.read);
    find(library, "helicsFederateFinalize", (void *)&api.finish);
    find(library, "helicsCloseLibrary", (void *)&api.close);
    return api.version();
}

/* Binds a port on loopback for a moment; 0 is any. Returns it, or 0 if it is taken. */
static int try_port(int port) {
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    require(probe >= 0);
    bool is_free = bind(probe, (struct sockaddr *)&address, size) == 0 &&
                   getsockname(probe, (struct sockaddr *)&address, &size) == 0;
    close(probe);
    return is_free ? ntohs(address.sin_port) : 0;
}

/* A broker listens on two in a row. */
static int free_ports(void) {
    for (int i = 0; i < PORT_TRIES; i++) {
        int port = try_port(0);
        if (port != 0 && port < UINT16_MAX && try_port(port + 1) != 0) {
            return port;
        }
    }
    test_fail("found no two free ports in a row");
}

typedef struct {
    int federates;
    int steps;
    int port;
    int pipe; /* the broker writes to it when it listens, and each federate writes its time */
} ring;

static void tell(const ring *self, double seconds, fault *trouble) {
    if (trouble->code == 0 && write(self->pipe, &seconds, sizeof seconds) != sizeof seconds) {
        *trouble = (fault){1, "cannot report"};
    }
}

static void be_broker(const ring *self, fault *trouble) {
    void *broker = api.new_broker(
        "zmq", "broker",
        test_format("--federates=%d --local_interface=127.0.0.1 --port=%d --loglevel=error",
                    self->federates, self->port),
        trouble);
    tell(self, 0.0, trouble);
    api.await_broker(broker, -1, trouble);
}

static void be_federate(const ring *self, int index, fault *trouble) {
    void *federate = api.new_federate(
        test_format("{\"name\": \"f%d\", \"core_type\": \"zmq\", \"period\": 1, "
                    "\"uninterruptible\": true, \"log_level\": \"error\", \"core_init_string\": "
                    "\"--federates=1 --broker_address=tcp://127.0.0.1 --brokerport=%d "
                    "--local_interface=127.0.0.1 --localport=%d\"}",
                    index, self->port, try_port(0)),
        trouble);
    void *out = api.publish(federate, test_format("v%d", index), "double", "", trouble);
    void *in =
        api.subscribe(federate, test_format("v%d", (index + 1) % self->federates), "", trouble);
    api.begin(federate, trouble);
    double value = 0.0;
    double began_s = 0.0;
    for (int step = 0; trouble->code == 0 && step < WARM_STEPS + self->steps; step++) {
        began_s = step == WARM_STEPS ? wall_s() : began_s;
        api.send(out, value + 1.0, trouble);
        api.request_time(federate, step + 1.0, trouble);
        value = api.read(in, trouble);
    }
    if (trouble->code == 0 && value != WARM_STEPS + self->steps) {
        *trouble = (fault){1, "a value was not passed on at every step"};
    }
    tell(self, wall_s() - began_s, trouble);
    api.finish(federate, trouble);
}

/* The broker's index is -1. */
static void start(const ring *self, int index) {
    pid_t child = fork();
    require(child >= 0);
    if (child > 0) {
        return;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    alarm(PATIENCE_S);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    fault trouble = {0, ""};
    if (index < 0) {
        be_broker(self, &trouble);
    } else {
        be_federate(self, index, &trouble);
    }
    if (trouble.code != 0) {
        fprintf(stderr, "HELICS: %s\n", trouble.message);
        _exit(EXIT_FAILURE);
    }
    api.close();
    _exit(EXIT_SUCCESS);
}

static double hear(int pipe) {
    double seconds = 0.0;
    require(read(pipe, &seconds, sizeof seconds) == sizeof seconds);
    return seconds;
}

static double ring_s(int federates, int steps) {
    int ready[2];
    int times[2];
    require(pipe(ready) == 0);
    ring self = {federates, steps, free_ports(), ready[1]};
    start(&self, -1);
    close(ready[1]);
    hear(ready[0]);
    close(ready[0]);
    require(pipe(times) == 0);
    self.pipe = times[1];
    for (int i = 0; i < federates; i++) {
        start(&self, i);
    }
    close(times[1]);
    for (int i = 0; i <= federates; i++) {
        int status = 0;
        require(wait(&status) > 0 && status == 0);
    }
    double slowest_s = 0.0;
    for (int i = 0; i < federates; i++) {
        slowest_s = fmax(slowest_s, hear(times[0]));
    }
    close(times[0]);
    return slowest_s;
}

int main(int argc, char **argv) {
    require(argc == 3);
    const char *version = load();
    if (version == NULL) {
        return STATUS_NO_HELICS;
    }
    double seconds = ring_s((int)strtol(argv[1], NULL, 10), (int)strtol(argv[2], NULL, 10));
    printf("%.9f %.*s", seconds, (int)strcspn(version, " "), version);
    return 0;
}
