"""Writes the files beside it with h5py and NumPy, so that tests need neither. Run it in this folder."""
import struct
import zlib

import h5py
import numpy as np

RAMP = np.arange(35).reshape(5, 7) * 3 - 20
CUBE = np.arange(24.0).reshape(2, 3, 4)
REALS = ["i1", "<i2", ">i2", "<i4", ">i4", "<i8", ">i8", "<f2", ">f2", "<f4", ">f4", "<f8", ">f8", "longdouble"]
COMPLEXES = ["<c8", ">c8", "<c16", ">c16", "clongdouble"]


def name_of(kind: str) -> str:
    return kind.replace("<", "little-").replace(">", "big-")


def typed() -> dict[str, np.ndarray]:
    arrays = {f"real/{name_of(kind)}": RAMP.astype(kind) for kind in REALS}
    arrays |= {f"complex/{name_of(kind)}": (RAMP - 0.5j * RAMP).astype(kind) for kind in COMPLEXES}
    return arrays | {"unsigned": np.array([0, 2**63], ">u8"), "mask": RAMP > 0, "scalar": np.array(2.5)}


def write_hdf5(path: str, version: str) -> None:
    with h5py.File(path, "w", libver=version) as file:
        file.update(typed())
        for name, options in {
            "plain": {},
            "gzip": {"compression": "gzip", "shuffle": True, "fletcher32": True},
            "lzf": {"compression": "lzf", "shuffle": True},
            "checksum": {"fletcher32": True},
            "scale-offset": {"scaleoffset": 0},
            "growing": {"maxshape": (5, None)},
            "unlimited": {"maxshape": (None, None), "compression": "gzip"},
            "roomy": {"maxshape": (9, 20)},
        }.items():
            file.create_dataset(f"real/chunks-{name}", data=RAMP, chunks=(2, 4), **options)
        noise = np.random.default_rng(1).integers(0, 2**16, 128, dtype="u2")
        file["noise/plain"] = noise
        file.create_dataset("noise/lzf", data=noise, chunks=(64,), compression="lzf", shuffle=True)
        file.create_dataset("noise/one-chunk", data=noise, chunks=(128,), compression="lzf")
        file.create_dataset("fill/never-written", (2, 2), ">f4", fillvalue=7)
        file.create_dataset("fill/half-written", (2, 2), "i2", fillvalue=7, chunks=(1, 2))[0] = 1
        backwards = np.zeros(RAMP.shape, [("Imag", ">f4"), ("Real", "<i2")])
        backwards["Real"], backwards["Imag"] = RAMP, -0.5 * RAMP
        file["complex/backwards"] = backwards
        file["real/link"] = h5py.SoftLink("/real/i1")
        file["bad/loop"] = h5py.SoftLink("/bad/loop")
        file["bad/text"] = "words"
        file["bad/records"] = np.zeros(2, [("time", "f8"), ("dose", "f8")])
        file["bad/empty"] = np.zeros((0, 3))
        file["bad/nine-axes"] = np.zeros([1] * 9)
        file.create_dataset("bad/huge", (10**6, 10**6), "f8", chunks=(8, 8))
        file.create_dataset("bad/hollow", (30000, 30000), "f8", chunks=(8, 8))
        unknown = file.create_dataset("bad/zstd", (4,), "f8", compression=32015, allow_unknown_filter=True)
        unknown.id.write_direct_chunk((0,), bytes(8))


def write_matlab(path: str) -> None:
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, kind, array in [("cube", "double", CUBE), ("row", "single", np.float32([[1, 2, 3]])),
                                  ("word", "char", np.uint16([[104, 105]]))]:
            file[name] = array.T
            file[name].attrs["MATLAB_class"] = np.bytes_(kind)
    with open(path, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")


def write_png(path: str, samples: np.ndarray, depth: int, kind: int, interlaced: bool = False) -> None:
    """Each line takes the next of the five filters."""
    def chunk(name: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    passes = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]
    step, data = max(1, samples[0, 0].size * depth // 8), b""
    for top, left, down, across in passes if interlaced else [(0, 0, 1, 1)]:
        above = None
        for number, row in enumerate(samples[top::down, left::across]):
            packed = np.packbits(row) if depth == 1 else row.astype(f">u{depth // 8}")
            line = np.frombuffer(packed.tobytes(), "u1").astype(int)
            b = 0 * line if above is None else above
            a, c = (np.concatenate([[0] * step, x])[: len(x)] for x in (line, b))
            paeth = np.choose(np.argmin([abs(a + b - c - x) for x in (a, b, c)], 0), [a, b, c])
            data += bytes([number % 5, *((line - [0, a, b, (a + b) // 2, paeth][number % 5]) % 256)])
            above = line
    header = struct.pack(">IIBBBBB", samples.shape[1], samples.shape[0], depth, kind, 0, 0, interlaced)
    palette = chunk(b"PLTE", bytes(np.repeat(np.arange(255, -1, -1), 3).tolist())) if kind == 3 else b""
    with open(path, "wb") as stream:
        stream.write(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + palette)
        stream.write(chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b""))


write_hdf5("earliest.h5", "earliest")
write_hdf5("latest.h5", "latest")
write_matlab("matlab.mat")
with h5py.File("linked.h5", "w", userblock_size=2048) as linked:
    linked["outside"] = h5py.ExternalLink("latest.h5", "/real/chunks-gzip")
np.savez_compressed("arrays.npz", **typed(), fortran=np.asfortranarray(CUBE), objects=np.array([None, 1]))
LEVELS = RAMP + 20
write_png("grey.png", LEVELS, 8, 0)
write_png("interlaced.png", LEVELS, 8, 0, interlaced=True)
write_png("indexed.png", 255 - LEVELS, 8, 3)
write_png("opaque.png", np.stack([LEVELS] * 3 + [0 * LEVELS + 255], -1), 8, 6)
write_png("deep.png", LEVELS * 600, 16, 0)
write_png("mask.png", RAMP > 0, 1, 0)
write_png("colour.png", np.stack([LEVELS, LEVELS, 0 * LEVELS], -1), 8, 2)
