"""Builds an in-memory search index of the given number of documents.

Out of memory, Python exits with 1, which is a fail.
"""

import random
import sys
from collections import defaultdict

VOCABULARY = 1_000_000
WORDS_PER_DOCUMENT = 10


def main() -> None:
    documents = int(sys.argv[1])
    draw = random.Random(0)
    index: defaultdict[str, set[int]] = defaultdict(set)
    for document in range(documents):
        for word in draw.choices(range(VOCABULARY), k=WORDS_PER_DOCUMENT):
            index[f"word{word}"].add(document)
    print(f"{len(index)} words in {documents} documents")


if __name__ == "__main__":
    main()
