"""Tuning jobs on the tables of measure_held_out.py. They are only ever measured: never tune on them."""

from pathlib import Path

from tuning_cases import Job, Tradeoff, each, table

TABLES = Path(__file__).resolve().parent / "held_out"
BOOSTING = table(TABLES / "boosting.csv", 3)
THUMBNAIL = table(TABLES / "thumbnail.csv", 4)

JOBS = {
    "cosines": Job(
        "monotone",
        table(TABLES / "cosines.csv", 3),
        "minimize rows*columns+2*chroma*chroma",
        each("psnr >= {}", 26, 28, 30, 32, 34),
    ),
    "brotli": Job(
        "wiggly",
        table(TABLES / "brotli.csv"),
        "minimize ms",
        each("bytes <= {}", 34_000, 36_500, 39_000, 43_000, 50_000),
        near=0.2,
        tomorrow=table(TABLES / "brotli_next.csv"),
    ),
    "boosting": Job(
        "turning", BOOSTING, "maximize r2", each("nodes <= {}", 100, 200, 500, 1500, 5000)
    ),
    "thumbnail": Job(
        "unordered", THUMBNAIL, "minimize bytes", each("psnr >= {}", 23, 25, 27, 29, 31)
    ),
    "ilu": Job(
        "crashing",
        table(TABLES / "ilu.csv", 3),
        "minimize work",
        each("entries <= {}", 16_000, 22_000, 28_000, 35_000, 60_000),
    ),
    "network": Job(
        "crashing",
        table(TABLES / "network.csv", 1),
        "maximize rate",
        each("ms <= {}", 4, 10, 35, 100),
        near=0.1,
    ),
}

TRADEOFFS = {
    "boosting": Tradeoff(BOOSTING, "nodes", "r2"),
    "thumbnail": Tradeoff(THUMBNAIL, "bytes", "psnr"),
}
