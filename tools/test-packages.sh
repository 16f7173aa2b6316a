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

# The oldest NumPy and SciPy that pyproject.toml declares.
oldest=$(grep '^dependencies' "$project/pyproject.toml" | grep -o '[a-z]*>=[0-9.]*' | sed 's/>=/==/')
install wheel "$project"/dist/*.whl $oldest pytest hypothesis
if ldd wheel/lib/*/site-packages/loessf/support/*.so | grep -E 'fortran|quadmath|lapack|blas' |
    grep -v loessf.libs; then
    echo "The wheel needs those libraries of this machine." >&2
    exit 1
fi
(
    cd "$project/tests"
    "$scratch/wheel/bin/pytest" -q -p no:cacheprovider support core engines tables \
        model/test_api.py model/test_hard_inputs.py model/test_recorded.py model/test_sas.py \
        model/test_storage.py
)

install git "git+file://$project"
