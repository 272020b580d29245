#!/bin/sh
# Runs the app at one commit against the library at another: test_pair.sh LIBRARY_COMMIT APP_COMMIT

# Each probe gets a tree of its own, so several can run at once, and no checkout is disturbed.
# Exit status 126 stops the search: a probe that could not be set up is no verdict.
tree=$(mktemp -d) || exit 126
trap 'rm -rf "$tree"' EXIT
git -C library archive "$1" | tar -x -C "$tree" || exit 126
git -C app archive "$2" | tar -x -C "$tree" || exit 126

command -v python3 >/dev/null || exit 127

# 125 skips a pair that does not build, as for `git bisect run`.
python3 -m compileall -q "$tree" || exit 125
python3 "$tree/app.py"
