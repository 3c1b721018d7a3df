# shellcheck shell=bash
# The root file system before foxgate is put in it.

# Debian's own builds of the first four have 64-bit time already.
PACKAGES=(
    coreutils findutils grep sed
    ca-certificates libcap2 libcrypt1 libexpat1 libgcc-s1 libseccomp2 ncurses-base netbase php-cli tzdata
    libc-bin
)

# base_root_folder EXTRA_PACKAGE...
base_root_folder() {
    local programs extras=("$@")
    programs=$(rebuilt_folders)
    cached root build_base_root "${BASH_SOURCE[0]}" "$RELEASE" "$programs" "$@"
}

build_base_root() {
    local root=$1 folder
    logged "Unpacking Debian's packages" unpack_board_packages "$root" "${PACKAGES[@]}" "${extras[@]}"
    while read -r folder; do lay_over "$folder" "$root"; done <<<"$programs"
    cd "$root" || exit
    set_up_packages
    trim_root
}

# What the packages' own install scripts would do.
set_up_packages() {
    local link extension php
    ln -sf bash usr/bin/sh
    while read -r link; do
        [ -e "usr/bin/${link##*/}" ] || [ -e "usr/sbin/${link##*/}" ] || [ "$link" = /linuxrc ] ||
            ln -s /usr/bin/busybox ".$link"
    done <usr/share/busybox/links
    cat usr/share/ca-certificates/mozilla/*.crt >etc/ssl/certs/ca-certificates.crt
    php=$(basename usr/bin/php[0-9]*)
    ln -sf "$php" usr/bin/php
    mkdir -p "etc/php/${php#php}/cli/conf.d"
    for extension in usr/share/php*/*/{ctype,iconv,posix,sockets,tokenizer}.ini; do
        [ -f "$extension" ] && cp "$extension" "etc/php/${php#php}/cli/conf.d"
    done
    printf '%s\n' 'ID=foxgate' 'ID_LIKE=debian' 'NAME=foxgate' "PRETTY_NAME=\"foxgate on Debian $RELEASE\"" \
        >usr/lib/os-release
    ln -sf ../usr/lib/os-release etc/os-release
    mkdir -p usr/lib/sysusers.d
    {
        printf '%s\n' 'u root 0 - /root /bin/bash' 'g tty 5' 'g nogroup 65534' 'u nobody 65534:65534'
        printf 'g %s -\n' adm audio cdrom dialout disk input kmem kvm lp render sgx systemd-journal tape video wheel
        printf 'u %s -\n' systemd-{network,resolve,timesync}
    } >usr/lib/sysusers.d/base.conf
}

trim_root() {
    # Each package's copyright file stays.
    find usr/share/doc -type f ! -name copyright -delete
    rm -rf usr/include usr/share/{bash-completion,bug,info,lintian,locale,man,zsh} usr/share/zoneinfo/right \
        usr/lib/systemd/{catalog,user*} usr/lib/*/pkgconfig var/* etc/cron.* etc/init.d
    # Each would cost a start of a program at every boot, and have nothing to do here.
    find usr/lib/systemd/system -type l -path '*.wants/*' | grep -E \
        'catalog-update|update-done|journal-flush|setup-dev|machine-id|ask-password|sys-(fs|kernel)-|dev-(huge|mq)' | xargs rm
    rm usr/lib/systemd/system-generators/systemd-{fstab,run,system-update}-generator
    # udev runs every rule for every device at each boot.
    find usr/lib/udev/rules.d -type f \( -name '*persistent*' -o -name '*-input*' -o -name '*-sound*' \
        -o -name '*cdrom*' -o -name '*-drm*' -o -name '*btrfs*' -o -name '*camera*' -o -name '*-evdev*' \
        -o -name '*joystick*' -o -name '*mouse*' -o -name '*touchpad*' -o -name '*sensor*' \
        -o -name '*autosuspend*' -o -name '*fido*' -o -name '*infiniband*' -o -name '*mtd*' \) -delete
}
