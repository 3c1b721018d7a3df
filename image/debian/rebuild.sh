# shellcheck shell=bash
# Debian 12's armel programs have 32-bit time: in 2038 systemd would freeze, and mount and bash
# would fail on new files. So those that the box depends on are rebuilt from Debian's sources.
# Each recipe in rebuilt/ runs in the source tree, and installs into $DESTDIR.

# A later one may use the libraries of an earlier one.
REBUILT=(util-linux systemd dbus e2fsprogs bash dropbear busybox ppp)
LIBRARIES=(libc6-dev libcap-dev libcrypt-dev libexpat1-dev libseccomp-dev)
TRIPLE=arm-linux-gnueabi

# Prints the folder of each rebuilt program.
rebuilt_folders() {
    local program earlier=() folder
    for program in "${REBUILT[@]}"; do
        folder=$(cached "$program" rebuild "${BASH_SOURCE[0]}" "$ROOT/image/debian/rebuilt/$program" "$RELEASE")
        earlier+=("$folder")
    done
    printf '%s\n' "${earlier[@]}"
}

rebuild() {
    local out=$1 work=$CACHE/image/source/$program sysroot folder
    need_packages gcc-$TRIPLE make dpkg-dev pkgconf meson ninja-build gperf python3-jinja2 bzip2
    sysroot=$(cached sysroot unpack_sysroot "$RELEASE" "${LIBRARIES[@]}")
    rm -rf "$work"
    mkdir -p "$work"
    cp -a "$sysroot" "$work/sysroot"
    for folder in "${earlier[@]}"; do lay_over "$folder" "$work/sysroot"; done
    logged "Rebuilding $program" run_recipe "$work" "$out"
    rm -rf "$work"
}

unpack_sysroot() {
    local link
    logged "Unpacking the board's libraries" unpack_board_packages "$1" "${LIBRARIES[@]}"
    find "$1" -type l -lname '/*' | while read -r link; do
        ln -sfnr "$1$(readlink "$link")" "$link"
    done
}

run_recipe() {
    cd "$1" || exit
    unpack_source "$program"
    cd source || exit
    export PATH=/usr/bin:/bin DESTDIR=$2 TRIPLE MAKEFLAGS LIBDIR=/usr/lib/$TRIPLE
    MAKEFLAGS=-j$(nproc)
    export CC="$TRIPLE-gcc --sysroot=$1/sysroot -D_TIME_BITS=64 -D_FILE_OFFSET_BITS=64"
    export CFLAGS="-Os -fstack-protector-strong -D_FORTIFY_SOURCE=2"
    export LDFLAGS="-s -Wl,-z,relro -Wl,-rpath-link,$1/sysroot$LIBDIR"
    export PKG_CONFIG_SYSROOT_DIR=$1/sysroot PKG_CONFIG_LIBDIR=$1/sysroot$LIBDIR/pkgconfig
    bash -euo pipefail "$ROOT/image/debian/rebuilt/$program"
    find "$DESTDIR" -name '*.la' -delete
}

# lay_over FOLDER ROOT
lay_over() {
    tar -C "$1" -c . | tar -x --keep-directory-symlink -C "$2"
}
