/* L-BFGS-B 3.0 by Zhu, Byrd, Nocedal and Morales (Debian: liblbfgsb-dev), through its Fortran interface. */
#include "descent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The corrections that it keeps, and the length of its texts. */
#define MEMORY 10
#define TEXT 60
#define WORK ((2 * MEMORY + 5LL) * PROBLEM_SIZE + 11 * MEMORY * MEMORY + 8 * MEMORY)

#if WORK > 2147483647
#error "The problem is too large for the 32-bit indices of L-BFGS-B. Use: make SOLVER=gradient-descent"
#endif

/* The library has no header. Fortran passes everything by address, and the length of each text after the rest. */
void setulb_(const int *n, const int *m, double *x, const double *lower, const double *upper, const int *kinds,
    double *value, double *gradient, const double *factr, const double *pgtol, double *work, int *integer_work,
    char *task, const int *print, char *text_state, int *logical_state, int *integer_state, double *real_state,
    size_t task_length, size_t text_state_length);

static int asks(const char *task, const char *request)
{
    return strncmp(task, request, strlen(request)) == 0;
}

void descend(descent *d)
{
    const solve_run *run = d->run;
    const int n = PROBLEM_SIZE, m = MEMORY, silent = -1;
    const double no_tolerance = 0.0; /* `descent_step` says when to stop */
    double *x = allocate(n, sizeof(double)), *gradient = allocate(n, sizeof(double));
    double *work = allocate(WORK, sizeof(double)), real_state[29] = {0.0}, value = 0.0;
    int *kinds = allocate(n, sizeof(int)), *integer_work = allocate(n, 3 * sizeof(int));
    int logical_state[4] = {0}, integer_state[44] = {0};
    char task[TEXT], text_state[TEXT] = "";

    for (int i = 0; i < n; i++) {
        kinds[i] = isfinite(run->lower[i]) ? (isfinite(run->upper[i]) ? 2 : 1) : (isfinite(run->upper[i]) ? 3 : 0);
        x[i] = run->x[i];
    }
    memcpy(memset(task, ' ', TEXT), "START", 5);
    do {
        setulb_(&n, &m, x, run->lower, run->upper, kinds, &value, gradient, &no_tolerance, &no_tolerance, work,
            integer_work, task, &silent, text_state, logical_state, integer_state, real_state, TEXT, TEXT);
        if (asks(task, "FG")) {
            /* Its steps can end a rounding error outside the box, where the objective may have no value. */
            for (int i = 0; i < n; i++) {
                x[i] = x[i] < run->lower[i] ? run->lower[i] : x[i] > run->upper[i] ? run->upper[i] : x[i];
            }
            value = descent_evaluate(d, x, gradient);
        }
    } while (asks(task, "FG") || (asks(task, "NEW_X") && !descent_step(d)));

    free(x);
    free(gradient);
    free(work);
    free(kinds);
    free(integer_work);
}
