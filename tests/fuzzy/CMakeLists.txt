emberfed_test(fcl_reference SOURCES test_fcl_reference.c LIBRARIES emberfed_fuzzy)
emberfed_test(fcl_dialects SOURCES test_fcl_dialects.c fcl_support.c LIBRARIES emberfed_fuzzy)
emberfed_test(fcl_faults
    SOURCES test_fcl_faults.c fcl_support.c fuzz_fcl.c LIBRARIES emberfed_fuzzy)
emberfed_test(defuzzify SOURCES test_defuzzify.c fcl_support.c LIBRARIES emberfed_fuzzy)
emberfed_test(fcl_writer
    SOURCES test_fcl_writer.c fcl_support.c fuzzylite.c LIBRARIES emberfed_fuzzy)
emberfed_test(fuzzy_answers SOURCES test_fuzzy_answers.c fcl_support.c shared_files.c
    LIBRARIES emberfed_fuzzy emberfed_text)
emberfed_fuzzer(fcl SEEDS seeds RUNS 8000 SOURCES fuzz_fcl.c LIBRARIES emberfed_fuzzy)
