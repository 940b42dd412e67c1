# Completion for cmskit in bash. Commands, options and their choices come from the program's own help.

# Prints "NAME ARGUMENT CHOICE..." for each option in the help on standard input.
_cmskit_options() {
    awk '/^Example:/ { exit }
        /^  (-o, )?--/ {
            sub(/^  (-o, )?/, ""); sub(/  .*/, ""); sub(/\.\.\.$/, "")
            printf "%s%s", gap, $0; gap = "\n"; listing = 0; next
        }
        /^ +\[/ { listing = 1 }
        listing { listing = !/\]/; gsub(/[][]/, ""); printf " %s", $0 }
        END { print "" }'
}

_cmskit_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# An empty reply falls back to file names.
_cmskit() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 command=${COMP_WORDS[1]} options argument choices

    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _cmskit_words "$("$program" --help | awk '/^Exit/ { exit } /^  [a-z]/ { print $1 }') --help --version" "$word"
        return
    fi
    options=$("$program" "$command" --help 2>/dev/null | _cmskit_options)
    [[ $previous == -o ]] && previous=--output
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    read -r _ argument choices < <(awk -v name="$previous" '$1 == name' <<<"$options")

    if [[ $choices ]]; then
        _cmskit_words "$choices" "$word"
    elif [[ $argument == SECRET ]]; then
        _cmskit_words "pass: hex: file: env: fd: ask" "$word"
        [[ ${COMPREPLY[0]} == *: ]] && compopt -o nospace 2>/dev/null
    elif [[ -z $argument && $word == -* ]]; then
        _cmskit_words "$(cut -d ' ' -f 1 <<<"$options") --help" "$word"
    elif [[ $argument == RULE || (-z $argument && $command == rules) ]]; then
        _cmskit_words "$("$program" rules | cut -d ' ' -f 1)" "$word"
    fi
    return 0
}

complete -o default -F _cmskit cmskit
