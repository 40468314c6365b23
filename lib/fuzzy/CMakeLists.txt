emberfed_library(fuzzy
    SOURCES interval.c interval_functions.c
        centres.c defuzzify.c formula.c infer.c norms.c outline.c plan.c system.c term.c
        explain.c samples.c straight.c
        bounds/enclosure.c bounds/formula_span.c bounds/masses.c bounds/outlines.c bounds/search.c
        bounds/term_span.c
        fcl/doubts.c fcl/pyfuzzy_sets.c
        fcl/file.c fcl/formulas.c fcl/lexer.c fcl/messages.c fcl/reader.c fcl/rule_blocks.c
        fcl/rules.c fcl/settings.c fcl/terms.c fcl/variables.c
        parameters.c fcl/write_rules.c fcl/write_terms.c fcl/writer.c
    PUBLIC emberfed_base
    PRIVATE emberfed_text)
emberfed_library(fis_plot SOURCES drawing.c PUBLIC emberfed_fuzzy emberfed_plot)
emberfed_library(automaton SOURCES automaton/automaton.c automaton/check.c
    PUBLIC emberfed_fuzzy PkgConfig::Jansson PRIVATE emberfed_text)
