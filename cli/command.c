/* What the commands share: options, help and messages. */
#include "cli/command.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"

enum {
    HELP_COLUMN = 22
};

/* Messages quote users' text, which must not be able to steer a terminal. */
static void print_lines(const char *prefix, const char *lines) {
    ef_buffer shown = {0};
    for (const char *letter = lines; *letter != '\0'; letter++) {
        if (letter == lines || letter[-1] == '\n') {
            ef_buffer_print(&shown, "%s", prefix);
        }
        bool is_control = (unsigned char)*letter < ' ' && *letter != '\n' && *letter != '\t';
        ef_buffer_add(&shown, is_control ? "?" : letter, 1);
        if (letter[1] == '\0' && *letter != '\n') {
            ef_buffer_print(&shown, "\n");
        }
    }
    fputs(shown.text == NULL ? "" : shown.text, stderr);
    free(shown.text);
}

int command_fail(const ef_error *error) {
    print_lines("emberfed: ", error->message);
    return (int)error->status;
}

void command_note(const char *lines) {
    print_lines("emberfed: ", lines);
}

void command_warn(const char *lines) {
    print_lines("emberfed: warning: ", lines);
}

int command_finish_output(void) {
    if (fflush(stdout) == 0 && !ferror(stdout)) {
        return EF_OK;
    }
    ef_error error = {0};
    ef_fail(&error, "cannot write to standard output: %s", strerror(errno));
    return command_fail(&error);
}

static void print_help(const command_usage *usage) {
    printf("Usage: emberfed %s %s%s\n\n%s\n\n", usage->name, usage->operands,
           usage->option_count > 0 ? " [OPTIONS]" : "", usage->about);
    for (size_t i = 0; i < usage->option_count; i++) {
        const command_option *option = &usage->options[i];
        int width = option->flag != NULL && option->value != NULL
                        ? printf("  --%s[=%s]", option->name, option->placeholder)
                        : printf("  --%s %s", option->name,
                                 option->flag != NULL ? "" : option->placeholder);
        printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", option->help);
    }
    printf("%-*s show this help\n", HELP_COLUMN, "  --help");
}

static const command_option *find_option(const command_usage *usage, const char *word,
                                         ef_error *error) {
    char name[EF_ERROR_SIZE];
    const char *start = word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    const char *names[MOST_OPTIONS];
    size_t count = 0;
    for (; count < usage->option_count && count < MOST_OPTIONS; count++) {
        names[count] = usage->options[count].name;
        if (start == word + 2 && strcmp(names[count], name) == 0) {
            return &usage->options[count];
        }
    }
    const char *nearest = count == 0 ? NULL : ef_nearest_name(name, names, count);
    if (nearest != NULL) {
        ef_bad_input(error, "%s: unknown option; did you mean --%s?", word, nearest);
    } else {
        ef_bad_input(error, "%s: unknown option; see `emberfed %s --help`", word, usage->name);
    }
    return NULL;
}

/* Reads the option at `*index`, and moves past its value. */
static bool take_option(const command_usage *usage, char **argv, int *index, ef_error *error) {
    const command_option *option = find_option(usage, argv[*index], error);
    if (option == NULL) {
        return false;
    }
    const char *equals = strchr(argv[*index], '=');
    if (option->flag != NULL) {
        *option->flag = true;
        if (option->value != NULL && equals != NULL) {
            *option->value = equals + 1;
            return true;
        }
        return equals == NULL || ef_bad_input(error, "--%s takes no value", option->name);
    }
    const char *value = equals != NULL ? equals + 1 : argv[++*index];
    if (value == NULL || value[0] == '\0') {
        return ef_bad_input(error, "--%s needs a value: %s", option->name, option->placeholder);
    }
    if (option->values != NULL) {
        return EF_PUSH(*option->values, value) || ef_out_of_memory(error);
    }
    *option->value = value;
    return true;
}

bool command_parse(const command_usage *usage, int argc, char **argv, const char **operands,
                   int *status) {
    ef_error error = {0};
    size_t count = 0;
    bool more_options = true;
    bool ok = true;
    for (int i = 1; ok && i < argc; i++) {
        const char *word = argv[i];
        if (more_options && (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)) {
            print_help(usage);
            *status = command_finish_output();
            return false;
        }
        if (more_options && strcmp(word, "--") == 0) {
            more_options = false;
        } else if (more_options && word[0] == '-' && word[1] != '\0') {
            ok = take_option(usage, argv, &i, &error);
        } else if (count < usage->operand_count) {
            operands[count++] = word;
        } else {
            ok = ef_bad_input(&error, "%s: one argument too many; the usage is `emberfed %s %s`",
                              word, usage->name, usage->operands);
        }
    }
    if (ok && count < usage->operand_count) {
        ok = ef_bad_input(&error, "an argument is missing; the usage is `emberfed %s %s`",
                          usage->name, usage->operands);
    }
    *status = ok ? EF_OK : command_fail(&error);
    return ok;
}

static void print_menu(const command_menu *menu, FILE *out) {
    fprintf(out, "Usage: %s COMMAND [ARGUMENTS]\n\n%s\n\n", menu->name, menu->about);
    for (size_t i = 0; i < menu->entry_count; i++) {
        fprintf(out, "  %-13s %s\n", menu->entries[i].name, menu->entries[i].about);
    }
    fprintf(out, "\n%s\n", menu->footer);
}

int command_choose(const command_menu *menu, int argc, char **argv) {
    if (argc < 2) {
        print_menu(menu, stderr);
        return EF_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_menu(menu, stdout);
        return command_finish_output();
    }
    const char *names[MOST_OPTIONS] = {0};
    size_t count = 0;
    for (; count < menu->entry_count && count < MOST_OPTIONS; count++) {
        names[count] = menu->entries[count].name;
        if (strcmp(argv[1], names[count]) == 0) {
            return menu->entries[count].run(argc - 1, argv + 1);
        }
    }
    ef_error error = {0};
    const char *nearest = ef_nearest_name(argv[1], names, count);
    if (nearest != NULL) {
        ef_bad_input(&error, "%s: unknown command; did you mean %s?", argv[1], nearest);
    } else {
        ef_bad_input(&error, "%s: unknown command; see `%s --help`", argv[1], menu->name);
    }
    return command_fail(&error);
}
