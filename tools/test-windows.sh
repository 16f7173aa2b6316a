#!/bin/sh
# Compiles all the Fortran for 64-bit Windows, and runs tests/legacy/ on that libdloess under Wine.
# Usage: test-windows.sh [PYTEST_ARGUMENT...], with python, meson and pytest on the PATH.
set -eu
cd "$(dirname "$0")/.."
build=$PWD/build/windows
. tools/wine.sh

CC=$target-gcc FC=$target-gfortran sh tools/lint-fortran.sh
sh tools/cross-build.sh $target windows "$build" -Dshared_library=true -Dpython=false -Dlapack=false

# Windows has no rpath: it finds libdloess and the Fortran runtime on its PATH.
WINEPATH="$build/prefix/lib;$runtime" LOESSF_PREFIX=$build/prefix LOESSF_RUNNER=wine \
    CC=$target-gcc FC=$target-gfortran pytest tests/legacy "$@"
