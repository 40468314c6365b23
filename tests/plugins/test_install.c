/* Emberfed as users get it: from the .deb, and from a clone that is gone once it is installed. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

/* Runs bash in `folder`, with only `prefix` to find Emberfed by. $1 is the prefix. */
static const char *shell_in(const char *folder, const char *prefix, const char *script) {
    const char *whole =
        test_format("cd \"$2\"; export PATH=$1/bin:$PATH CMAKE_PREFIX_PATH=$1\n"
                    "PKG_CONFIG_PATH=$(find \"$1\" -name pkgconfig); export PKG_CONFIG_PATH\n"
                    "trap 'for job in $(jobs -p); do kill \"$job\"; done' EXIT\n%s",
                    script);
    test_result result = test_wait(test_start((const char *[]){
        "/bin/bash", "-euo", "pipefail", "-c", whole, "bash", prefix, folder, NULL}));
    assert_status(result, 0);
    return result.out;
}

static const char *shell(const char *prefix, const char *script) {
    return shell_in(test_folder(), prefix, script);
}

/* The package, beside the tree that it unpacks to. */
static const char *unpacked(void) {
    static const char *prefix;
    if (prefix == NULL) {
        const char *folder = test_folder();
        shell_in(folder, test_program(".."),
                 "cpack --config \"$1/CPackConfig.cmake\" -B . && rm -r _CPack_Packages\n"
                 "dpkg-deb -x emberfed_*.deb .");
        prefix = test_format("%s/usr", folder);
    }
    return prefix;
}

static void assert_usable(const char *prefix) {
    const char *folder = test_folder();
    shell_in(folder, prefix,
             "data=$1/share/emberfed\n"
             "ln -s \"$1/bin/emberfed\" link\n"
             "PATH=/usr/bin:/bin ./link run \"$data/configs/demo.cfg\" --out demo\n"
             "PATH=/usr/bin:/bin ./link run \"$data/configs/scout.cfg\" --out shipped\n"
             "cmake -G Ninja -S \"$data/agents/examples/c\" -B found && cmake --build found\n"
             "mkdir flags && cc \"$data/agents/examples/c/scout.c\" -o flags/scout \\\n"
             "    $(pkg-config --cflags --libs emberfed)\n"
             "for way in found flags; do\n"
             "    emberfed run \"$data/configs/scout.cfg\" --out $way/out \\\n"
             "        --set \"agents[0].command=[\\\"$PWD/$way/scout\\\"]\"\n"
             "    cmp shipped/agents.geojson $way/out/agents.geojson\n"
             "done");
    require(run_number(test_format("%s/demo", folder), "burned_cells") > 300);
    require(run_number(test_format("%s/found/out", folder), "contained_s") > 0);
}

static void from_the_package_the_demo_runs_and_the_example_builds_both_ways(void **state) {
    (void)state;
    assert_usable(unpacked());
    const char *needs = shell(unpacked(), "dpkg-deb -f \"$1\"/../*.deb Depends");
    const char *const libraries[] = {"libc6",      "libconfig",     "libgdal",
                                     "libjansson", "libprotobuf-c", "libzmq"};
    for (size_t i = 0; i < EF_COUNT(libraries); i++) {
        assert_contains(needs, libraries[i]);
    }
}

static void from_a_clone_that_is_gone_they_do_too_under_a_moved_prefix(void **state) {
    (void)state;
    if (access(test_source(".git"), F_OK) != 0) {
        print_message("skipped: the source is not a git repository\n");
        skip();
    }
    const char *folder = test_folder();
    shell_in(folder, test_source("."),
             "git clone --quiet --depth 1 \"file://$1\" clone\n"
             "cmake -G Ninja -S clone -B clone/build -DEMBERFED_TESTS=OFF -DCMAKE_BUILD_TYPE=None\n"
             "cmake --build clone/build --parallel \"$(nproc)\"\n"
             "cmake --install clone/build --prefix \"$PWD/first place\"\n"
             "rm -rf clone && mv 'first place' moved");
    assert_usable(test_format("%s/moved", folder));
}

static void the_library_exports_just_what_its_headers_and_its_page_give(void **state) {
    (void)state;
    const char *exported =
        shell(unpacked(),
              "nm -D --defined-only \"$(pkg-config --variable=libdir emberfed)\""
              "/libemberfed.so | awk '$2 != \"A\" { sub(/@.*/, \"\", $3); print $3 }' | sort");
    assert_contains(exported, "ef_agent_move\n");
    assert_string_equal(exported,
                        shell(unpacked(), "cat \"$1\"/include/emberfed/*.h | cc -E -P - | "
                                          "grep -oE '\\bef_\\w+\\(' | tr -d '(' | sort"));
    assert_string_equal(exported,
                        shell(unpacked(), "grep -oE '`ef_\\w+\\(' \"$1\"/share/doc/emberfed/docs/"
                                          "c-api.md | tr -d '`(' | grep -v '_main$' | sort -u"));
    const char *linked = shell(unpacked(), "ldd \"$1/bin/emberfed-scout\"");
    assert_contains(linked, test_format("libemberfed.so.1 => %s/", unpacked()));
    assert_null(strstr(linked, "gdal"));
}

static void the_headers_work_from_cpp_and_c99(void **state) {
    (void)state;
    const char *out = shell(
        unpacked(),
        "printf '%s\\n' '#include <emberfed/agent.h>' '#include <emberfed/model.h>' \\\n"
        "    '#include <stdio.h>' 'static ef_agent_type type;' 'int main(int n, char **words) {' "
        "\\\n"
        "    'printf(\"emberfed %s\\n\", ef_version());' \\\n"
        "    'return n > 1 ? ef_agent_main(n, words, &type) : 0; }' >use.c\n"
        "strict='-Wall -Wextra -Wpedantic -Werror'\n"
        "cc -std=c99 $strict -fsyntax-only use.c $(pkg-config --cflags emberfed)\n"
        "c++ -std=c++11 $strict -x c++ use.c $(pkg-config --cflags --libs emberfed) && ./a.out");
    assert_string_equal(out, test_emberfed("--version").out);
}

static void the_manual_and_the_completion_know_the_commands_and_options(void **state) {
    (void)state;
    const char *page = shell(unpacked(), "zcat \"$1/share/man/man1/emberfed.1.gz\"");
    assert_contains(page, ".SS emberfed run\n");
    assert_contains(page, ".TP\n\\fB\\-\\-pace N\\fR\n");
    assert_contains(page, ".SS emberfed fis tune\n");
    const char *offers = shell(
        unpacked(),
        "source \"$1/share/bash-completion/completions/emberfed\"\n"
        "offer() { COMP_WORDS=(emberfed \"$@\"); COMP_CWORD=$#; _emberfed emberfed; "
        "echo \"${COMPREPLY[*]}\"; }\n"
        "set +e; offer ru; offer fis tu; offer run a.cfg --pa; offer node --con; offer run ''");
    assert_string_equal(offers, "run\ntune\n--pace\n--connect\n\n");
}

/* The `sh` blocks of one section of the tutorial. */
static const char *commands_under(const char *heading) {
    const char *page = test_read(test_source("docs/plug-ins.md"), NULL);
    const char *section = strstr(page, heading);
    require(section != NULL);
    const char *end = strstr(section, "\n## ");
    const char *commands = "";
    for (const char *at = strstr(section, "```sh\n"); at != NULL && at < end;
         at = strstr(at, "```sh\n")) {
        at += strlen("```sh\n");
        commands = test_format("%s%.*s", commands, (int)(strstr(at, "```") - at), at);
    }
    return commands;
}

static void the_tutorials_commands_do_what_it_says(void **state) {
    (void)state;
    const char *folder = test_folder();
    shell_in(folder, unpacked(), commands_under("## An agent in C\n"));
    require(run_number(test_format("%s/first", folder), "contained_s") > 0);
    assert_contains(test_read(test_format("%s/paced/agents.geojson", folder), NULL), "guest");
    assert_contains(test_emberfed("trace", test_format("%s/turned", folder)).out, "90.0");
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(from_the_package_the_demo_runs_and_the_example_builds_both_ways),
        cmocka_unit_test(the_library_exports_just_what_its_headers_and_its_page_give),
        cmocka_unit_test(the_headers_work_from_cpp_and_c99),
        cmocka_unit_test(the_manual_and_the_completion_know_the_commands_and_options),
        cmocka_unit_test(the_tutorials_commands_do_what_it_says),
        cmocka_unit_test(from_a_clone_that_is_gone_they_do_too_under_a_moved_prefix),
    };
    if (argc > 1) {
        cmocka_set_skip_filter(argv[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
