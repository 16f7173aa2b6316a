#!/bin/sh
# Builds libdloess with cross compilers, and installs it in FOLDER/prefix.
# Usage: cross-build.sh TARGET SYSTEM FOLDER, as in: aarch64-linux-gnu linux "$PWD/build/arm"
set -eu
target=$1
build=$3

mkdir -p "$build"
cat >"$build/cross.ini" <<END
[binaries]
c = '$target-gcc'
fortran = '$target-gfortran'
ar = '$target-ar'
strip = '$target-strip'

[host_machine]
system = '$2'
cpu_family = '${target%%-*}'
cpu = '${target%%-*}'
endian = 'little'
END
meson setup "$build/objects" --cross-file "$build/cross.ini" --prefix "$build/prefix" --libdir lib \
    -Dshared_library=true -Dpython=false -Dlapack=false
meson install -C "$build/objects"
