"""Remakes the tables in held_out/: those named on the command line, or all."""

from __future__ import annotations

import io
from functools import cache, partial
from typing import Any

import brotli
import numpy as np
from PIL import Image
from scipy import fft, sparse
from scipy.sparse.linalg import LinearOperator, gmres, spilu
from sklearn.datasets import load_sample_image, make_friedman1
from sklearn.ensemble import GradientBoostingRegressor
from sweep import Sweep, Values, library_text, main, timed, with_spare_memory

PHOTO = Image.fromarray(load_sample_image("flower.jpg")).crop((190, 90, 446, 346))


def psnr(picture: Any, original: Any) -> float:
    error = np.asarray(picture, float) - np.asarray(original, float)
    return float(10 * np.log10(255**2 / np.mean(error**2)))


def cosines(rows: int, columns: int, chroma: int) -> Values:
    """Keeps the lowest frequencies of the photo: rows × columns of its luma, and a square of its chroma."""
    original = np.asarray(PHOTO.convert("YCbCr"), float)
    spectrum = fft.dctn(original, axes=(0, 1), norm="ortho")
    spectrum[rows:, :, 0] = spectrum[:, columns:, 0] = 0
    spectrum[chroma:, :, 1:] = spectrum[:, chroma:, 1:] = 0
    return {"psnr": psnr(fft.idctn(spectrum, axes=(0, 1), norm="ortho"), original)}


@cache
def text(start: int) -> bytes:
    return library_text(150_000, start)


def compress(quality: int, window: int, start: int = 1_000_000) -> Values:
    data = text(start)
    packed, ms = timed(
        lambda: brotli.compress(data, quality=quality, lgwin=window), 1 if quality > 9 else 5
    )
    return {"bytes": len(packed), "ms": ms}


def boosting(rate: float, trees: int, depth: int) -> Values:
    features, targets = make_friedman1(800, noise=1.5, random_state=0)
    model = GradientBoostingRegressor(
        learning_rate=rate, n_estimators=trees, max_depth=depth, random_state=0
    )
    model.fit(features[:300], targets[:300])
    nodes = sum(tree.tree_.node_count for (tree,) in model.estimators_)
    return {"r2": model.score(features[300:], targets[300:]), "nodes": nodes}


def thumbnail(resampling: str, encoding: str, side: int, quality: int) -> Values:
    """The photo scaled down, encoded, decoded and scaled up."""
    kind, _, chroma = encoding.partition("_")
    options = {"subsampling": ":".join(chroma), "optimize": True} if chroma else {}
    method, file = Image.Resampling[resampling.upper()], io.BytesIO()
    PHOTO.resize((side, side), method).save(file, kind, quality=quality, **options)
    size = file.tell()
    return {"psnr": psnr(Image.open(file).resize(PHOTO.size, method), PHOTO), "bytes": size}


def ilu(ordering: str, drop: int, fill: float) -> Values | None:
    """GMRES on a Helmholtz problem, after an incomplete LU that drops what is under 2^-drop.

    It crashes where the factor is singular, or 120 steps do not converge.
    """
    line = sparse.diags_array([-1.3, 1.9, -0.7], offsets=[-1, 0, 1], shape=(40, 40))
    matrix = sparse.kronsum(line, line, format="csc")
    residuals: list[float] = []
    try:
        factor = spilu(matrix, 2.0**-drop, fill, permc_spec=ordering.upper())
    except RuntimeError:
        return None
    inverse = LinearOperator(matrix.shape, factor.solve)
    _, failed = gmres(
        matrix,
        np.ones(1600),
        M=inverse,
        restart=30,
        maxiter=4,
        callback=residuals.append,
        callback_type="pr_norm",
    )
    work = len(residuals) * (factor.nnz + matrix.nnz)
    return None if failed else {"entries": factor.nnz, "steps": len(residuals), "work": work}


def network(batch: int) -> Values | None:
    """A dense network with one hidden layer of 4,096 units, in 16 MiB."""
    rng = np.random.default_rng(0)
    inputs, first, second = (
        rng.random(shape, np.float32) for shape in ((batch, 256), (256, 4096), (4096, 64))
    )
    # BLAS takes its buffers at the first product, which must come before the limit.
    first @ second

    def measure() -> Values:
        _, ms = timed(lambda: np.maximum(inputs @ first, 0) @ second, repeats=11)
        return {"ms": ms, "rate": 1000 * batch / ms}

    return with_spare_memory(16, measure)


BROTLI: dict[str, Any] = {"quality": range(12), "window": range(10, 21)}
SWEEPS = {
    "cosines": Sweep(
        cosines,
        {"rows": range(16, 193, 16), "columns": range(16, 193, 16), "chroma": range(8, 97, 11)},
    ),
    "brotli": Sweep(compress, BROTLI),
    "brotli_next": Sweep(partial(compress, start=1_008_000), BROTLI),
    "boosting": Sweep(
        boosting,
        {
            "rate": (0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1),
            "trees": (5, 10, 15, 20, 30, 45, 70, 100, 150),
            "depth": range(1, 7),
        },
    ),
    "thumbnail": Sweep(
        thumbnail,
        {
            "resampling": ("bicubic", "bilinear", "box", "lanczos", "nearest"),
            "encoding": ("jpeg_420", "jpeg_444", "webp"),
            "side": range(64, 225, 32),
            "quality": range(10, 95, 12),
        },
    ),
    "ilu": Sweep(
        ilu,
        {
            "ordering": ("colamd", "mmd_at_plus_a", "mmd_ata", "natural"),
            "drop": range(2, 15),
            "fill": (1.5, 2, 3, 4, 5, 6, 8, 10, 14, 20),
        },
    ),
    "network": Sweep(network, {"batch": sorted({round(1.12**k) for k in range(72)})}),
}

if __name__ == "__main__":
    main("held_out", SWEEPS)
