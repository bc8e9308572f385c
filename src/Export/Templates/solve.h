/* What the parts of the program `solve` share. */
#ifndef SOLVE_H
#define SOLVE_H

#include "problem.h"

/* What the objective is multiplied by to give the function that solvers minimise. */
#define SIGN (PROBLEM_MAXIMIZES ? -1.0 : 1.0)

typedef enum { CONVERGED, ITERATION_LIMIT, INFEASIBLE, CANCELLED, FAILED } solve_status;

typedef struct {
    problem_workspace *w;
    double *x; /* the start, which is within the bounds, and in the end the answer */
    double *lower, *upper;
    double *row_lower, *row_upper;
    double tolerance;
    long max_iterations;
    long iterations, evaluations;
} solve_run;

/* The solver: descent.c with one of its three methods, or driver_ipopt.c. */
solve_status minimize(solve_run *run);

/* main.c: notes that an iteration has ended at this value of the minimised function. The result is 0 to go on. */
int report(solve_run *run, long iteration, double value);

/* main.c: why `report` asked for a stop. */
solve_status interruption(void);

/* main.c: prints an error and exits with status 2. */
void fail(const char *format, ...);

/* main.c: zeroed memory, or an error. */
void *allocate(ptrdiff_t count, size_t size);

/* main.c: three texts in a row, to be freed. */
char *join(const char *first, const char *second, const char *third);

/* data.c: whether an argument is NAME=FILE for a parameter or a variable. */
int is_setting(const char *argument);

/* data.c: reads the parameters and the start from a path, but for those in the settings, which end with NULL. */
void read_data(const char *path, char **settings, solve_run *run);

/* data.c: finds out before the solve whether its answer can be kept, and keeps it. */
void check_writable(const char *out);
void write_variables(const char *out, const double *x);

/* data.c: fails unless data of this shape fits the array. Axes of length 1 do not count. */
void check_shape(const char *place, const problem_array *array, int rank, const ptrdiff_t *shape);

/* data_text.c and data_hdf5.c. Values are planar, like x. What cannot be done is an error. */
void text_read(const char *path, const problem_array *array, double *values);
void text_write(const char *path, const problem_array *array, const double *values);

typedef struct hdf5_file hdf5_file;
hdf5_file *hdf5_open(const char *path);
void hdf5_read(hdf5_file *file, const char *dataset, const problem_array *array, double *values);
void hdf5_close(hdf5_file *file);
void hdf5_write(const char *path, const problem_array *table, const double *values);

#endif
