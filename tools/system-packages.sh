#!/bin/sh
# Installs what the build needs and the machine lacks, or says exactly what to install.
# Usage: system-packages.sh [PYTHON [COMMAND_OR_FILE=DEBIAN_PACKAGE...]]
set -eu
python=${1:-python3}
[ $# = 0 ] || shift
missing=

for pair in gcc=gcc gfortran=gfortran pkg-config=pkg-config "$@"; do
    command -v "${pair%=*}" >/dev/null || [ -f "${pair%=*}" ] || missing="$missing ${pair#*=}"
done
echo 'int main(void) { return 0; }' | gcc -x c - -llapack -o /dev/null 2>/dev/null ||
    missing="$missing libc6-dev liblapack-dev"
"$python" -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
[ -f "$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h" ] ||
    missing="$missing python3-dev"
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
    cat >&2 <<END
loessf needs these packages, by their Debian names:$missing
For the compilers, LAPACK and Python's headers, run the line for your system:
    Fedora, RHEL  sudo dnf install gcc gcc-gfortran pkgconf lapack-devel python3-devel
    openSUSE      sudo zypper install gcc gcc-fortran pkgconf lapack-devel python3-devel
    Arch          sudo pacman -S gcc gcc-fortran pkgconf lapack
    Alpine        sudo apk add build-base gfortran pkgconf lapack-dev python3-dev
    macOS         xcode-select --install; brew install gcc pkgconf
On Windows, build a wheel instead: see docs/installing.md.
END
    exit 1
fi

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
echo "Installing$missing"
if $sudo apt-get update -qq &&
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing >/dev/null; then
    exit 0
fi
echo "loessf needs these packages, and could not install them:" >&2
echo "    sudo apt-get install$missing" >&2
exit 1
