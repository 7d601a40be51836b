# shellcheck shell=bash
# What gate and qualify share. They set `here` to their folder, and then source this.
set -Eeuo pipefail
trap 'exit 3' ERR # or a failed step could exit 1, which is a verdict

fail() {
    echo "error: $2" >&2
    exit "$1"
}

print_help_if_asked() {
    [[ ${1:-} == --help || ${1:-} == -h ]] || return 0
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
    exit 0
}

# Sets `mts`, and adds to the options in `device`.
find_program_and_device() {
    # A container without the vendor's driver falls back to llvmpipe without a word.
    [[ ${MTS_SOFTWARE:-} == allow ]] || device+=(--require-hardware)
    [[ -z ${MTS_DEVICE:-} ]] || device+=(--device "$MTS_DEVICE")
    mts=${MTS:-$(PATH=${here:?}/../build:$here/../../bin:$PATH command -v mts || echo mts)}
    command -v "$mts" > /dev/null || fail 3 "the program $mts was not found; set MTS to its path"
}

# In the background, since bash would hold a signal back until the command ends.
run_mts() {
    "$mts" "$@" < /dev/null &
    wait $!
}

# Ends mts too, and then this script by the same signal. The argument is a command that cleans up.
pass_signals_on() {
    local name
    for name in HUP INT TERM; do
        # shellcheck disable=SC2064 # the signal's name is meant now, and the rest later
        trap "kill \$(jobs -p) 2> /dev/null || true; wait; $1; trap - $name; kill -s $name \$\$" "$name"
    done
}

# Whether a file starts as ours of that ending do, or is empty.
is_ours() {
    local start
    case $1 in
        *.csv) start='^(schema,technique,|device,context,|command,mts,|run,same_rows,)' ;;
        *.xml) start='<testsuites name="mts ' ;;
        *.md) start='^(## mts [a-z]+: |# Can mts be trusted on this device)' ;;
        *.json) start='^\{"command":"[a-z]+","failures":' ;;
        *.html) start='^<!DOCTYPE html>.*<title>Minimum triangle separation<' ;;
        *.png) start='tEXtSoftwaremts' ;;
        *.txt) start='^Device [0-9]+: ' ;;
        *.stamp) start=$'^[^\n]*\n[^\n]*\n[0-9]+ [0-9]+(\n|$)' ;;
    esac
    local LC_ALL=C
    [[ -f $1 && (! -s $1 || $(head -c 4000 "$1" | tr -d '\0') =~ ${start:?}) ]]
}

# Before any work, for each file that will be replaced or deleted.
require_ours() {
    local file
    for file in "$@"; do
        [[ ! -e $file && ! -L $file ]] || is_ours "$file" ||
            fail 2 "$file is not from an earlier run of ${0##*/}; move it away, or choose another folder"
    done
}
