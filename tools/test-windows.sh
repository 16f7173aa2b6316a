#!/bin/sh
# Cross-builds libdloess for 64-bit Windows, and runs tests/legacy/ on it under Wine.
# Usage: test-windows.sh [PYTEST_ARGUMENT...], with python, meson and pytest on the PATH.
set -eu
cd "$(dirname "$0")/.."
target=x86_64-w64-mingw32
build=$PWD/build/windows

sh tools/system-packages.sh python $target-gcc=gcc-mingw-w64-x86-64-win32 \
    $target-gfortran=gfortran-mingw-w64-x86-64-win32 wine=wine /usr/lib/wine/wine64=wine64

rm -rf "$build"
sh tools/cross-build.sh $target windows "$build"

# Windows has no rpath: it finds libdloess and the Fortran runtime on its PATH.
runtime=$(dirname "$($target-gfortran -print-file-name=libgfortran-5.dll)")
export WINEPREFIX="$build/wine" WINEPATH="$build/prefix/lib;$runtime" WINEDEBUG=-all
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
mkdir "$WINEPREFIX"
# One server for the whole run. Otherwise each program would wait for Windows to start and stop.
wineserver --persistent
trap 'wineserver --kill' EXIT
wineboot --init >"$build/wine.log" 2>&1

LOESSF_PREFIX=$build/prefix LOESSF_RUNNER=wine \
    CC=$target-gcc FC=$target-gfortran pytest tests/legacy "$@"
