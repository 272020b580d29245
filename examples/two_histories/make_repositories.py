"""Makes two git repositories, `library` and `app`, in the current folder.

Each has one change that is harmless alone: the library starts to hand out a shared list, and the
app starts to reverse the list that it gets. One commit of the library does not compile.
"""

import os
import subprocess
from pathlib import Path

# Each history maps a commit's number to its subject and the file's new text.
History = dict[int, tuple[str, str]]

COPYING = "def prices():\n    return [3, 5, 8]\n"
SHARING = "PRICES = [3, 5, 8]\n\ndef prices():\n    return PRICES\n"
LIBRARY: History = {
    1: ("List the prices", COPYING),
    10: ("Tidy the brackets", COPYING.replace("]", "")),
    11: ("Close the bracket", COPYING),
    27: ("Build the list once", SHARING),
}

TEST = "from library import prices\n\n{}\nassert dearest_first == [8, 5, 3] == prices()[::-1]\n"
APP: History = {
    1: ("Show the dearest first", TEST.format("dearest_first = prices()[::-1]")),
    12: ("Reverse in place", TEST.format("dearest_first = prices()\ndearest_first.reverse()")),
}

# With a fixed author, date and configuration, the hashes are the same everywhere.
GIT_ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "GIT_CONFIG_NOSYSTEM": "1",
    **{f"GIT_{role}_NAME": "recipe" for role in ("AUTHOR", "COMMITTER")},
    **{f"GIT_{role}_EMAIL": "recipe@example.invalid" for role in ("AUTHOR", "COMMITTER")},
    **{f"GIT_{role}_DATE": "2000-01-01T00:00:00Z" for role in ("AUTHOR", "COMMITTER")},
}


def git(repository: str, *arguments: str) -> None:
    subprocess.run(["git", "-C", repository, *arguments], env=GIT_ENVIRONMENT, check=True)


def make(name: str, commits: int, history: History) -> None:
    Path(name).mkdir()
    git(name, "init", "--quiet", "--initial-branch=main")
    for number in range(1, commits + 1):
        if number in history:
            subject, text = history[number]
            Path(name, f"{name}.py").write_text(text)
        else:
            subject = f"Release {number}"
            Path(name, "VERSION").write_text(f"{number}\n")
        git(name, "add", ".")
        git(name, "commit", "--quiet", "--message", subject)


if __name__ == "__main__":
    make("library", 40, LIBRARY)
    make("app", 30, APP)
