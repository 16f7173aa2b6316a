#!/bin/sh
# Installs the wheel in dist/ and the git repository into fresh environments, and tries each one.
# The wheel was built from the sdist, so that is covered too.
set -eu
python=$1
project=$PWD
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

install() {
    name=$1
    shift
    "$python" -m venv "$name"
    "$name/bin/python" -m pip install --quiet --disable-pip-version-check "$@"
    "$name/bin/loessf" verify | tail -n 1 | grep identical
}

"$python" -m venv wheel
oldest=$(wheel/bin/python "$project/tools/oldest.py" "$project/pyproject.toml")
echo "The oldest for this Python:" $oldest
install wheel "$project"/dist/*.whl $oldest pytest hypothesis
if ldd wheel/lib/*/site-packages/loessf/support/*.so | grep -E 'fortran|quadmath|lapack|blas' |
    grep -v loessf.libs; then
    echo "The wheel needs those libraries of this machine." >&2
    exit 1
fi
notices=$(echo wheel/lib/*/site-packages/loessf-*.dist-info/licenses/licenses/BUNDLED.txt)
for library in wheel/lib/*/site-packages/loessf.libs/*; do
    name=$(basename "$library" | sed 's/[-.].*//')
    if ! grep -qw "$name" "$notices"; then
        echo "The wheel carries $name without a notice: add it to licenses/BUNDLED.txt." >&2
        exit 1
    fi
done
(
    cd "$project/tests"
    "$scratch/wheel/bin/pytest" -q -p no:cacheprovider --ignore tables/test_formats.py \
        -k "not parquet" support core engines tables \
        model/test_api.py model/test_hard_inputs.py model/test_recorded.py model/test_sas.py \
        model/test_storage.py
)

install git "git+file://$project"
