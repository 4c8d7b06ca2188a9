# SPDX-License-Identifier: MIT
# Completion of prosectl(1), for bash-completion.

# The numbers of the cards on the bus "system" or "user". Completing must not start the daemon.
_prosectl_cards() {
    busctl "--$1" --auto-start=no --timeout=1 call org.prosed.Usim1 /org/prosed/Usim1/card \
        org.freedesktop.DBus.Introspectable Introspect 2>/dev/null |
        grep -o 'node name=\\"[0-9]*' | grep -o '[0-9]*$'
}

_prosectl() {
    # shellcheck disable=SC2034 # set by _init_completion
    local cur prev words cword split
    _init_completion -s || return

    local -A options=(
        [check]='--json --list-rules --session'
        [decode]='--file= --geojson --json --secrets'
        [encode]='--hex= --target='
        [export]='--secrets --session'
        [list]='--json --session'
        [monitor]='--json --session'
        [reload]='--session'
        [schema]=''
        [show]='--geojson --json --session'
        [unlock]='--last-try --puk --session'
    )
    local interfaces='Card DirectCommunication DirectDiscovery EndUe FiveGs LteProse NetworkRelay
        RemoteUe UeToUeRelay UsageReporting'

    local word command='' bus=system choices=''
    for word in "${words[@]:1:cword-1}"; do
        case $word in
        --session) bus=user ;;
        -*) ;;
        *) command=${command:-$word} ;;
        esac
    done

    case $prev in
    --target) _filedir ;&
    --file | --hex) return ;;
    esac

    case $command:$cur in
    :-*) choices='--help --session --version' ;;
    :*) choices=${!options[*]} ;;
    *:-*) choices="--help ${options[$command]-}" ;;
    show:*) choices="$(_prosectl_cards $bus) $interfaces" ;;
    check:* | export:* | monitor:* | reload:* | unlock:*) choices=$(_prosectl_cards $bus) ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
    [[ ${COMPREPLY-} != *= ]] || compopt -o nospace

    case $command:$cur in
    *:-*) ;;
    check:* | decode:* | encode:*) _filedir ;;
    esac
}

complete -F _prosectl prosectl
