#include "nodes/zones/zones.h"

int main(int argc, char **argv) {
    const ef_kind *kind = &KIND;
    return ef_node_main(argc, argv, &kind, 1);
}
