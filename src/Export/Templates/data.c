/* Finds each array's data, and keeps the answer. A path names a folder of text files, or an HDF5 file. */
#define _POSIX_C_SOURCE 200809L

#include "solve.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

{{if text}}
/* This export has no HDF5, and `is_hdf5` ends the program before any of these is reached. */
#define hdf5_open(path) NULL
#define hdf5_read(file, dataset, array, values) (void)(file)
#define hdf5_close(file) (void)(file)
#define hdf5_write(path, table, values) (void)(path)

{{end}}
/* The axes that are longer than 1, as "3 x 4". The text has room for 32 of them. */
static const char *describe(char text[800], int rank, const ptrdiff_t *shape)
{
    int length = 0;
    for (int axis = 0; axis < rank; axis++) {
        if (shape[axis] != 1) {
            length += sprintf(text + length, length ? " x %td" : "%td", shape[axis]);
        }
    }
    return length ? text : "1";
}

void check_shape(const char *place, const problem_array *array, int rank, const ptrdiff_t *shape)
{
    char texts[2][800];
    const char *found = describe(texts[0], rank, shape), *wanted = describe(texts[1], array->rank, array->shape);
    if (strcmp(found, wanted) != 0) {
        fail("%s: the data has the shape [%s], but '%s' has the shape [%s]", place, found, array->name, wanted);
    }
}

static int is_hdf5(const char *path)
{
    const char *dot = strrchr(path, '.');
    const int is = dot && (strcmp(dot, ".h5") == 0 || strcmp(dot, ".hdf5") == 0);
{{if text}}
    if (is) {
        fail("%s: this program has no HDF5; use text, or export again with --data hdf5", path);
    }
{{end}}
    return is;
}

static void read_reference(const char *reference, const problem_array *array, double *values)
{
    char *path = join(reference, "", ""), *colon = strstr(path, ":/");
    if (colon) {
        *colon = '\0';
    }
    if (is_hdf5(path)) {
        hdf5_file *file = hdf5_open(path);
        hdf5_read(file, colon ? colon + 1 : array->key, array, values);
        hdf5_close(file);
    } else {
        text_read(reference, array, values);
    }
    free(path);
}

/* The FILE of a NAME=FILE that is meant for this array, or NULL. */
static const char *file_for(const char *setting, const problem_array *array)
{
    const size_t length = strlen(array->key);
    return strncmp(setting, array->key, length) == 0 && setting[length] == '=' ? setting + length + 1 : NULL;
}

int is_setting(const char *argument)
{
    const problem_array *const tables[] = {problem_parameter_table, problem_variable_table};
    for (int k = 0; k < 2; k++) {
        for (const problem_array *array = tables[k]; array->name; array++) {
            if (file_for(argument, array)) {
                return 1;
            }
        }
    }
    return 0;
}

static void read_array(const char *folder, hdf5_file *data, char **settings, const problem_array *array, double *values)
{
    const char *reference = NULL;
    for (char **setting = settings; *setting; setting++) {
        reference = file_for(*setting, array) ? file_for(*setting, array) : reference;
    }
    if (reference) {
        read_reference(reference, array, values);
    } else if (array->has_formula) {
        return;
    } else if (data) {
        hdf5_read(data, array->key, array, values);
    } else {
        char *name = join(array->key, ".txt", ""), *path = join(folder, "/", name);
        text_read(path, array, values);
        free(name);
        free(path);
    }
}

void read_data(const char *path, char **settings, solve_run *run)
{
    hdf5_file *data = is_hdf5(path) ? hdf5_open(path) : NULL;
    for (const problem_array *array = problem_parameter_table; array->name; array++) {
        double *values = allocate(array->count << array->is_complex, sizeof(double));
        read_array(path, data, settings, array, values);
        problem_set(run->w, (int)(array - problem_parameter_table), values,
            array->is_complex ? values + array->count : NULL);
        free(values);
    }
    problem_start(run->w, run->x);
    for (const problem_array *array = problem_variable_table; array->name; array++) {
        read_array(path, data, settings, array, run->x + array->offset);
    }
    hdf5_close(data);
}

void check_writable(const char *out)
{
    char *probe = join(out, is_hdf5(out) ? "" : "/", ".part");
    FILE *file = NULL;
    if ((!is_hdf5(out) && mkdir(out, 0777) != 0 && errno != EEXIST) || !(file = fopen(probe, "w"))) {
        fail("%s cannot be written: %s", out, strerror(errno));
    }
    fclose(file);
    remove(probe);
    free(probe);
}

static void put_in_place(char *draft, const char *path)
{
    if (rename(draft, path) != 0) {
        fail("%s cannot be written: %s; its content is in %s", path, strerror(errno), draft);
    }
    free(draft);
}

void write_variables(const char *out, const double *x)
{
    if (is_hdf5(out)) {
        char *draft = join(out, ".part", "");
        hdf5_write(draft, problem_variable_table, x);
        put_in_place(draft, out);
        return;
    }
    for (const problem_array *array = problem_variable_table; array->name; array++) {
        char *name = join(array->key, ".txt", ""), *path = join(out, "/", name), *draft = join(path, ".part", "");
        text_write(draft, array, x + array->offset);
        put_in_place(draft, path);
        free(name);
        free(path);
    }
}
