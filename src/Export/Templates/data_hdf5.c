{{if hdf5}}
/* Arrays as HDF5 datasets of any integer or floating type. A complex one is a compound, whose members are known by
   name; it is written as h5py's {r, i}. */
#include "solve.h"

#include <hdf5.h>
#include <math.h>
#include <stdlib.h>

struct hdf5_file {
    const char *path;
    hid_t id;
};

static const char *const part_names[][2] = {{"r", "i"}, {"re", "im"}, {"real", "imag"}};

hdf5_file *hdf5_open(const char *path)
{
    hdf5_file *file = allocate(1, sizeof *file);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    file->path = path;
    file->id = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file->id < 0) {
        fail("%s cannot be read: it is missing, damaged or not HDF5", path);
    }
    return file;
}

void hdf5_close(hdf5_file *file)
{
    if (file) {
        H5Fclose(file->id);
        free(file);
    }
}

/* Reads all of a dataset, or one member of its compound. */
static void read_plane(const char *place, hid_t dataset, const char *member, ptrdiff_t count, double *plane)
{
    const hid_t type = member ? H5Tcreate(H5T_COMPOUND, sizeof(double)) : H5Tcopy(H5T_NATIVE_DOUBLE);
    if (member) {
        H5Tinsert(type, member, 0, H5T_NATIVE_DOUBLE);
    }
    if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, plane) < 0) {
        fail("%s cannot be read: it holds no numbers, is damaged, or needs a filter that is not installed", place);
    }
    H5Tclose(type);
    for (ptrdiff_t i = 0; i < count; i++) {
        if (isnan(plane[i])) {
            fail("%s: element %td is not a number", place, i);
        }
    }
}

static void check_extent(const char *place, hid_t dataset, const problem_array *array)
{
    hsize_t lengths[H5S_MAX_RANK];
    ptrdiff_t shape[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, lengths, NULL);
    if (rank < 0 || H5Sget_simple_extent_type(space) == H5S_NULL) {
        fail("%s holds no data", place);
    }
    H5Sclose(space);
    for (int axis = 0; axis < rank; axis++) {
        shape[axis] = (ptrdiff_t)lengths[axis];
    }
    check_shape(place, array, rank, shape);
}

static const char *const *find_parts(const char *place, hid_t type)
{
    for (size_t k = 0; k < sizeof part_names / sizeof *part_names; k++) {
        if (H5Tget_member_index(type, part_names[k][0]) >= 0 && H5Tget_member_index(type, part_names[k][1]) >= 0) {
            return part_names[k];
        }
    }
    fail("%s is a compound, but not of {r, i}, {re, im} or {real, imag}", place);
    return part_names[0];
}

void hdf5_read(hdf5_file *file, const char *name, const problem_array *array, double *values)
{
    char *place = join(file->path, *name == '/' ? ":" : ":/", name);
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    if (dataset < 0) {
        fail("%s: there is no such dataset", place);
    }
    if (H5Aexists(dataset, "MATLAB_class") > 0) {
        fail("%s is MATLAB's, and so has its axes the other way round; export the model again with it", place);
    }
    check_extent(place, dataset, array);

    const hid_t type = H5Dget_type(dataset);
    if (H5Tget_class(type) == H5T_COMPOUND) {
        const char *const *parts = find_parts(place, type);
        if (!array->is_complex) {
            fail("%s: the data is complex, but '%s' is real", place, array->name);
        }
        read_plane(place, dataset, parts[0], array->count, values);
        read_plane(place, dataset, parts[1], array->count, values + array->count);
    } else {
        read_plane(place, dataset, NULL, array->count, values);
        for (ptrdiff_t i = 0; array->is_complex && i < array->count; i++) {
            values[array->count + i] = 0.0;
        }
    }
    H5Tclose(type);
    H5Dclose(dataset);
    free(place);
}

static int write_array(hid_t file, hid_t pair, const problem_array *array, const double *values)
{
    hsize_t shape[8];
    const hid_t type = array->is_complex ? pair : H5T_NATIVE_DOUBLE;
    double *pairs = array->is_complex ? allocate(array->count, 2 * sizeof(double)) : NULL;
    for (ptrdiff_t i = 0; pairs && i < array->count; i++) {
        pairs[2 * i] = values[i];
        pairs[2 * i + 1] = values[array->count + i];
    }
    for (int axis = 0; axis < array->rank; axis++) {
        shape[axis] = (hsize_t)array->shape[axis];
    }
    const hid_t space = array->rank ? H5Screate_simple(array->rank, shape, NULL) : H5Screate(H5S_SCALAR);
    const hid_t dataset = H5Dcreate2(file, array->key, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const int is_written = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, pairs ? pairs : values) >= 0;
    free(pairs);
    H5Sclose(space);
    return H5Dclose(dataset) >= 0 && is_written;
}

void hdf5_write(const char *path, const problem_array *table, const double *values)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    H5Tinsert(pair, "r", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(pair, "i", sizeof(double), H5T_NATIVE_DOUBLE);
    while (table->name && write_array(file, pair, table, values + table->offset)) {
        table++;
    }
    H5Tclose(pair);
    if (H5Fclose(file) < 0 || table->name) {
        fail("%s cannot be written", path);
    }
}
{{end}}
