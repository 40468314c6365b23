#include "agents/aircraft.h"

int main(int argc, char **argv) {
    const ef_kind *const kinds[] = {&tanker_kind, &helicopter_kind};
    return ef_node_main(argc, argv, kinds, sizeof kinds / sizeof kinds[0]);
}
