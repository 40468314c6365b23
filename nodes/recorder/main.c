#include "nodes/recorder/recorder.h"

int main(int argc, char **argv) {
    const ef_kind *const kinds[] = {&recorder_kind};
    return ef_node_main(argc, argv, kinds, 1);
}
