"""Writes arrays with NumPy into the current folder, and prints what each must give, as JSON."""

import itertools
import json
from typing import Any

import numpy as np
import numpy.typing as npt

TYPES = ["b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8"]
SHAPE = (2, 3, 4)


def rising(dtype: np.dtype[Any]) -> npt.NDArray[Any]:
    """Sorted entries that include the type's extremes."""
    values: list[Any]
    if dtype.kind == "b":
        values = [False] * 10 + [True] * 14
    elif dtype.kind == "f":
        real = np.finfo(dtype)
        values = [-np.inf, real.min, -0.0, real.smallest_subnormal, real.max, np.inf]
        values += [k / 10 for k in range(1, 19)]
    else:
        whole = np.iinfo(dtype)
        values = [whole.min, whole.min + 1, whole.max - 1, whole.max, *range(2, 22)]
    return np.sort(np.array(values, dtype=dtype)).reshape(SHAPE)


def save(name: str, array: npt.NDArray[Any], version: int = 1) -> dict[str, Any]:
    with open(name, "wb") as file:
        np.lib.format.write_array(file, array, version=(version, 0))
    entries = [repr(int(x) if isinstance(x, bool) else x) for x in array.ravel().tolist()]
    return {"file": name, "shape": array.shape, "entries": entries}


def main() -> None:
    readable = [save("scalar.npy", np.array(2.5)), save("empty.npy", np.zeros((3, 0)))]
    for code, order, fortran, version in itertools.product(TYPES, "<>", [False, True], [1, 2, 3]):
        array = rising(np.dtype(order + code))
        array = np.asfortranarray(array) if fortran else array
        readable.append(save(f"{len(readable)}-{code}.npy", array, version))

    refused = {
        "object": np.array([1, None]),
        "complex": np.zeros(2, dtype=complex),
        "structured": np.zeros(2, dtype=[("é", [("a", "f4", (2, 2))]), ("b", "i1")]),
        "string": np.array(["a"]),
        "datetime64": np.zeros(2, dtype="datetime64[s]"),
    }
    for k, array in enumerate(refused.values()):
        np.save(f"refused-{k}.npy", array)
    causes = {f"refused-{k}.npy": cause for k, cause in enumerate(refused)}
    np.savez("several.npz", np.zeros(2))
    causes["several.npz"] = "unzip an .npz"

    table = np.add.outer(np.arange(3), np.arange(4)) / 4
    np.savetxt("spaces.txt", table)
    np.savetxt("commas.csv", table, delimiter=",", header="made by a test")
    print(json.dumps({"readable": readable, "refused": causes}))


if __name__ == "__main__":
    main()
