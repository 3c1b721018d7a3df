# shellcheck shell=bash
# One kernel for every board, from Debian's source package, and each board's device tree.

KERNEL=linux-source-6.12
KERNEL_FRAGMENTS=("$ROOT"/board/{common,g20,g25,qemu}/linux.fragment)

kernel_folder() {
    cached kernel build_kernel "${BASH_SOURCE[0]}" "${KERNEL_FRAGMENTS[@]}"
}

build_kernel() {
    # The tree stays, so that a changed fragment rebuilds only what it touches.
    local out=$1 tree=$CACHE/image/source/$KERNEL
    need_packages make flex bison bc xz-utils gcc-arm-linux-gnueabi
    [ -d "$tree" ] || fetch_kernel "$tree"
    cd "$tree" || exit
    export ARCH=arm CROSS_COMPILE=arm-linux-gnueabi- KBUILD_BUILD_USER=foxgate KBUILD_BUILD_HOST=foxgate
    logged "Configuring the kernel" configure_kernel
    logged "Compiling the kernel" make -j"$(nproc)" zImage
    cp arch/arm/boot/zImage "$out"
    mkdir "$out/dts"
    cp -rL arch/arm/boot/dts/{arm,microchip} include/dt-bindings "$out/dts"
}

fetch_kernel() {
    local unpacked=image/source/package
    unpack_packages $unpacked $KERNEL
    logged "Unpacking the kernel" tar -C "$CACHE/$unpacked" -xf "$CACHE/$unpacked/usr/src/$KERNEL.tar.xz"
    mv "$CACHE/$unpacked/$KERNEL" "$1"
    rm -r "${CACHE:?}/$unpacked"
}

configure_kernel() {
    scripts/kconfig/merge_config.sh -Q -m arch/arm/configs/at91_dt_defconfig "${KERNEL_FRAGMENTS[@]}"
    make olddefconfig
    check_kconfig "${KERNEL_FRAGMENTS[@]}"
}

# Kconfig drops a line whose dependencies are not met, and says nothing.
check_kconfig() {
    local lost
    lost=$(
        grep -h '^CONFIG_' "$@" | grep -vxFf .config
        sed -n 's/^# \(CONFIG_.*\) is not set$/\1=y/p' "$@" | grep -xFf - .config
    ) || true
    [ -z "$lost" ] || die "these did not come out as the fragments say: $lost"
}

# compile_device_tree KERNEL_FOLDER SOURCE OUTPUT
compile_device_tree() {
    local family
    family=$(basename "$(dirname "$2")")
    gcc -E -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I "$1/dts" -I "$1/dts/$family" "$2" |
        dtc -q -I dts -O dtb -o "$3"
}
