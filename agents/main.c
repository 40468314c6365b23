#include "agents/crew.h"

int main(int argc, char **argv) {
    const ef_kind *kind = &crew_kind;
    return ef_node_main(argc, argv, &kind, 1);
}
