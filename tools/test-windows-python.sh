#!/bin/sh
# Cross-builds the package for conda-forge's Windows Python, and runs its tests there under Wine.
# Usage: test-windows-python.sh [PYTEST_ARGUMENT...], with python, meson and micromamba on the PATH.
set -eu
cd "$(dirname "$0")/.."
build=$PWD/build/windows-python
home=$build/python
packages=$home/Lib/site-packages
version=3.12
command -v micromamba >/dev/null || { echo "This needs micromamba, to get Python." >&2; exit 1; }
. tools/wine.sh

CONDA_OVERRIDE_WIN=10 micromamba create --quiet --yes --prefix "$home" --platform win-64 \
    --override-channels --channel conda-forge python=$version libopenblas
# Names that differ only in case are one to Windows, and two to Linux.
rm -rf "$home/lib"
mv "$home/include" "$home/Include"
# Wine 8 lacks what _wmi calls, which Python does without; and ProcessPrng, which Polars needs.
rm "$home/DLLs/_wmi.pyd"
$target-gcc -shared -x c - -o "$home/bcryptprimitives.dll" <<END
unsigned char SystemFunction036(void *, unsigned long);
int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }
END
python -m pip install --quiet --disable-pip-version-check --target "$packages" --no-compile \
    --platform win_amd64 --python-version $version --only-binary :all: \
    numpy scipy tzdata pytest colorama hypothesis matplotlib pandas xarray \
    polars pyarrow fastexcel xlsxwriter 'dask[array,dataframe]' scikit-learn \
    scikit-misc statsmodels tblib
export WINEPATH="$home/Library/bin"

# Wine's Python needs pipes for its streams, and meson needs the paths that it prints as Linux's.
cat >"$build/python.sh" <<END
#!/bin/bash
set -o pipefail
: | wine "$home/python.exe" "\$@" 2>&1 | sed -uE 's|Z:||g; s|\\\\+|/|g; s|\\r||'
END
chmod +x "$build/python.sh"
printf "[binaries]\npython = '%s'\n" "$build/python.sh" >"$build/python.ini"
# The linker takes these by the names that meson looks for, and records their own.
cp "$home/Library/bin/openblas.dll" "$build/liblapack.dll"
cp "$home"/python3??.dll "$build/libpython$version.dll"
sh tools/cross-build.sh $target windows "$build" --cross-file "$build/python.ini" \
    -Dc_link_args="-L$build" -Dfortran_link_args="-L$build" -Dpython.platlibdir="$packages"

# What a wheel would add: the libraries, and a record of the version.
cp "$runtime"/*.dll "$home/Library/bin/openblas.dll" "$packages/loessf/support"
mkdir "$packages/loessf.dist-info"
sed -n "s/^  version: '\(.*\)',/Name: loessf\nVersion: \1/p" meson.build \
    >"$packages/loessf.dist-info/METADATA"

# Compiling scikit-misc warns of its backslashes, which inside the tests would be an error.
"$build/python.sh" -W ignore -m compileall -q "$packages/skmisc"

export PYTHONSAFEPATH=1 # or the source would hide the package
"$build/python.sh" -m loessf verify
"$build/python.sh" -u -m pytest -p no:cacheprovider "$@"
