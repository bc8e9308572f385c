"""Writes datasets of random shapes, types, chunks and filters into a folder, and each again as plain doubles."""
import sys

import h5py
import numpy as np

folder, count = sys.argv[1], int(sys.argv[2])
random = np.random.default_rng(7)
for version in ("earliest", "latest"):
    with h5py.File(f"{folder}/{version}.h5", "w", libver=version) as file:
        for number in range(count):
            rank = random.integers(1, 5)
            shape = tuple(random.integers(1, [3000, 70, 16, 8][rank - 1], rank))
            kind = random.choice(["<", ">"]) + random.choice(["i1", "u2", "i4", "i8", "f2", "f4", "f8", "c8", "c16"])
            values = random.uniform(0, 100, shape).round(random.choice([-2, 12]))
            values = (values * (1 - 2j) if "c" in kind else values).astype(kind)
            options = {
                "chunks": tuple(random.integers(1, random.choice([min(n, 3), n]) + 1) for n in shape),
                "maxshape": tuple([n, n, 2 * n + 1, None][random.integers(4)] for n in shape),
                "compression": [None, "gzip", "lzf"][random.integers(3)],
                "shuffle": random.random() < 0.5,
                "fletcher32": random.random() < 0.3,
            }
            dataset = file.create_dataset(f"d{number}", shape, kind, **(options if number % 10 else {}))
            written = shape[0] if number % 4 else shape[0] // 2
            dataset[:written] = values[:written]
            np.save(f"{folder}/{version}-{number}.npy", dataset[()].astype("c16" if "c" in kind else "f8"))
