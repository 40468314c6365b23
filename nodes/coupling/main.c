#include "nodes/coupling/coupling.h"

int main(int argc, char **argv) {
    const ef_kind *kind = &coupling_kind;
    return ef_node_main(argc, argv, &kind, 1);
}
