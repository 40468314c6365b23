emberfed_library(fis_service SOURCES rule_file.c service.c
    PUBLIC emberfed_payload PRIVATE emberfed_text)
