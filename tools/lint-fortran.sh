#!/bin/sh
# Compiles each Fortran file on its own, and cpu.c, with warnings as errors.
# FC and CC may name cross compilers.
set -eu
modules=$(mktemp -d)
trap 'rm -r "$modules"' EXIT
check() {
    "${FC:-gfortran}" -c -O2 -Wall -Wextra -Werror -Wno-compare-reals -frecursive -o /dev/null "$@"
}
for file in fortran/dloess/*.f fortran/dloess/*/*.f fortran/linalg/*.f; do
    check -Ifortran/dloess "$file"
done
python3 tools/fortran_records.py "$modules/records.f90" loessf/engines/records.py
check -std=f2008 -J"$modules" "$modules/records.f90"
for file in $(grep -o '[a-z_/]*\.f90' fortran/fast/meson.build); do
    check -std=f2008 -fopenmp-simd -J"$modules" "fortran/fast/$file"
done
"${CC:-gcc}" -c -O2 -Wall -Wextra -Wpedantic -Werror -o /dev/null fortran/cpu.c
