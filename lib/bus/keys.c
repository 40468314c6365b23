#include "lib/bus/keys.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include "emberfed/files.h"
#include "emberfed/memory.h"

#define ALLOWED "allowed"
#define Z85 "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"

static bool has_file(const char *folder, const char *name, const char *ending) {
    char *path = ef_format("%s/%s%s", folder, name, ending);
    bool found = path != NULL && access(path, F_OK) == 0;
    free(path);
    return found;
}

static bool write_key(const char *folder, const char *name, bool secret, const ef_key *key,
                      ef_error *error) {
    char *path = ef_format("%s/%s%s", folder, name, secret ? ".key" : ".pub");
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | (secret ? O_EXCL : O_TRUNC),
                    secret ? S_IRUSR | S_IWUSR : DEFFILEMODE);
    bool ok = file >= 0 && dprintf(file, "# Emberfed %s key, format 1\n%s\n",
                                   secret ? "secret" : "public", key->text) > 0;
    ok = file >= 0 && close(file) == 0 && ok;
    if (!ok) {
        ef_fail(error, "%s: cannot write: %s", path, strerror(errno));
    }
    free(path);
    return ok;
}

bool ef_keys_make(const char *folder, const char *name, bool *made, ef_error *error) {
    *made = !has_file(folder, name, ".key");
    if (!*made) {
        return true;
    }
    ef_key public_key;
    ef_key secret;
    if (zmq_curve_keypair(public_key.text, secret.text) != 0) {
        return ef_fail(error, "cannot make keys: this ZeroMQ has no CURVE");
    }
    char *allowed = ef_format("%s/" ALLOWED, folder);
    bool is_client = strcmp(name, EF_COORDINATOR_KEY) != 0;
    bool ok = (allowed != NULL || ef_out_of_memory(error)) && ef_make_folder(allowed, error) &&
              write_key(is_client ? allowed : folder, name, false, &public_key, error) &&
              write_key(folder, name, true, &secret, error);
    free(allowed);
    return ok;
}

/* Z85 has # but no space, so a comment starts with both. */
static bool read_key(FILE *file, ef_key *key) {
    char line[BUFSIZ];
    while (fgets(line, sizeof line, file) != NULL) {
        if (strncmp(line, "# ", 2) != 0) {
            uint8_t bytes[EF_KEY_BYTES];
            snprintf(key->text, sizeof key->text, "%.*s", EF_KEY_LETTERS, line);
            return strspn(line, Z85) == EF_KEY_LETTERS && zmq_z85_decode(bytes, key->text) != NULL;
        }
    }
    return false;
}

bool ef_key_read(const char *folder, const char *name, const char *ending, ef_key *key,
                 ef_error *error) {
    char *path = ef_format("%s/%s%s", folder, name, ending);
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    FILE *file = fopen(path, "re");
    bool ok =
        file != NULL || ef_bad_input(error, "%s: cannot read the key: %s; see `emberfed keygen`",
                                     path, strerror(errno));
    if (file != NULL) {
        ok = read_key(file, key) || ef_bad_input(error, "%s: does not hold a key", path);
        fclose(file);
    }
    free(path);
    return ok;
}

bool ef_keys_read_client(const char *folder, const char *name, ef_key *secret, ef_key *public_key,
                         ef_error *error) {
    const char *own = has_file(folder, name, ".key") ? name : EF_CLIENT_KEY;
    return ef_key_read(folder, own, ".key", secret, error) &&
           (zmq_curve_public(public_key->text, secret->text) == 0 ||
            ef_fail(error, "cannot use keys: this ZeroMQ has no CURVE"));
}

bool ef_keys_allow(const char *folder, const uint8_t public_key[EF_KEY_BYTES]) {
    ef_key offered;
    zmq_z85_encode(offered.text, public_key, EF_KEY_BYTES);
    char *allowed = ef_format("%s/" ALLOWED, folder);
    DIR *list = allowed == NULL ? NULL : opendir(allowed);
    bool found = false;
    for (const struct dirent *entry = NULL;
         !found && list != NULL && (entry = readdir(list)) != NULL;) {
        const char *ending = strrchr(entry->d_name, '.');
        ef_key listed;
        ef_error ignored;
        found = ending != NULL && strcmp(ending, ".pub") == 0 &&
                ef_key_read(allowed, entry->d_name, "", &listed, &ignored) &&
                strcmp(listed.text, offered.text) == 0;
    }
    if (list != NULL) {
        closedir(list);
    }
    free(allowed);
    return found;
}
