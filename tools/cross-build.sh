#!/bin/sh
# Builds with cross compilers, and installs in FOLDER/prefix.
# Usage: cross-build.sh TARGET SYSTEM FOLDER [MESON_OPTION...], as in: aarch64-linux-gnu linux "$PWD/arm"
set -eu
target=$1
system=$2
build=$3
shift 3

mkdir -p "$build"
cat >"$build/cross.ini" <<END
[binaries]
c = '$target-gcc'
fortran = '$target-gfortran'
ar = '$target-ar'
strip = '$target-strip'

[host_machine]
system = '$system'
cpu_family = '${target%%-*}'
cpu = '${target%%-*}'
endian = 'little'
END
meson setup "$build/objects" --cross-file "$build/cross.ini" --prefix "$build/prefix" --libdir lib "$@"
meson install -C "$build/objects" --quiet
