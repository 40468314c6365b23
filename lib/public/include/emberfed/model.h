/* Any Parallel DEVS model as a federate, in a program of your own.
 *
 * Write the functions of an ef_devs_type, and return ef_devs_main() from main(). Payloads are
 * bytes: protobuf messages from the installed .proto files, to talk to built-in federates. A
 * mistake in a call ends the run with the federate and the cause named.
 *
 * Structs that the library hands out last until your function returns. They may gain members at
 * their ends, so reach them only through the pointers given. */
#ifndef EMBERFED_MODEL_H
#define EMBERFED_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A part is a number from 0, such as a cell's, or this. */
#define EF_DEVS_WHOLE INT64_C(-1)

typedef struct ef_devs ef_devs;

typedef struct {
    size_t port; /* from ef_devs_add_input() */
    int64_t part;
    const char *source; /* the federate that sent it */
    int64_t source_part;
    const void *payload;
    size_t size;
    double interval_s[4]; /* when it may have been sent: low, core low, core high, high */
    double validity;
} ef_devs_message;

/* Only `time_advance` is required; leave the rest zeroed. Keep all that changes in `state`, which
 * is `state_size` zeroed bytes: after a lost connection the model is made afresh in the same
 * process. It must do the same each time that it gets the same inputs. */
typedef struct {
    size_t state_size;
    /* Adds the ports, and reads the settings. */
    void (*start)(ef_devs *model, void *state);
    /* Seconds until its next event; INFINITY for never. */
    double (*time_advance)(ef_devs *model, const void *state);
    void (*output)(ef_devs *model, const void *state);
    void (*delta_int)(ef_devs *model, void *state);
    void (*delta_ext)(ef_devs *model, void *state, double elapsed_s);
    /* By default delta_int, then delta_ext with no time elapsed. */
    void (*delta_con)(ef_devs *model, void *state);
    /* The run is over for it. `complete` is false after a failure or an interruption. */
    void (*finish)(ef_devs *model, void *state, bool complete);
    /* Frees what `state` points to. */
    void (*destroy)(void *state);
} ef_devs_type;

/* The whole of main(). Takes `NAME --connect ENDPOINT`, or what the launcher puts in the
 * environment. Prints any error, and returns the exit status. */
#define ef_devs_main(argc, argv, type) ef_devs_main_sized(argc, argv, type, sizeof *(type))
int ef_devs_main_sized(int argc, char **argv, const ef_devs_type *type, size_t type_size);

/* The library's, such as "0.1.0". */
const char *ef_version(void);

/* ---- In `start` ---- */

/* `type` is the payload's name, such as "emberfed.Weather". Each kind of port counts from 0. */
size_t ef_devs_add_input(ef_devs *model, const char *name, const char *type);
size_t ef_devs_add_output(ef_devs *model, const char *name, const char *type);

/* Promises that nothing on the input causes anything on the output within this time, which lets
 * the other federates run further ahead. */
void ef_devs_promise_delay(ef_devs *model, size_t input, size_t output, double least_s);

/* Promises that the model sends only at `ef_devs_at(model, n * period_s)` for a whole n, once at
 * each, and that no input brings an output forward. That halves the cost of a time step. */
void ef_devs_promise_period(ef_devs *model, double period_s);

/* ---- At any time. Texts last as long as the model. ---- */

const char *ef_devs_name(const ef_devs *model);
double ef_devs_now_s(const ef_devs *model);
double ef_devs_end_s(const ef_devs *model);

/* Where results go on this host. It may not exist yet. */
const char *ef_devs_out_folder(const ef_devs *model);

/* A setting, or `fallback` if there is none. One of another type is a mistake. True and false are
 * the numbers 1 and 0. */
double ef_devs_number(ef_devs *model, const char *name, double fallback);
const char *ef_devs_text(ef_devs *model, const char *name, const char *fallback);

/* All its settings, as a JSON object. */
const char *ef_devs_settings_json(const ef_devs *model);

/* In [low, high), from a stream that depends only on the run's seed and the federate's name. */
double ef_devs_random(ef_devs *model, double low, double high);

/* Call it every second or so in a long transition, so that it is not taken for stuck. */
void ef_devs_keep_alive(ef_devs *model);

/* Ends the run with this cause. */
void ef_devs_fail(ef_devs *model, const char *cause);

/* ---- In `time_advance`, which returns what they return ---- */

/* At exactly this time on the clock. */
double ef_devs_at(ef_devs *model, double time_s);

/* After a fuzzy time, which is scheduled at its defuzzified value and widens later stamps. */
double ef_devs_after_fuzzy(ef_devs *model, double low_s, double core_low_s, double core_high_s,
                           double high_s);

/* ---- In `output` ---- */

/* Sends a copy of the payload. */
void ef_devs_send(ef_devs *model, size_t port, int64_t part, const void *payload, size_t size);

/* ---- In a transition ---- */

/* The bag, whose order is the same on every layout of processes; NULL past its last message. */
size_t ef_devs_message_count(const ef_devs *model);
const ef_devs_message *ef_devs_get_message(const ef_devs *model, size_t index);

/* For a federate that the scenario makes an executive. They apply before the next microstep. */
void ef_devs_couple(ef_devs *model, const char *from, const char *output, int64_t from_part,
                    const char *to, const char *input, int64_t to_part);
void ef_devs_uncouple(ef_devs *model, const char *from, const char *output, int64_t from_part,
                      const char *to, const char *input, int64_t to_part);
void ef_devs_add_federate(ef_devs *model, const char *name, const char *kind,
                          const char *settings_json);
void ef_devs_remove_federate(ef_devs *model, const char *name);

/* Leaves the run after this microstep. Its entry must be `optional`. */
void ef_devs_leave(ef_devs *model);

/* ---- In `finish` ---- */

/* Adds the members of a JSON object to summary.json. */
void ef_devs_report(ef_devs *model, const char *json);

#ifdef __cplusplus
}
#endif

#endif
