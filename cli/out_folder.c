#include "cli/out_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emberfed/files.h"
#include "emberfed/memory.h"

#define DEFAULT_PARENT "results"

static const char *const result_names[] = {
    "summary.json",   "journal",      "report.html",          "map.png",
    "observer.csv",   "observer.svg", "arrival.tif",          "flame.tif",
    "intensity.tif",  "state.tif",    "timeline.csv",         "perimeters.geojson",
    "agents.geojson", "envelope.tif", "zones.json",           "zones.svg",
    "tuned.fcl",      "response.csv", "response.svg",         "rates.csv",
    "rates.svg",      "members.csv",  "burn_probability.tif", "arrival_percentiles.tif",
    "orders.csv",
};

static bool clear_result(const char *folder, const char *name, bool force, ef_error *error) {
    char *path = ef_format("%s/%s", folder, name);
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    struct stat status;
    bool ok = true;
    if (lstat(path, &status) == 0 && !force) {
        ok = ef_bad_input(error,
                          "%s: holds an earlier run's results (%s); choose another --out, or add "
                          "--force to replace them",
                          folder, name);
    } else if (force && unlink(path) != 0 && errno != ENOENT) {
        ok = ef_bad_input(error, "%s: cannot remove: %s", path, strerror(errno));
    }
    free(path);
    return ok;
}

/* Returns a descriptor that holds the lock, or -1 with errno set. */
static int lock(const char *folder, int kind) {
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0 && flock(descriptor, kind | LOCK_NB) != 0) {
        int cause = errno;
        close(descriptor);
        errno = cause;
        return -1;
    }
    return descriptor;
}

bool out_folder_is_locked(const char *folder) {
    int descriptor = lock(folder, LOCK_SH);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return descriptor < 0 && errno == EWOULDBLOCK;
}

/* A file system that has no locks is no reason not to run. */
bool out_folder_lock(const char *folder, ef_error *error) {
    while (lock(folder, LOCK_EX) < 0 && errno == EWOULDBLOCK) {
        /* If this passes, it was only someone else's look at the lock. */
        if (out_folder_is_locked(folder)) {
            return ef_bad_input(error, "%s: a run is under way there; see `emberfed status`",
                                folder);
        }
    }
    return true;
}

bool out_folder_clear(const char *folder, bool force, ef_error *error) {
    for (size_t i = 0; i < EF_COUNT(result_names); i++) {
        if (!clear_result(folder, result_names[i], force, error)) {
            return false;
        }
    }
    return true;
}

static bool prepare(const char *folder, bool force, ef_error *error) {
    if (!ef_make_folder(folder, error)) {
        error->status = EF_BAD_INPUT;
        return false;
    }
    return out_folder_lock(folder, error) && out_folder_clear(folder, force, error);
}

char *out_folder_named(const char *scenario_path, const char *suffix) {
    const char *slash = strrchr(scenario_path, '/');
    const char *name = slash == NULL ? scenario_path : slash + 1;
    const char *dot = strrchr(name, '.');
    int length = (int)(dot == NULL || dot == name ? strlen(name) : (size_t)(dot - name));
    return ef_format(DEFAULT_PARENT "/%.*s%s", length, name, suffix);
}

static char *default_folder(const char *scenario_path, bool force) {
    mkdir(DEFAULT_PARENT, ACCESSPERMS);
    char *folder = out_folder_named(scenario_path, "");
    /* Making the folder is what claims it, so that two runs at once get one each. */
    for (unsigned number = 2;
         folder != NULL && !force && mkdir(folder, ACCESSPERMS) != 0 && errno == EEXIST; number++) {
        free(folder);
        char suffix[sizeof "-4294967295"];
        snprintf(suffix, sizeof suffix, "-%u", number);
        folder = out_folder_named(scenario_path, suffix);
    }
    return folder;
}

char *out_folder_prepare(const char *wanted, const char *scenario_path, bool force,
                         ef_error *error) {
    char *folder = wanted != NULL ? strdup(wanted) : default_folder(scenario_path, force);
    if (folder == NULL) {
        ef_out_of_memory(error);
    } else if (!prepare(folder, force, error)) {
        free(folder);
        return NULL;
    }
    return folder;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

void out_folder_remove(const char *folder) {
    nftw(folder, remove_entry, 2, FTW_DEPTH | FTW_PHYS);
}
