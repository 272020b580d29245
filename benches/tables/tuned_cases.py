"""Tuning jobs on the tables of measure_tuned.py, for `suite/tuning.py --cases`."""

from pathlib import Path

from tuning_cases import Job, Tradeoff, each, table

TABLES = Path(__file__).resolve().parent / "tuned"
LSH = table(TABLES / "lsh.csv", 3)
FOREST = table(TABLES / "forest.csv")

JOBS = {
    "lsh": Job(
        "monotone",
        LSH,
        "minimize candidates",
        each("recall >= {}", 0.6, 0.8, 0.9, 0.95, 0.99),
        tomorrow=table(TABLES / "lsh_next.csv", 3),
    ),
    "forest": Job(
        "wiggly", FOREST, "minimize trees*depth", each("accuracy >= {}", 0.8, 0.85, 0.9, 0.93, 0.95)
    ),
    "kd-tree": Job(
        "turning",
        table(TABLES / "kd_tree.csv"),
        "minimize micros",
        each("recall >= {}", 0.6, 0.8, 0.9, 0.95, 0.99),
        near=0.15,
    ),
    "deflate": Job(
        "unordered",
        table(TABLES / "deflate.csv", 4),
        "minimize bytes",
        [*each("kib <= {}", 12, 50, 200), *each("ms <= {} and kib <= 100", 3, 5)],
        near=0.005,
    ),
    "xz": Job(
        "unordered",
        table(TABLES / "xz.csv", 3),
        "minimize ms",
        each("bytes <= {}", 118_000, 121_000, 125_000, 135_000, 145_000),
        near=0.2,
    ),
    "attention": Job(
        "crashing",
        table(TABLES / "attention.csv"),
        "maximize batch*length*length",
        each("ms <= {}", 2, 4, 8, 16, 100),
        near=0.05,
    ),
}

TRADEOFFS = {
    "lsh": Tradeoff(LSH, "candidates", "recall"),
    "forest": Tradeoff(FOREST, "nodes", "accuracy"),
}
