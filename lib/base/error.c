#include "emberfed/error.h"

#include <stdio.h>
#include <string.h>

void ef_error_set_list(ef_error *error, ef_status status, const char *format, va_list arguments) {
    /* An argument may be the present message. */
    char message[EF_ERROR_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    memcpy(error->message, message, strlen(message) + 1);
    error->status = status;
}

void ef_error_set(ef_error *error, ef_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ef_error_set_list(error, status, format, arguments);
    va_end(arguments);
}

void ef_error_prefix(ef_error *error, const char *format, ...) {
    char place[EF_ERROR_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    ef_error_set(error, error->status, "%s: %s", place, error->message);
}
