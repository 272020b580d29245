#!/bin/sh
# Runs the shop's test once, at one commit: test_at.sh COMMIT

# Each draw gets a tree of its own, so several can run at once, and no checkout is disturbed.
# Exit status 126 stops the search: a draw that could not be set up is no verdict.
tree=$(mktemp -d) || exit 126
trap 'rm -rf "$tree"' EXIT
git -C shop archive "$1" | tar -x -C "$tree" || exit 126

command -v python3 >/dev/null || exit 127

# 125 skips a commit that does not build, as for `git bisect run`.
python3 -m compileall -q "$tree" || exit 125
PYTHONHASHSEED=random python3 "$tree/test_shop.py"
