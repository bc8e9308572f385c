/* What gradient descent, libLBFGS and L-BFGS-B share: the function that they see, and the test of when to stop. */
#ifndef DESCENT_H
#define DESCENT_H

#include "solve.h"

#if PROBLEM_ROWS > 0
#error "This solver cannot honour the problem's general constraints. Use: make SOLVER=ipopt"
#endif

typedef struct {
    solve_run *run;   /* its x is the best point so far */
    double value;     /* the minimised function there */
    double *gradient; /* and its gradient */
    double slope;     /* the norm of the part of the gradient that no bound holds back */
    double first_slope;
    double scale; /* what the method's function is multiplied by, so that its first steps have a sensible length */
    int must_stop;
} descent;

/* Runs a method from the best point until `descent_step` says to stop, or it can go no further. */
void descend(descent *d);

/* The function and its gradient. Where they are not finite, it gives a wall from which a line search backs off. */
double descent_evaluate(descent *d, const double *x, double *gradient);

/* Notes that an iteration has ended. The result is 0 to go on. */
int descent_step(descent *d);

#endif
