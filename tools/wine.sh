# Sourced, with $build set: empties that folder, and starts a Wine of its own there for the run.
target=x86_64-w64-mingw32
sh tools/system-packages.sh python $target-gcc=gcc-mingw-w64-x86-64-win32 \
    $target-gfortran=gfortran-mingw-w64-x86-64-win32 wine=wine /usr/lib/wine/wine64=wine64
runtime=$(dirname "$($target-gfortran -print-file-name=libgfortran-5.dll)")

export WINEPREFIX="$build/wine" WINEDEBUG=-all
# No installers, menu entries or debugger; and Microsoft's C library where a program brings it.
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase=n,b"
rm -rf "$build"
mkdir -p "$WINEPREFIX"
# Without a lasting server, each program would wait for Wine to start.
wineserver --persistent
trap 'wineserver --kill' EXIT
{ wineboot --init && winecfg -v win10; } >"$build/wine.log" 2>&1
