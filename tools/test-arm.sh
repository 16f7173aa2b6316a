#!/bin/sh
# Cross-builds libdloess for aarch64, and runs tests/legacy/ on it under qemu-user.
# Usage: test-arm.sh [PYTEST_ARGUMENT...], with python, meson and pytest on the PATH.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-linux-gnu
build=$PWD/build/arm

sh tools/system-packages.sh python $target-gcc=gcc-$target $target-gfortran=gfortran-$target \
    /usr/$target/include/stdio.h=libc6-dev-arm64-cross qemu-aarch64=qemu-user

rm -rf "$build"
mkdir -p "$build"
cat >"$build/cross.ini" <<END
[binaries]
c = '$target-gcc'
fortran = '$target-gfortran'
ar = '$target-ar'
strip = '$target-strip'
exe_wrapper = ['qemu-aarch64', '-L', '/usr/$target']

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
meson setup "$build/objects" --cross-file "$build/cross.ini" --prefix "$build/prefix" --libdir lib \
    -Dshared_library=true -Dpython=false -Dlapack=false
meson install -C "$build/objects"

LOESSF_PREFIX=$build/prefix LOESSF_RUNNER="qemu-aarch64 -L /usr/$target" \
    CC=$target-gcc FC=$target-gfortran pytest tests/legacy "$@"
