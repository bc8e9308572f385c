/* libLBFGS (Debian: liblbfgs-dev). */
#include "descent.h"

#if PROBLEM_HAS_BOUNDS && PROBLEM_ROWS == 0
#error "libLBFGS cannot honour the problem's bounds. Use: make SOLVER=lbfgsb"
#endif

#include <lbfgs.h>
#include <string.h>

static double evaluate(void *d, const double *x, double *gradient, const int n, const double step)
{
    (void)n, (void)step;
    return descent_evaluate(d, x, gradient);
}

static int progress(void *d, const double *x, const double *gradient, const double value, const double x_norm,
    const double gradient_norm, const double step, int n, int iteration, int evaluations)
{
    (void)x, (void)gradient, (void)value, (void)x_norm, (void)gradient_norm;
    (void)step, (void)n, (void)iteration, (void)evaluations;
    return descent_step(d);
}

void descend(descent *d)
{
    lbfgs_parameter_t settings;
    double *x = lbfgs_malloc(PROBLEM_SIZE);
    lbfgs_parameter_init(&settings);
    settings.m = 10;
    settings.epsilon = 0.0; /* `descent_step` says when to stop */
    if (x) {
        memcpy(x, d->run->x, sizeof(double) * PROBLEM_SIZE);
    }
    if (!x || lbfgs(PROBLEM_SIZE, x, NULL, evaluate, progress, d, &settings) == LBFGSERR_OUTOFMEMORY) {
        fail("there is not enough memory");
    }
    lbfgs_free(x);
}
