#!/usr/bin/env bash
# Usage: packaging/manual.sh PROGRAM
# Prints emberfed(1), made from the help of every command.
set -euo pipefail
program=$1

# Turns help into roff. An indented line is an entry, whose term ends at a gap or its placeholder.
to_roff() {
    sed -E -e 's/\\/\\e/g' -e "s/^[.']/\\\\\\&&/" -e 's/^$/.PP/' \
        -e 's/^Usage: (.*)/\\fB\1\\fR/' \
        -e 's/^  (--[a-z-]+( [A-Z][A-Z=.,:_-]*|\[=[A-Z:]+\])?|[a-z][a-z-]*) +(.*)/.TP\n\\fB\1\\fR\n\\\&\3/' \
        -e 's/^ +//' -e 's/-/\\-/g'
}

# Describes the commands in the menu of `emberfed ARGUMENTS`, and those in their menus.
describe_commands() {
    local menu=$1 command help
    shift
    [[ ${menu%%$'\n'*} == *' COMMAND [ARGUMENTS]' ]] || return 0
    while read -r command; do
        help=$("$program" "$@" "$command" --help </dev/null)
        echo ".SS emberfed${*:+ $*} $command"
        to_roff <<<"$help"
        describe_commands "$help" "$@" "$command"
    done < <(sed -nE 's/^  ([a-z][a-z-]*) .*/\1/p' <<<"$menu")
}

version=$("$program" --version)
menu=$("$program" --help)
cat <<END
.TH EMBERFED 1 "" "$version" "User Commands"
.SH NAME
emberfed \\- simulate the spread and suppression of wildfire
.SH SYNOPSIS
.B emberfed
.I COMMAND
.RI [ ARGUMENTS ]
.SH DESCRIPTION
END
tail -n +3 <<<"$menu" | to_roff
echo ".SH COMMANDS"
describe_commands "$menu"
cat <<'END'
.SH FILES
These are under the prefix that Emberfed is installed in, such as /usr.
.TP
.I share/emberfed/configs
example scenarios; start with demo.cfg
.TP
.I share/emberfed/agents/examples
example plug\-ins
.TP
.I share/doc/emberfed
the manual, with every setting of a scenario
END
