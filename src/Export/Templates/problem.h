/* An optimisation problem, exported by Termwise.

   The variables are one vector x: arrays end to end, each row-major, a complex one as all its real parts and then all
   its imaginary parts. Gradients and bounds are laid out as x is, and the rows of the constraints likewise.

   There is no global state. One thread at a time may use a workspace, and separate workspaces can run at once.
   An evaluation allocates nothing of its own. Its outputs must not overlap its inputs. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The numbers in x, and the rows of the general constraints. */
#define PROBLEM_SIZE {{size}}
#define PROBLEM_ROWS {{rows}}

#define PROBLEM_MAXIMIZES {{maximizes}}
#define PROBLEM_HAS_BOUNDS {{bounds}}

/* The Jacobian of the constraints is left out if it is too large. The Hessian of the Lagrangian is there if there are
   general constraints and it is small or sparse. One that is left out has no entries. */
#define PROBLEM_HAS_JACOBIAN {{hasJacobian}}
#define PROBLEM_JACOBIAN_ENTRIES {{jacobianEntries}}
#define PROBLEM_HAS_HESSIAN {{hessian}}
#define PROBLEM_HESSIAN_ENTRIES {{hessianEntries}}

typedef struct {
    const char *name; /* as the model has it, in UTF-8 */
    const char *key;  /* the name of its file or its dataset */
    int is_complex;
    int rank; /* 0 for a scalar */
    ptrdiff_t shape[8];
    ptrdiff_t count;  /* its elements, each of which is two numbers if it is complex */
    ptrdiff_t offset; /* where a variable begins in x, or a constraint among the rows */
    int has_formula;  /* whether it is a variable whose start problem_start gives */
} problem_array;

/* After its last array each table has an entry whose name is NULL. A chain a <= e <= b is two constraints. */
#define PROBLEM_VARIABLE_COUNT {{variableCount}}
#define PROBLEM_PARAMETER_COUNT {{parameterCount}}
#define PROBLEM_CONSTRAINT_COUNT {{constraintCount}}
extern const problem_array problem_variable_table[PROBLEM_VARIABLE_COUNT + 1];
extern const problem_array problem_parameter_table[PROBLEM_PARAMETER_COUNT + 1];
extern const problem_array problem_constraint_table[PROBLEM_CONSTRAINT_COUNT + 1];

/* A size that counts labels. In the data, the first label is 0, the next 1, and so on. */
typedef struct {
    const char *name; /* NULL after the last entry of the table */
    ptrdiff_t count;
    const char *const *labels; /* in UTF-8 */
} problem_labels;
extern const problem_labels problem_label_table[];

typedef struct problem_workspace problem_workspace;

/* A workspace whose parameters are all 0, or NULL if there is not enough memory. */
{{if fftw}}
/* These two make and free FFTW's plans, which only one thread of a process may do at a time. */
{{end}}
problem_workspace *problem_create(void);
void problem_destroy(problem_workspace *w);

/* Copies the data of the parameter at this place in its table. `im` is NULL for real data. The result is 0, or -1 if
   there is no such parameter or a real one is given imaginary parts. */
int problem_set(problem_workspace *w, int parameter, const double *re, const double *im);

typedef enum {
    PROBLEM_SOUND,
    PROBLEM_OTHER_PATTERN, /* the sparse derivatives were exported for other indices: their entries are NaN */
    PROBLEM_WRONG_INDEX    /* an index is not whole or is out of range: every result is NaN */
} problem_verdict;

/* Judges the parameters as they are now. A fault is described in `message`, which has room for `size` bytes and may be
   NULL if that is 0. */
problem_verdict problem_check(problem_workspace *w, char *message, size_t size);

/* The starts that the model states as formulas, from the current parameters. The rest of x is set to 0. */
void problem_start(problem_workspace *w, double *x);

/* The objective is as the model states it, and is not negated where it is maximised. */
double problem_objective(problem_workspace *w, const double *x);
void problem_gradient(problem_workspace *w, const double *x, double *gradient);
double problem_objective_and_gradient(problem_workspace *w, const double *x, double *gradient);

/* The bounds of x and the limits of the rows, from the current parameters; infinite where there is none. */
void problem_bounds(problem_workspace *w, double *lower, double *upper);
void problem_limits(problem_workspace *w, double *lower, double *upper);

/* The rows c(x), and with J their Jacobian, J times a direction and J's transpose times weights. */
void problem_constraints(problem_workspace *w, const double *x, double *rows);
void problem_jacobian_times(problem_workspace *w, const double *x, const double *direction, double *rows);
void problem_jacobian_transpose_times(problem_workspace *w, const double *x, const double *weights, double *gradient);

/* The entries of J. The row and the column of each count from 0, and are the same for all x and for all parameters
   that problem_check accepts. */
void problem_jacobian(problem_workspace *w, const double *x, double *entries);
extern const int problem_jacobian_rows[], problem_jacobian_columns[];

/* The same for the lower triangle of the Hessian of objective_weight * objective + weights . c(x). */
void problem_hessian(problem_workspace *w, const double *x, double objective_weight, const double *weights,
    double *entries);
extern const int problem_hessian_rows[], problem_hessian_columns[];

#ifdef __cplusplus
}
#endif

#endif
