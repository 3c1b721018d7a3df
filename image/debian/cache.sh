# shellcheck shell=bash
# The cache of slow results, outside the checkout.

# cached NAME BUILDER INPUT...
# Prints the folder that `BUILDER FOLDER` filled for these inputs, each of which is a file or a word.
cached() {
    local name=$1 builder=$2 input key folder
    shift 2
    key=$(for input; do if [ -f "$input" ]; then cat "$input"; else echo "$input"; fi; done | sha256sum)
    folder=$CACHE/image/$name-${key:0:16}
    if [ ! -d "$folder" ]; then
        rm -rf "$folder.new"
        mkdir -p "$folder.new"
        "$builder" "$folder.new" >&2
        mv "$folder.new" "$folder"
    fi
    echo "$folder"
}

# logged WHAT COMMAND...
# Runs a long command with its output in a log, and shows that it is moving.
logged() {
    local what=$1 log=$CACHE/image/${1// /-}.log started=$SECONDS job
    shift
    printf '%s ' "$what" >&2
    ("$@") >"$log" 2>&1 &
    job=$!
    while ! timeout 15 tail --pid=$job --sleep-interval=0.2 --follow /dev/null; do printf . >&2; done
    if ! wait $job; then
        printf '\n%s\n' "$(tail -n 40 "$log")" >&2
        die "$what failed; all of its output is in $log"
    fi
    echo " $((SECONDS - started)) s" >&2
    grep '^WARNING: the mirror' "$log" >&2 || true
}
