"""Remakes the tables in tuned/: those named on the command line, or all."""

from __future__ import annotations

import resource
import subprocess
import zlib
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree
from sklearn.datasets import load_digits, load_sample_image
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_extraction.image import extract_patches_2d
from sklearn.model_selection import train_test_split
from sweep import MIB, Sweep, Values, library_text, main, timed, with_spare_memory

TEXT = library_text(600_000)
PHOTO = load_sample_image("china.jpg")
QUERIES = 300


@cache
def patches(count: int) -> tuple[Any, Any, Any]:
    """Patches of the photo to search among, others to search for, and the nearest to each of those."""
    cut = extract_patches_2d(PHOTO, (3, 3), max_patches=QUERIES + count, random_state=0)
    # Noise breaks the ties among patches of sky.
    vectors = cut.reshape(len(cut), -1) + np.random.default_rng(0).normal(0, 2, (len(cut), 27))
    vectors -= vectors.mean(axis=1, keepdims=True)
    stored, queries = vectors[QUERIES:], vectors[:QUERIES]
    return stored, queries, KDTree(stored).query(queries)[1]


def lsh(tables: int, bits: int, radius: int, count: int = 3000) -> Values:
    """Hashing by random hyperplanes. A candidate's hash is within `radius` bits in some table."""
    stored, queries, nearest = patches(count)
    found = np.zeros((QUERIES, count), bool)
    for seed in range(tables):
        planes = np.random.default_rng(seed).normal(size=(bits, 27)).T
        weights = 1 << np.arange(bits, dtype=np.uint32)
        ours, theirs = ((vectors @ planes > 0) @ weights for vectors in (queries, stored))
        found |= np.bitwise_count(ours[:, None] ^ theirs) <= radius
    return {"recall": found[range(QUERIES), nearest].mean(), "candidates": found.sum() / QUERIES}


def forest(trees: int, depth: int) -> Values:
    train, test, labels, truth = train_test_split(
        *load_digits(return_X_y=True), test_size=0.5, random_state=0
    )
    model = RandomForestClassifier(trees, max_depth=depth, random_state=0).fit(train, labels)
    nodes = sum(tree.tree_.node_count for tree in model.estimators_)
    return {"accuracy": model.score(test, truth), "nodes": nodes}


def kd_tree(leaf: int, eps: float) -> Values:
    stored, queries, nearest = patches(6000)
    tree = KDTree(stored, leafsize=leaf)
    (_, found), ms = timed(lambda: tree.query(queries, eps=eps))
    return {"recall": (found == nearest).mean(), "micros": 1000 * ms / QUERIES}


def deflate(strategy: str, level: int, window: int, memory: int) -> Values:
    """zlib on rows of the photo, each pixel less the one to its left, as in a PNG file."""
    data = np.diff(PHOTO[150:200], axis=1).tobytes()

    def compress() -> bytes:
        stream = zlib.compressobj(
            level, zlib.DEFLATED, window, memory, getattr(zlib, f"Z_{strategy.upper()}")
        )
        return stream.compress(data) + stream.flush()

    packed, ms = timed(compress)
    # zconf.h gives this formula for the memory.
    return {"bytes": len(packed), "ms": ms, "kib": 2 ** (window - 8) + 2 ** (memory - 1)}


def xz(finder: str, dictionary: int, nice: int) -> Values | None:
    """In 20 MiB of address space. The dictionary is in KiB."""
    command = ["xz", "--threads=1", f"--lzma2=mf={finder},dict={dictionary}KiB,nice={nice}"]
    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (20 * MIB,) * 2)
    run = partial(subprocess.run, command, input=TEXT, capture_output=True, preexec_fn=limit)
    done, ms = timed(run, repeats=1)
    return None if done.returncode else {"bytes": len(done.stdout), "ms": ms}


def attention(batch: int, length: int) -> Values | None:
    """One layer of self-attention with four heads, in 24 MiB."""
    tokens = np.random.default_rng(0).random((batch, 4, length, 16), np.float32)
    # BLAS takes its buffers at the first product, which must come before the limit.
    np.ones((300, 300), np.float32) @ np.ones((300, 300), np.float32)

    def attend() -> Any:
        weights = np.exp(tokens @ tokens.swapaxes(2, 3) / 4)
        return weights / weights.sum(axis=3, keepdims=True) @ tokens

    return with_spare_memory(24, lambda: {"ms": timed(attend, repeats=5)[1]})


LSH: dict[str, Any] = {
    "tables": (1, 2, 3, 4, 6, 8, 12, 16, 24),
    "bits": range(6, 31, 2),
    "radius": range(4),
}
SWEEPS = {
    "lsh": Sweep(lsh, LSH),
    "lsh_next": Sweep(partial(lsh, count=3150), LSH),
    "forest": Sweep(forest, {"trees": (*range(1, 10), *range(10, 41, 3)), "depth": range(2, 15)}),
    "kd_tree": Sweep(
        kd_tree,
        {"leaf": [2**k for k in range(12)], "eps": (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12)},
    ),
    "deflate": Sweep(
        deflate,
        {
            "strategy": ("default_strategy", "filtered", "fixed", "huffman_only", "rle"),
            "level": (1, 2, 3, 4, 6, 9),
            "window": (9, 11, 13, 15),
            "memory": (1, 3, 5, 7, 9),
        },
    ),
    "xz": Sweep(
        xz,
        {
            "finder": ("bt2", "bt3", "bt4", "hc3", "hc4"),
            "dictionary": (4, 16, 64, 256, 512, 1024, 1536, 2048, 4096),
            "nice": (4, 8, 16, 32, 96),
        },
    ),
    "attention": Sweep(attention, {"batch": range(1, 25), "length": range(32, 513, 24)}),
}

if __name__ == "__main__":
    main("tuned", SWEEPS)
