/* Errors. A function that can fail takes an ef_error last, and returns false or NULL. */
#ifndef EMBERFED_ERROR_H
#define EMBERFED_ERROR_H

#include <stdarg.h>
#include <stdbool.h>

#define EF_PRINTF(string, first) __attribute__((format(printf, string, first)))

/* The values are the exit statuses of the programs. */
typedef enum {
    EF_OK = 0,
    EF_FAILED = 1,
    EF_BAD_INPUT = 2,
    EF_INTERRUPTED = 130,
} ef_status;

enum {
    EF_ERROR_SIZE = 4096
};

/* Start one as `ef_error error = {0};`. The message says where, what, and what to do. */
typedef struct {
    ef_status status;
    char message[EF_ERROR_SIZE];
} ef_error;

void ef_error_set(ef_error *error, ef_status status, const char *format, ...) EF_PRINTF(3, 4);
void ef_error_set_list(ef_error *error, ef_status status, const char *format, va_list arguments)
    EF_PRINTF(3, 0);

/* Puts "PLACE: " before the message. */
void ef_error_prefix(ef_error *error, const char *format, ...) EF_PRINTF(2, 3);

static inline bool ef_false(void) {
    return false;
}

/* Each sets the error and is false, for `return ef_fail(error, ...)`. They are macros so that
 * static analysis can see the result. */
#define ef_fail(error, ...) (ef_error_set(error, EF_FAILED, __VA_ARGS__), ef_false())
#define ef_bad_input(error, ...) (ef_error_set(error, EF_BAD_INPUT, __VA_ARGS__), ef_false())
#define ef_out_of_memory(error) ef_fail(error, "out of memory")

#endif
