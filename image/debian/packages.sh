# shellcheck shell=bash
# Debian's armel packages, from the mirrors that this machine uses. They are only unpacked, so
# nothing here needs root or an emulator.

RELEASE=bookworm

# A private apt, which leaves the machine's own alone.
board_apt() {
    local state=$CACHE/image/apt-$RELEASE
    [ -e "$state/updated-$$" ] || start_board_apt "$state"
    APT_CONFIG=$state/apt.conf "$@"
}

start_board_apt() {
    local state=$1
    mkdir -p "$state"/{lists,archives}/partial
    rm -f "$state"/updated-*
    : >"$state/status"
    [ -n "$(debian_suites)" ] || refresh_package_lists
    debian_suites | while read -r mirror suite; do
        printf '%s %s %s main\n' deb "$mirror" "$suite" deb-src "$mirror" "$suite"
    done >"$state/sources.list"
    [ -s "$state/sources.list" ] || die "this machine's apt has no mirror of Debian $RELEASE"
    cat >"$state/apt.conf" <<CONF
APT::Architecture "armel";
APT::Architectures { "armel"; };
APT::Install-Recommends "false";
APT::Sandbox::User "$(id -un)";
Acquire::Languages "none";
Debug::NoLocking "true";
Dir::Cache "$state";
Dir::Etc::sourcelist "$state/sources.list";
Dir::Etc::sourceparts "-";
Dir::State::lists "$state/lists";
Dir::State::status "$state/status";
CONF
    APT_CONFIG=$state/apt.conf apt-get update -qq
    touch "$state/updated-$$"
}

# A mirror's index can name a security update before the mirror has its files.
fetch() {
    board_apt apt-get -qq "$@" && return
    board_apt apt-get -qq --target-release "$RELEASE" "$@" || return
    echo "WARNING: the mirror lacks a security update, so the last point release is used for: ${*:3}"
}

debian_suites() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI) $(CODENAME)' 'Identifier: Packages' 'Origin: Debian' |
        grep -E " $RELEASE(-security)?$" | sort -u
}

# unpack_board_packages FOLDER PACKAGE...
# Unpacks them and all that they depend on, with a merged /usr.
unpack_board_packages() {
    local root=$1 downloads folder package
    shift
    downloads=$(mktemp -d)
    fetch install --download-only -o Dir::Cache::archives="$downloads" "$@"
    for folder in bin sbin lib; do
        mkdir -p "$root/usr/$folder"
        ln -sfn usr/$folder "$root/$folder"
    done
    for package in "$downloads"/*.deb; do
        dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$root"
    done
    rm -r "$downloads"
}

# Unpacks a source package, with Debian's patches, into ./source.
unpack_source() {
    fetch source --download-only "$1"
    dpkg-source -x ./*.dsc source
}
