"""Writes the files of the formats that make.py leaves out, each with its own library. Run it in this folder.

It needs h5py on HDF5 2, netCDF4, SciPy, NiBabel, tifffile with imagecodecs, Pillow and openpyxl.
"""
import datetime

import h5py
import netCDF4
import nibabel
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse
import tifffile
from PIL import Image

RAMP = np.arange(35).reshape(5, 7) * 3 - 20
CUBE = np.arange(24).reshape(2, 3, 4)
WAVE = RAMP - 0.5j * RAMP
SPARSE = scipy.sparse.csc_matrix([[0, 7.5, 0], [2.5, 0, 0]])


def write_hdf5() -> None:
    with h5py.File("version2.h5", "w", libver="latest") as file:
        for name, most in ("fixed", None), ("extensible", (5, None)), ("tree", (None, None)):
            file.create_dataset(name, data=RAMP, chunks=(2, 2), maxshape=most, compression="gzip")
        file.create_dataset("single", data=RAMP, chunks=RAMP.shape, compression="gzip")
        file.create_dataset("decimals", data=RAMP.astype(">f4"), scaleoffset=2)
        file["compound"] = WAVE
        for name, kind in ("native", h5py.h5t.COMPLEX_IEEE_F64LE), ("native-big", h5py.h5t.COMPLEX_IEEE_F32BE):
            dataset = h5py.h5d.create(file.id, name.encode(), kind, h5py.h5s.create_simple(WAVE.shape))
            dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, WAVE, h5py.h5t.COMPLEX_IEEE_F64LE)
        file["cube"], file["cube[0]"], file["packed"] = CUBE, [7], np.int16([100, -32767])
        file["packed"].attrs["scale_factor"] = 0.5
    with h5py.File("sparse73.mat", "w", userblock_size=512) as file:
        group = file.create_group("sparse")
        group.update(data=SPARSE.data, ir=SPARSE.indices.astype("u8"), jc=SPARSE.indptr.astype("u8"))
        group.attrs.update(MATLAB_class="double", MATLAB_sparse=np.uint64(2))


def write_netcdf(path: str, version: str) -> None:
    with netCDF4.Dataset(path, "w", format=version) as file:
        file.createDimension("time", None)
        file.createDimension("site", 3)

        def add(name, kind, values, axes=("site",), fill=None, **notes):
            variable = file.createVariable(name, kind, axes, fill_value=fill)
            variable[: len(values)] = values
            variable.setncatts(notes)

        add("packed", "i2", [2, 5, -8], fill=-999, scale_factor=0.5, add_offset=273.0)
        add("records", "i2", [[1, 2, 3], [4, 5, 6]], ("time", "site"))
        add("time", "f8", [10, 20], ("time",))
        add("unsigned", "i1", [1, -127, -1], _Unsigned="true")
        add("filled", "i2", [1, -999, 3], fill=-999, scale_factor=0.5)
        add("unwritten", "f4", [1, 2])
        add("missing", "f4", [1e20, 2, 3], missing_value=1e20)
        add("invalid", "i4", [1, 200, 3], valid_range=np.int32([0, 100]))


def write_matlab() -> None:
    common = {"ramp": RAMP.astype("i2"), "wave": WAVE, "sparse": SPARSE, "word": "text"}
    scipy.io.savemat("version4.mat", common, format="4")
    more = {"s": {"cell": np.array([1, "x"], object), "inner": {"cube": CUBE.astype("f4")}}, "mask": RAMP > 0}
    scipy.io.savemat("version6.mat", common | more)
    scipy.io.savemat("version7.mat", common | more, do_compression=True)


def write_scans() -> None:
    image = nibabel.Nifti1Image((2 * CUBE + 6).astype("i2"), np.eye(4))
    image.header.set_slope_inter(0.5, -3)
    image.to_filename("volume.nii")
    image.to_filename("volume.nii.gz")
    nibabel.Nifti2Image(CUBE.astype("f4"), np.eye(4), nibabel.Nifti2Header(endianness=">")).to_filename("wide.nii")
    plain = {"photometric": "minisblack", "metadata": None}
    tifffile.imwrite("lzw.tif", CUBE.astype("u2"), compression="lzw", predictor=True, rowsperstrip=2, **plain)
    tifffile.imwrite("floats.tif", CUBE.astype("f4"), compression="zlib", predictor=True, **plain)
    tifffile.imwrite("big.tif", CUBE.astype("i4"), bigtiff=True, byteorder=">", tile=(16, 16),
        compression="packbits", **plain)
    tifffile.imwrite("shaped.tif", CUBE.astype("u1"), photometric="rgb")
    tifffile.imwrite("imagej.tif", CUBE.astype("u1").reshape(2, 2, 2, 3), imagej=True, metadata={"axes": "TZYX"})
    pages = [Image.fromarray(page.astype("u1")) for page in CUBE]
    pages[0].convert("RGBA").save("opaque.tif", save_all=True, append_images=[pages[1].convert("RGBA")])
    pages[0].save("uneven.tif", save_all=True, append_images=[pages[1].crop((0, 0, 2, 2))])
    Image.merge("RGB", [pages[0], pages[0], pages[1]]).save("colour.tif")
    Image.fromarray(RAMP > 0).save("mask.tif")


def write_workbook() -> None:
    book = openpyxl.Workbook()
    book.active.title, book.active.sheet_state = "Lookup", "hidden"
    book.active.append([9, 9])
    for name, rows in {
        "Trial": [["Trial 7"], [], ["day", "#", "dose", "% done", "a/b"],
                  [datetime.date(2024, 1, 5), "#1", 1.5, 0.125, True],
                  [datetime.date(2024, 1, 6), "#2", 4e-20, 1, False]],
        "Run 2": [[], [None, 1.5, -2, 3000], [None, 4, "5,25", -600]],
        "Holes": [["x", "y", "z", "w"], [1, "=A2", 1, "1,234"], [None, 2, "#DIV/0!", 2.5], [3, 3, 3, 3]],
        "Errors": [["x"], [1], ["#N/A"], [3]],
        "Gap": [["x"], [1], [], [3]],
        "Total": [[None, "site", "x"], [None, "A", 1], [None, "B", 2], [None, "Total", 3]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.active = 1
    book.save("book.xlsx")


def write_scipy() -> None:
    for kind in "csr", "csc", "coo", "dia", "bsr":
        scipy.sparse.save_npz(f"scipy-{kind}.npz", SPARSE.asformat(kind))
    scipy.sparse.save_npz("scipy-complex.npz", SPARSE.tocsr() * (1 - 2j), compressed=False)
    scipy.sparse.save_npz("scipy-zeros.npz", scipy.sparse.csr_matrix((2, 3)))


def write_labels() -> None:
    names = ["Zürich", "Oslo", "Zürich"]
    np.savez("labels.npz", site=names, ascii=np.array([b"a", b"bc", b"a"]), code=[7, -0.0, 1.5])
    book = openpyxl.Workbook()
    book.active.title = "Sites"
    for row in ["site", "code", "y"], [names[0], 7, 1], [names[1], "NA", 2], [names[2], 1.5, 3]:
        book.active.append(row)
    games = book.create_sheet("Games")
    for row in ["home", "away"], ["Ajax", "Real Madrid"], ["Inter", "Ajax"]:
        games.append(row)
    book.save("labels.xlsx")


write_hdf5()
write_netcdf("classic.nc", "NETCDF3_CLASSIC")
write_netcdf("version4.nc", "NETCDF4")
write_matlab()
write_scans()
write_workbook()
write_scipy()
write_labels()
