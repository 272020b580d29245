"""Encodes a picture as WebP, and prints its size and how well it comes back, as a JSON object.

python3 encode.py QUALITY SCALE [PICTURE]

SCALE is a percentage of each side. With no PICTURE it draws a fractal. It needs Pillow.
"""

import io
import json
import math
import sys
from importlib import import_module


def main() -> None:
    image, chops, stat = (import_module(f"PIL.Image{part}") for part in ("", "Chops", "Stat"))
    quality, scale = int(sys.argv[1]), int(sys.argv[2])
    if sys.argv[3:]:
        original = image.open(sys.argv[3]).convert("RGB")
    else:
        original = image.effect_mandelbrot((480, 360), (-0.8, 0.05, -0.68, 0.14), 99).convert("RGB")
    size = [max(1, side * scale // 100) for side in original.size]
    encoded = io.BytesIO()
    original.resize(size, image.Resampling.LANCZOS).save(encoded, "WEBP", quality=quality)
    decoded = image.open(encoded).convert("RGB").resize(original.size, image.Resampling.LANCZOS)
    errors = stat.Stat(chops.difference(original, decoded)).rms
    squared = max(sum(error**2 for error in errors) / len(errors), 1e-9)
    psnr = 10 * math.log10(255**2 / squared)
    print(json.dumps({"bytes": len(encoded.getvalue()), "psnr": round(psnr, 2)}))


if __name__ == "__main__":
    main()
