#include "tests/scenario/fixture.h"

int main(void) {
    int failed = test_syntax() + test_overrides() + test_schema() + test_expansion();
    failed += test_inputs() + test_weather() + test_agents() + test_listed();
    failed += test_fuzzy() + test_places() + test_plug_ins();
    return failed > 0;
}
