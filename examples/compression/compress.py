"""Compresses one file with xz, and prints what that took as a JSON object.

python3 compress.py LEVEL FILE
"""

import json
import resource
import subprocess
import sys
from pathlib import Path


def main() -> None:
    level, file = int(sys.argv[1]), Path(sys.argv[2])
    xz = ["xz", f"-{level}", "--threads=1", "--stdout", "--", str(file)]
    packed = subprocess.run(xz, capture_output=True, check=True).stdout
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    measurements = {
        "seconds": round(used.ru_utime + used.ru_stime, 3),
        "percent": round(100 * len(packed) / file.stat().st_size, 2),
        "peak": f"{used.ru_maxrss} KiB",
    }
    print(json.dumps(measurements))


if __name__ == "__main__":
    main()
