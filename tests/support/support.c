#include "tests/support/support.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/files.h"
#include "emberfed/memory.h"

enum {
    OPEN_FOLDERS = 16
};

static ef_arena texts;
static char scratch_root[] = "/tmp/emberfed-test-XXXXXX";
static pid_t scratch_owner;

void test_fail_at(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void test_near_at(const char *file, int line, double actual, double expected, double tolerance) {
    if (actual != expected && !(fabs(actual - expected) <= tolerance)) {
        test_fail_at(file, line, "%.17g is not within %g of %.17g", actual, tolerance, expected);
    }
}

void test_contains_at(const char *file, int line, const char *text, const char *part) {
    if (text == NULL || strstr(text, part) == NULL) {
        test_fail_at(file, line, "\"%s\" is not in: %s", part, text == NULL ? "NULL" : text);
    }
}

const char *test_format(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    require(length >= 0);
    const char *kept = ef_arena_text(&texts, text);
    free(text);
    require(kept != NULL);
    return kept;
}

const char *test_source(const char *relative) {
    return test_format("%s/%s", SOURCE_FOLDER, relative);
}

const char *test_program(const char *name) {
    return test_format("%s/%s", PROGRAM_FOLDER, name);
}

const char *test_shared(const char *relative) {
    const char *path = test_format("%s/../shared/%s", SOURCE_FOLDER, relative);
    if (access(path, R_OK) != 0) {
        if (getenv("CI") != NULL) {
            test_fail("%s is absent, and CI allows no skips", path);
        }
        print_message("skipped: ../shared/%s is absent\n", relative);
        skip();
    }
    return path;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static void remove_scratch(void) {
    if (getpid() == scratch_owner) {
        nftw(scratch_root, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    }
}

const char *test_folder(void) {
    static unsigned count;
    if (scratch_owner == 0) {
        require(mkdtemp(scratch_root) != NULL);
        scratch_owner = getpid();
        require(atexit(remove_scratch) == 0);
    }
    const char *path = test_format("%s/%u", scratch_root, count++);
    ef_error error = {0};
    assert_ok(ef_make_folder(path, &error), error);
    return path;
}

const char *test_write(const char *folder, const char *name, const char *text) {
    ef_error error = {0};
    assert_ok(ef_write_file(folder, name, text, strlen(text), &error), error);
    return test_format("%s/%s", folder, name);
}

const char *test_read(const char *path, size_t *size) {
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        test_fail("cannot open %s", path);
    }
    ef_buffer content = {0};
    char block[BUFSIZ];
    size_t count = 0;
    do {
        count = fread(block, 1, sizeof block, file);
        ef_buffer_add(&content, block, count);
    } while (count == sizeof block);
    fclose(file);
    require(!content.failed);
    const char *kept = ef_arena_copy(&texts, content.text, content.length + 1);
    free(content.text);
    require(kept != NULL);
    if (size != NULL) {
        *size = content.length;
    }
    return kept;
}
