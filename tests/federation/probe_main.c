#include "tests/federation/probe.h"

int main(int argc, char **argv) {
    const ef_kind *kind = &probe_kind;
    return ef_node_main(argc, argv, &kind, 1);
}
