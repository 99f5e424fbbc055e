#!/usr/bin/env bash
# Builds the wheel from the sdist, installs it outside the checkout, and uses it as a newcomer would:
# with the newest dependencies, and with the oldest that pyproject.toml allows. `make check-wheel`
# runs this. Name other interpreters as arguments to try those instead of .venv's.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
uv=("$root/.venv/bin/uv" --quiet)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH

"${uv[@]}" build "$root" --out-dir "$scratch/dist"
wheel=$(echo "$scratch"/dist/*.whl)

try_wheel() {
  local python=$1 resolution=$2 home
  echo "== $("$python" --version), $resolution dependencies"
  home=$(mktemp -d -p "$scratch")
  cd "$home"
  "${uv[@]}" venv --python "$python" venv
  # A wheel's dependencies do not count as direct, so they are read from pyproject.toml too.
  # Only binaries, because an old release may not compile for a new Python.
  local install=("${uv[@]}" pip install --python venv --resolution "$resolution" "$wheel"
    --requirements "$root/pyproject.toml" --only-binary :all:)

  # The demo comes first, so that no extra can bring what the product forgot to declare.
  "${install[@]}"
  venv/bin/systemserver demo >/dev/null

  "${install[@]}" --extra cluster --extra pytest
  cp -r "$root/tests/install/first_use.py" "$root/examples/greeter" .
  SYSTEMSERVER_CHECKOUT=$root venv/bin/pytest --quiet -W error first_use.py
}

for python in "${@:-$root/.venv/bin/python}"; do
  try_wheel "$python" highest
  try_wheel "$python" lowest-direct
done
