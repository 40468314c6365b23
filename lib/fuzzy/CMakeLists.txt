emberfed_library(fuzzy
    SOURCES interval.c interval_functions.c
        centres.c defuzzify.c formula.c infer.c norms.c outline.c plan.c system.c term.c
        fcl/file.c fcl/formulas.c fcl/lexer.c fcl/messages.c fcl/reader.c fcl/rule_blocks.c
        fcl/rules.c fcl/settings.c fcl/terms.c fcl/variables.c
        parameters.c fcl/write_rules.c fcl/write_terms.c fcl/writer.c
    PUBLIC emberfed_base
    PRIVATE emberfed_text)
