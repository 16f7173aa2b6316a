#!/bin/sh
# Compiles all the Fortran for aarch64, and runs tests/legacy/ on that libdloess under qemu-user.
# Usage: test-arm.sh [PYTEST_ARGUMENT...], with python, meson and pytest on the PATH.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-linux-gnu
build=$PWD/build/arm

sh tools/system-packages.sh python $target-gcc=gcc-$target $target-gfortran=gfortran-$target \
    /usr/$target/include/stdio.h=libc6-dev-arm64-cross qemu-aarch64=qemu-user

CC=$target-gcc FC=$target-gfortran sh tools/lint-fortran.sh

rm -rf "$build"
sh tools/cross-build.sh $target linux "$build" -Dshared_library=true -Dpython=false -Dlapack=false

LOESSF_PREFIX=$build/prefix LOESSF_RUNNER="qemu-aarch64 -L /usr/$target" \
    CC=$target-gcc FC=$target-gfortran pytest tests/legacy "$@"
