# shellcheck shell=bash
# Bash completion for emberfed. It reads the commands' own help, so it cannot go stale.

_emberfed() {
    local word=${COMP_WORDS[COMP_CWORD]} command=("${1/#\~\//$HOME/}") help choices='' i
    COMPREPLY=()
    for ((i = 1; ; i++)); do
        help=$("${command[@]}" --help 2>/dev/null) || return 0
        [[ ${help%%$'\n'*} == *' COMMAND [ARGUMENTS]' ]] || break
        if ((i == COMP_CWORD)); then
            choices="$(sed -nE 's/^  ([a-z][a-z-]*) .*/\1/p' <<<"$help") --help"
            ((i > 1)) || choices+=' --version'
            break
        fi
        command+=("${COMP_WORDS[i]}")
    done
    if [[ -z $choices && $word == -* ]]; then
        choices="$(sed -nE 's/^  (--[a-z-]+).*/\1/p' <<<"$help") --help"
    fi
    # With no choice, bash completes a file's name.
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word" | sort -u)
}

complete -o default -o bashdefault -F _emberfed emberfed
