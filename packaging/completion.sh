# shellcheck shell=bash
# Bash completion for meshkov. Commands, options and cases come from the program's own help.
# A case's parameters are not completed, since finding them would run the case.

_meshkov_cases() { "$1" cases 2>/dev/null | awk '/^  / { print $1 }'; }

_meshkov() {
    local program=$1 word=$2 previous=$3 commands command=run choices
    commands=$("$program" --help 2>/dev/null | sed -n 's/^  \([a-z][a-z]*\)  .*/\1/p')
    if ((COMP_CWORD > 1)) && grep -qxF -- "${COMP_WORDS[1]}" <<<"$commands"; then
        command=${COMP_WORDS[1]}
    fi
    COMPREPLY=()
    if [[ $previous == --out || ($command == report && $word != -*) ]]; then
        mapfile -t COMPREPLY < <(compgen -d -- "$word")
    elif [[ $previous == --from ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$(_meshkov_cases "$program")" -- "$word")
    elif [[ $word == -* ]]; then
        choices=$("$program" "$command" --help | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
        ((COMP_CWORD > 1)) || choices+=" --version -i"
        mapfile -t COMPREPLY < <(compgen -W "$choices --help" -- "$word")
    elif ((COMP_CWORD == 1)) || [[ $previous =~ ^(run|check|sweep|prompt|-i)$ ]]; then
        choices=$(_meshkov_cases "$program")
        ((COMP_CWORD > 1)) || choices+=" $commands"
        mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word"
            compgen -o plusdirs -f -X '!*.lua' -- "$word")
    fi
}

complete -o filenames -F _meshkov meshkov
