/* What every test program needs. Returned text lasts until the program ends. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include <cmocka.h>

#include "emberfed/error.h"

/* Fails the test. Unlike cmocka's own, static analysis knows that it does not return. */
_Noreturn void test_fail_at(const char *file, int line, const char *format, ...) EF_PRINTF(3, 4);
#define test_fail(...) test_fail_at(__FILE__, __LINE__, __VA_ARGS__)

#define require(condition) ((condition) ? (void)0 : test_fail("not true: %s", #condition))

/* For a call that returns false or NULL with an ef_error, which is shown. */
#define assert_ok(result, error) ((result) ? (void)0 : test_fail("%s", (error).message))

void test_near_at(const char *file, int line, double actual, double expected, double tolerance);
#define assert_near(actual, expected, tolerance)                                                   \
    test_near_at(__FILE__, __LINE__, actual, expected, tolerance)

void test_contains_at(const char *file, int line, const char *text, const char *part);
#define assert_contains(text, part) test_contains_at(__FILE__, __LINE__, text, part)

const char *test_format(const char *format, ...) EF_PRINTF(1, 2);

/* A path within the project, and a built program's. */
const char *test_source(const char *relative);
const char *test_program(const char *name);

/* A path within ../shared. If it is absent, skips the test or, in CI, fails it. */
const char *test_shared(const char *relative);

/* A new empty folder, removed when the program ends. */
const char *test_folder(void);

/* Writes `folder/name`, and returns that path. */
const char *test_write(const char *folder, const char *name, const char *text);

/* A file's bytes, with a NUL after them. `size` may be NULL. */
const char *test_read(const char *path, size_t *size);

typedef struct {
    pid_t pid;
    const char *out_path;
    const char *err_path;
} test_process;

typedef struct {
    int status; /* the exit status, or 128 plus the signal */
    const char *out;
    const char *err;
} test_result;

/* Starts a program, which dies with the test. The arguments end with NULL. */
test_process test_start(const char *const *arguments);
test_result test_wait(test_process process);

#define test_start_emberfed(...)                                                                   \
    test_start((const char *const[]){test_program("emberfed"), __VA_ARGS__, NULL})
#define test_emberfed(...) test_wait(test_start_emberfed(__VA_ARGS__))

/* Runs `emberfed` with 1 GB of memory at most. */
test_result test_capped(const char *const *arguments);
#define test_emberfed_capped(...) test_capped((const char *const[]){__VA_ARGS__, NULL})

void test_status_at(const char *file, int line, test_result result, int expected);
#define assert_status(result, expected) test_status_at(__FILE__, __LINE__, result, expected)

#endif
