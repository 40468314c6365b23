#include "nodes/forest/forest.h"

int main(int argc, char **argv) {
    const ef_kind *const kinds[] = {&forest_kind};
    return ef_node_main(argc, argv, kinds, 1);
}
