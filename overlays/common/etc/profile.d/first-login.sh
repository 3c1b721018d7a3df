# shellcheck shell=bash
# The factory's root password opens the console only to choose another.
if [ "$(id -u)" = 0 ] && [ -z "${SSH_CONNECTION:-}" ]; then
    trap exit INT QUIT TSTP
    while /usr/lib/foxgate/has-factory-password; do
        IFS= read -rsp 'Choose a new root password: ' password || exit
        IFS= read -rsp $'\nType it again: ' again || exit
        echo
        if [ "$password" = "$again" ]; then
            printf '%s\n' "$password" | /usr/lib/foxgate/set-root-password
        else
            echo "the two differ"
        fi
    done
    trap - INT QUIT TSTP
    unset password again
fi
