"""Writes cases.json: seeded random subscripts, and what NumPy reads or assigns with them."""
import json
from pathlib import Path

import numpy as np

rng = np.random.default_rng(0)
COUNT = 360


def chance(share):
    return rng.random() < share


def pick(*options):
    return options[rng.integers(len(options))]


def stored(array):
    return {"dtype": str(array.dtype), "shape": array.shape, "data": array.ravel().astype(int).tolist()}


class Writer:
    """Spells subscripts with "$" for each hole of a template."""

    def __init__(self):
        self.holes = []

    def hole(self, value):
        self.holes.append(stored(value) if isinstance(value, np.ndarray) else value)
        return "$"

    def number(self, value):
        if value is None:
            return ""
        if chance(0.55):
            return str(value)
        return self.hole(np.array(value, pick("int32", "int64")) if chance(0.25) else value)

    def spell(self, item):
        if item is Ellipsis or item is None:
            return "..." if item else "None"
        if isinstance(item, slice):
            parts = [item.start, item.stop] + ([] if item.step is None else [item.step])
            return ":".join(map(self.number, parts))
        return self.hole(item) if isinstance(item, np.ndarray) else self.number(item)


def a_range(size):
    if chance(0.2):
        return slice(None)
    bound = lambda: None if chance(0.35) else int(rng.integers(-size - 2, size + 3))
    return slice(bound(), bound(), pick(None, None, None, 1, -1, -1, 2, -2, 3, -5))


def indices(size, common):
    shape = [1 if chance(0.25) else length for length in common[rng.integers(len(common)) :]]
    dtype = pick("int64", "int32", "int8", "uint8")
    return rng.integers(0 if dtype == "uint8" else -size, size, shape).astype(dtype)


def subscripts(shape, with_tensors):
    common = rng.integers(1, 4, pick(1, 1, 2)).tolist()
    items, axis, has_ellipsis, has_mask = [], 0, False, False
    while axis < len(shape) and (has_ellipsis or not items or chance(0.85)):
        size = shape[axis]
        kind = pick("range", "range", "index", "other", *(["indices", "indices", "mask"] if with_tensors else []))
        if kind == "other":
            items.append(None if has_ellipsis or chance(0.5) else ...)
            if items[-1] is ...:
                has_ellipsis, axis = True, axis + rng.integers(len(shape) - axis + 1)
        elif kind == "mask" and not has_mask:
            mask = rng.random(shape[axis : axis + pick(1, 1, 2, 3)]) < 0.6
            items.append(mask)
            has_mask, axis = True, axis + mask.ndim
        else:
            is_range = kind == "range" or size == 0
            items.append(
                a_range(size) if is_range else indices(size, common) if kind == "indices" else int(rng.integers(-size, size))
            )
            axis += 1
    return tuple(items)


def stretches_a_count(key):
    """Only a size that is known to be 1 broadcasts, and a mask's count is not known."""
    arrays = [item for item in key if isinstance(item, np.ndarray)]
    return len(arrays) > 1 and any(item.dtype == bool and item.sum() == 1 for item in arrays)


def a_case():
    shape = [int(pick(0, 1, 1) if chance(0.12) else rng.integers(2, 6)) for _ in range(pick(1, 2, 2, 3, 3, 4))]
    x = np.arange(np.prod(shape)).reshape(shape)
    # Only a view can take an assignment through a second pair of brackets.
    keys = [subscripts(shape, False)] if chance(0.2) else []
    view = x[keys[0]] if keys else x
    if x.size > 100 or view.ndim == 0:
        return None
    keys.append(subscripts(view.shape, chance(0.65)))
    try:
        selected = np.asarray(view[keys[-1]])
    except IndexError:
        return None
    if stretches_a_count(keys[-1]) or selected.size > 100 or (selected.size == 0 and chance(0.8)):
        return None
    writer = Writer()
    case = {"shape": shape, "brackets": [", ".join(map(writer.spell, key)) for key in keys], "holes": writer.holes}
    operator = pick("read", "=", "=", "+=")
    if operator == "read":
        return {**case, "operator": operator, "expected": stored(selected)}
    sizes = [1 if chance(0.15) else size for size in selected.shape[pick(0, 0, 0, 1) :]]
    value = 100 if chance(0.25) else 100 * (1 + np.arange(np.prod(sizes), dtype="int32").reshape(sizes))
    if operator == "=":
        view[keys[-1]] = value
    else:
        view[keys[-1]] += value
    given = value if isinstance(value, int) else stored(np.asarray(value))
    return {**case, "operator": operator, "value": given, "expected": stored(x)}


cases = []
while len(cases) < COUNT:
    cases += filter(None, [a_case()])
lines = (json.dumps(case, separators=(",", ":")) for case in cases)
Path(__file__).with_suffix(".json").write_text("[\n" + ",\n".join(lines) + "\n]\n")
