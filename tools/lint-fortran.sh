#!/bin/sh
# Compiles each Fortran file on its own, with warnings as errors.
set -eu
for file in fortran/dloess/*.f fortran/linalg/*.f; do
    gfortran -c -O2 -Wall -Wextra -Werror -Wno-compare-reals -frecursive \
        -Ifortran/dloess -o /dev/null "$file"
done
