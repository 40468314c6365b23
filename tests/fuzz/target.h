/* What the fuzz targets of users' files share. Any input is either read, or refused as bad input.
 */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

#include "emberfed/error.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts with the condition's text, which makes libFuzzer keep the input. */
_Noreturn void fuzz_fail(const char *what, const char *detail);
#define fuzz_require(condition) ((condition) ? (void)0 : fuzz_fail(#condition, ""))

/* Aborts unless the error is bad input, and its message holds `place`. */
void fuzz_require_refusal(const ef_error *error, const char *place);

/* A folder that is removed, with the files written by fuzz_write(), when the program ends. */
const char *fuzz_folder(void);

/* Writes a file there, and returns its path, which lasts until the next call. */
const char *fuzz_write(const char *name, const void *bytes, size_t size);

#endif
