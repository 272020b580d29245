#!/usr/bin/env bash
# Checks the Python package. Run `bash .ci/python.sh` for every step, or name some:
#
#     bash .ci/python.sh wheel tests
#
# `types`, `tests`, `versions` and `slurm` use the package that `wheel` built. `versions` needs
# micromamba, and `slurm` what .ci/slurm.sh does. Everything goes into target/ci.
set -euo pipefail
cd "$(dirname "$0")/.."

STEPS=(lint wheel types tests versions slurm git)
TEST_PACKAGES=(distributed ipykernel loky nbclient numpy pandas pytest)
PACKAGES=("${TEST_PACKAGES[@]}" dask-jobqueue maturin mypy==2.5.0 optuna ruff==0.17.8)
# The oldest Python that the package claims, and the newest that is tested.
VERSIONS=(3.10 3.14)

checkout=$PWD
work=$checkout/target/ci
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
# One interpreter for every build, so that pyo3 is compiled once.
export PYO3_PYTHON=$work/python/bin/python

step_lint() {
    ruff check python examples/forest
    ruff format --check python examples/forest
    cargo clippy --package monoseek-python --no-deps -- -D warnings
}

step_wheel() {
    rm -rf "$work/wheels"
    maturin build --profile dev --out "$work/wheels"
    pip install --quiet --force-reinstall "$work"/wheels/monoseek-*-cp310-abi3-*.whl
    search_far_away "$work/python"
}

step_types() {
    mypy --strict python/monoseek python/benches examples/forest
    for system in darwin win32; do
        mypy --strict --platform "$system" python/monoseek
    done
    python -m mypy.stubtest --mypy-config-file pyproject.toml monoseek
}

step_tests() {
    pytest --quiet
}

# The tests again, with each of VERSIONS from conda-forge, side by side.
step_versions() {
    local version runs=() failed=0
    for version in "${VERSIONS[@]}"; do
        [ -x "$work/python$version/bin/python" ] ||
            micromamba create --quiet --yes --prefix "$work/python$version" \
                --override-channels --channel conda-forge "python=$version" pip
    done
    for version in "${VERSIONS[@]}"; do
        test_with "$work/python$version" >"$work/python$version.log" 2>&1 &
        runs+=($!)
    done
    for version in "${!VERSIONS[@]}"; do
        wait "${runs[version]}" || failed=1
        cat "$work/python${VERSIONS[version]}.log"
    done
    return $failed
}

test_with() {
    export PATH="$1/bin:$PATH" PIP_ROOT_USER_ACTION=ignore
    python --version
    python -m pip install --quiet --no-compile "${TEST_PACKAGES[@]}"
    python -m pip install --quiet --force-reinstall "$work"/wheels/monoseek-*-cp310-abi3-*.whl
    python -m pytest --quiet -p no:cacheprovider --ignore python/tests/test_slurm.py
}

step_slurm() {
    .ci/slurm.sh pytest --quiet -m slurm
}

# Installs the last commit, with no optional package.
step_git() (
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    cd "$folder"
    python -m venv venv
    MATURIN_PEP517_ARGS="--profile dev --config profile.dev.package.monoseek.opt-level=0" \
        venv/bin/pip install --quiet "git+file://$checkout"
    search_far_away "$folder/venv"
)

# Uses the package and the command of a virtual environment, from outside the checkout.
search_far_away() (
    cd /
    found=$("$1/bin/monoseek" find 49 --axis n=1..100 --expr 'n * n' --json)
    "$1/bin/python" - "$found" <<'PYTHON'
import json
import sys

import monoseek

assert json.loads(sys.argv[1])["match"]["at"] == {"n": 7}, sys.argv[1]
result = monoseek.frontier(lambda n: n * n, {"n": range(100)}, at_most=50, isolate=True)
assert result.passing_edge[0].at == {"n": 7}, result
PYTHON
)

[ $# -gt 0 ] || set -- "${STEPS[@]}"
for step in "$@"; do
    if ! declare -F "step_$step" >/dev/null; then
        echo "no step is named $step; the steps are: ${STEPS[*]}" >&2
        exit 2
    fi
done
[ -d "$work/python" ] || python3 -m venv "$work/python"
export PATH="$work/python/bin:$PATH"
pip install --quiet "${PACKAGES[@]}"
for step in "$@"; do
    echo "==> python $step, after $SECONDS s"
    "step_$step"
done
