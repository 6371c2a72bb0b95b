# shellcheck shell=bash
# What the scripts share. All talk goes to standard error, so that results can be piped.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

# Prints the packages of the named groups in packages.txt.
packages_of() {
    local group
    for group in "$@"; do
        sed -n "s/^$group: //p" "$root/scripts/packages.txt"
    done
}

install_groups() {
    local package missing=() as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "Not Debian, so nothing is installed. scripts/packages.txt lists what is needed." >&2
        return
    fi
    for package in $(packages_of "$@"); do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            exit 2
        fi
        as_root=(sudo)
    fi
    # Standard input may be a capture, which apt must not eat.
    "${as_root[@]}" apt-get update -qq </dev/null >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# configure FOLDER [CMAKE OPTION...]
configure() {
    local folder=$1 log
    shift
    if ! log=$(cmake -S "$root" -B "$folder" "$@" 2>&1 </dev/null); then
        echo "$log" >&2
        exit 2
    fi
}

# build FOLDER [TARGET...]: says nothing unless it takes a while or fails.
build() {
    local folder=$1 builder waited=0
    shift
    cmake --build "$folder" --parallel "$(nproc)" --target "${@:-all}" >"$folder/build.log" 2>&1 </dev/null &
    builder=$!
    while kill -0 "$builder" 2>/dev/null; do
        sleep 0.05
        ((++waited != 40)) || echo "Building; the first time takes a few minutes." >&2
    done
    if ! wait "$builder"; then
        tail -n 60 "$folder/build.log" >&2
        exit 2
    fi
}
