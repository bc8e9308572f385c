"""Writes arrays of random shapes, types and layouts into a folder, with one format's own library.

Line k of references.txt names an array or a slice, and expected.npz holds under k what that library reads there.
"""
import importlib.util
import os
import sys
import warnings

import numpy as np

warnings.simplefilter("ignore")
random = np.random.default_rng(7)
references, expected = [], []


def pick(*choices):
    return choices[random.integers(len(choices))]


def sample(kind: str, ranks=(1, 2, 3, 4)) -> np.ndarray:
    rank = pick(*ranks)
    shape = tuple(random.integers(1, [3000, 70, 16, 8][rank - 1], rank))
    values = random.uniform(-100 * ("u" not in kind), 100, shape).round(pick(-2, 12))
    return (values * (1 - 2j) if "c" in kind else values).astype(kind)


def expect(reference: str, array: np.ndarray) -> None:
    """The whole array, and a slice of it."""
    starts = [int(random.integers(n)) for n in array.shape[: random.integers(1, array.ndim + 1)]]
    cuts = [pick((k, f"{k}"), (k - n, f"{k - n}"), (np.s_[:], ":"), (np.s_[k:], f"{k}:"), (slice(k + 1), f":{k + 1}"))
            for k, n in zip(starts, array.shape)]
    subscripts = ", ".join(text for _, text in cuts)
    references.extend([reference, f"{reference}{'' if ':' in reference else ':'}[{subscripts}]"])
    for part in array, array[tuple(cut for cut, _ in cuts)]:
        expected.append(np.array(part, "c16" if np.iscomplexobj(part) else "f8", order="C"))


def hdf5() -> None:
    import h5py

    for version in "earliest", "latest":
        with h5py.File(f"{version}.h5", "w", libver=version, track_order=version == "latest") as file:
            for number in range(160):
                values = sample(pick("<", ">") + pick("i1", "u2", "i4", "i8", "f2", "f4", "f8", "c8", "c16"))
                options = {
                    "chunks": tuple(random.integers(1, pick(min(n, 3), n) + 1) for n in values.shape),
                    "maxshape": pick(None, *[tuple(pick(n, n, 2 * n + 1, None) for n in values.shape)] * 3),
                    "compression": pick(None, "gzip", "lzf"),
                    "shuffle": pick(False, True),
                    "fletcher32": pick(False, False, True),
                }
                if number % 3 == 0 and values.dtype.kind != "c" and values.dtype.char != "e":
                    options |= {"fletcher32": False, "scaleoffset": pick(0, 3, 8), "fillvalue": pick(None, 100)}
                elif number % 10 < 3:
                    plan = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
                    plan.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
                    if number % 10 == 2 and values.nbytes < 60000:
                        plan.set_layout(h5py.h5d.COMPACT)
                    options = [{}, {"dcpl": plan, "chunks": options["chunks"]}, {"dcpl": plan}][number % 10]
                file[f"type{number}"] = values.dtype
                kind = file[f"type{number}"] if number % 7 == 0 else values.dtype
                dataset = file.create_dataset(f"d{number}", values.shape, kind, **options)
                written = len(values) if number % 4 else len(values) // 2
                dataset[:written] = values[:written]
                for k in range(pick(0, 3, 30)):
                    dataset.attrs[f"note{k}"] = pick("text", np.ones(k), np.ones(1000))

            # Indexes and heaps that have several levels, and pages that were never written.
            for name, most in ("fixed", 300000), ("extensible", None):
                dataset = file.create_dataset(name, (300000,), "i1", chunks=(1,), maxshape=(most,), fillvalue=3)
                dataset[::4999] = np.arange(61)
            file.create_dataset("tree", data=random.integers(9, size=(90, 90)), chunks=(1, 1), maxshape=(None, None))
            crowd = file.create_group("crowd")
            for number in range(4000):
                crowd[f"{number}{'_' * 150}"] = file[f"d{number % 160}"]
        with h5py.File(f"{version}.h5") as file:
            crowd = [f"crowd/{number}{'_' * 150}" for number in range(3, 4000, 500)]
            for name in [f"d{number}" for number in range(160)] + ["fixed", "extensible", "tree"] + crowd:
                expect(f"{version}.h5:/{name}", file[name][()])


def netcdf() -> None:
    import netCDF4

    for number in range(40):
        version = pick("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4")
        kinds = ["i1", "i2", "i4", "f4", "f8"] + ["u1", "u2", "u4", "i8"] * (version.endswith(("DATA", "CDF4")))
        with netCDF4.Dataset(f"{number}.nc", "w", format=version) as file:
            file.title = "x" * number
            file.createDimension("time", None)
            for index in range(pick(1, 2, 5)):
                values = sample(pick(*kinds))
                axes = [file.createDimension(f"n{index}{k}", n).name for k, n in enumerate(values.shape)]
                if pick(False, True):
                    values, axes = np.stack([values, np.flip(values), values]), ["time", *axes]
                variable = file.createVariable(f"v{index}", values.dtype, axes, zlib=pick(False, True))
                variable[:] = values
                variable.setncatts(pick({}, {"scale_factor": 0.5}, {"scale_factor": 0.25, "add_offset": 64.0}))
        with netCDF4.Dataset(f"{number}.nc") as file:
            for name, variable in file.variables.items():
                variable.set_auto_maskandscale(False)
                scale, offset = getattr(variable, "scale_factor", 1), getattr(variable, "add_offset", 0)
                values = variable[:].astype("f8") * scale + offset
                expect(f"{number}.nc:/{name}", values)


def sparse(values: np.ndarray):
    import scipy.sparse

    return scipy.sparse.coo_matrix(values * (random.random(values.shape) < pick(0, 0.2, 0.9)))


def matlab() -> None:
    import scipy.io

    for number in range(30):
        old = number % 3 == 0
        kinds = ["f8", "f4", "i4", "i2", "u2", "u1", "c16"] + ["i1", "u4", "i8", "u8", "c8"] * (not old)
        a, b, c = (sample(pick(*kinds), [2] if old else [2, 3, 4]) for _ in range(3))
        s = sparse(sample(pick("f8", "c16"), [2]))
        more = {} if old else {"t": {"cell": np.array([1, "x"], object), "c": c, "u": {"s": s, "mask": s != 0}}}
        scipy.io.savemat(f"{number}.mat", {"a": a, "word": "text", "s": s, **more, "long_name": b},
                         format="4" if old else "5", do_compression=number % 3 == 1)
        arrays = {"a": a, "s": s.toarray(), "long_name": b}
        arrays |= {} if old else {"t/c": c, "t/u/s": s.toarray(), "t/u/mask": s.toarray() != 0}
        for name, array in arrays.items():
            expect(f"{number}.mat:/{name}", array if old or s.nnz or not name.endswith("s") else array.real)


def market() -> None:
    import scipy.io

    for number in range(60):
        a = sample(pick("f8", "i4", "c16"), [2])
        square = a[: min(a.shape), : min(a.shape)]
        a = pick(a, square + square.T, square - square.T, square + square.T.conj())
        stored = pick(a, sparse(a), type(sparse(a))(a))
        field = "pattern" if number % 9 == 0 and stored is not a else None
        scipy.io.mmwrite(f"{number}.mtx", stored, comment="a\nb", field=field)
        read = scipy.io.mmread(f"{number}.mtx")
        expect(f"{number}.mtx", read if isinstance(read, np.ndarray) else read.toarray())


def nifti() -> None:
    import nibabel

    for number in range(60):
        values = sample(pick("u1", "i1", "i2", "u2", "i4", "u4", "i8", "f4", "f8", "c8", "c16"))
        kind = pick(nibabel.Nifti1Image, nibabel.Nifti2Image)
        image = kind(values, np.eye(4), kind.header_class(endianness=pick("<", ">")))
        image.set_data_dtype("i2" if values.dtype.kind == "f" and number % 2 else values.dtype)
        if number % 3 == 0:
            image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"x" * number))
        name = f"{number}.nii{pick('', '.gz')}"
        image.to_filename(name)
        stored = nibabel.load(name).dataobj
        unscaled = stored.get_unscaled().astype("c16" if values.dtype.kind == "c" else "f8")
        expect(name, unscaled * float(stored.slope) + float(stored.inter))


def tiff() -> None:
    import tifffile

    codecs = ["lzw", "packbits"] if importlib.util.find_spec("imagecodecs") else []
    for number in range(120):
        values = sample(pick("?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "f2", "f4", "f8", "c8"), [2, 3, 4])
        kind = values.dtype.kind
        options = {"byteorder": pick("<", ">"), "bigtiff": pick(False, True)}
        options |= pick({}, {"rowsperstrip": 3}, {"tile": (16, 32)} if kind != "b" else {})
        if kind != "b":
            predicts = pick(False, (kind in "iu" and values.itemsize < 8) or (kind == "f" and bool(codecs)))
            options |= pick({}, *[{"compression": method, "predictor": predicts} for method in ["zlib", *codecs]])
        if values.dtype in ("u1", "u2", "f4") and number % 2 and min(values.shape) > 4:
            options = {"imagej": True, "truncate": pick(False, True)}
        elif values.ndim < 4 and min(values.shape) > 1 and number % 3 == 0:
            options |= {"metadata": None, "photometric": "minisblack"}
        elif kind == "u" and number % 3 == 1 and values.ndim == 2:
            values = random.integers(0, 9, (200, 300)).astype(values.dtype)
            options |= {"rowsperstrip": 200, "tile": None}
        tifffile.imwrite(f"{number}.tif", values, **options)
        expect(f"{number}.tif", values)


def npy() -> None:
    for number in range(50):
        values = pick(np.ascontiguousarray, np.asfortranarray)(sample(pick("<i2", ">f4", "<f8", ">c16")))
        np.save(f"{number}.npy", values)
        pick(np.savez, np.savez_compressed)(f"{number}.npz", a=values)
        expect(pick(f"{number}.npy", f"{number}.npz:a"), values)


os.chdir(sys.argv[1])
globals()[sys.argv[2]]()
np.savez("expected.npz", **{str(index): array for index, array in enumerate(expected)})
with open("references.txt", "w") as listing:
    print(*references, sep="\n", file=listing)
