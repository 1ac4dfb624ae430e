# What the scripts in this folder share. They source it from the root of the tree.

build_packages="gcc libc6-dev meson ninja-build pkg-config gettext libgtk-4-dev libadwaita-1-dev
    libgtksourceview-5-dev liblapacke-dev libgsl-dev libsleef-dev llvm-dev libpng-dev zlib1g-dev
    libsuitesparse-dev libgif-dev cmark-gfm libxml2-utils"
desktop_packages="adwaita-icon-theme librsvg2-common fonts-cantarell fonts-dejavu-core
    fonts-urw-base35 shared-mime-info"
test_packages="check xvfb xauth xdotool locales desktop-file-utils appstream librsvg2-bin
    poppler-utils man-db parallel texlive-latex-base ffmpeg libgl1-mesa-dri libegl1 libgles2"

# A package has a line for each architecture, and only this machine's own is of use.
is_installed() {
    dpkg-query -W -f '${Architecture} ${db:Status-Status}\n' "$1" 2>/dev/null |
        grep -qxE "(all|$(dpkg --print-architecture)) installed"
}

# Installs those of the Debian packages named that are missing.
need_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed for you. If the build stops, install" >&2
        echo "your distribution's counterparts of:" "$@" >&2
        return 0
    fi
    missing=
    for package in "$@"; do
        is_installed "$package" || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0

    as_root=
    if [ "$(id -u)" = 0 ]; then
        echo "Installing:$missing" >&2
    elif command -v sudo >/dev/null; then
        echo "Installing with sudo, which may ask for your password:$missing" >&2
        as_root=sudo
    else
        echo "There is no sudo here. As root, run: apt-get install$missing" >&2
        return 1
    fi
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

# Usage: configure BUILD_DIR [MESON_OPTION...]
configure() {
    if [ ! -f "$1/build.ninja" ]; then
        meson setup "$@"
    elif [ $# -gt 1 ]; then
        meson setup --reconfigure "$@"
    fi
}
