#!/bin/sh
# Makes a git repository, `shop`, in the current folder, and lists its commits in commits.txt.
#
# Its test is sound until the commit "Drop repeated tags". That commit passes the tags through a
# set, whose order changes from one run of Python to the next. From then on, the test fails in
# about half of its runs. One earlier commit does not compile.
set -eu

# With a fixed author, date and configuration, the hashes are the same everywhere.
export GIT_CONFIG_NOSYSTEM=1 GIT_CONFIG_GLOBAL=/dev/null
export GIT_AUTHOR_NAME=example GIT_AUTHOR_EMAIL=example@example.invalid
export GIT_COMMITTER_NAME=example GIT_COMMITTER_EMAIL=example@example.invalid
export GIT_AUTHOR_DATE=2000-01-01T00:00:00Z GIT_COMMITTER_DATE=2000-01-01T00:00:00Z

# Writes the shop, with this expression for a label's tags.
write_shop() {
    printf 'def label(tags: list[str]) -> str:\n    return ", ".join(%s)\n' "$1" >shop.py
}

mkdir shop
cd shop
git init --quiet --initial-branch=main
printf 'from shop import label\n\nassert label(["new", "sale"]) == "new, sale"\n' >test_shop.py
for number in $(seq 100); do
    case $number in
    1) subject='Label the goods' && write_shop 'tags' ;;
    50) subject='Strip the tags' && write_shop 'tag.strip( for tag in tags' ;;
    51) subject='Close the bracket' && write_shop 'tag.strip() for tag in tags' ;;
    62) subject='Drop repeated tags' && write_shop '{tag.strip() for tag in tags}' ;;
    *) subject="Release $number" && echo "$number" >VERSION ;;
    esac
    git add .
    git commit --quiet --message "$subject"
done
git log --reverse --format=%h >../commits.txt
