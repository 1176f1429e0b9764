"""Writes jax-bits.json: the 64 bits that JAX gives under a seed and a counter. Run it with .venv's Python."""
import json
from pathlib import Path

import jax

jax.config.update("jax_enable_x64", True)
cases = []
for seed, counter in [(0, 0), (42, 1), (0x13198A2E03707344, 0xFFFFFFFF)]:
    bits = jax.random.bits(jax.random.fold_in(jax.random.key(seed), counter), (2, 3), "uint64")
    cases.append({"seed": str(seed), "counter": counter, "bits": [str(word) for word in bits.ravel().tolist()]})
Path(__file__).with_suffix(".json").write_text(json.dumps(cases, indent=2) + "\n")
