#include "descent.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A norm that is added up with no overflow or underflow. */
typedef struct {
    double largest, squares;
} norm;

static void add(norm *sum, double value)
{
    const double size = fabs(value);
    if (size > sum->largest) {
        sum->squares = 1.0 + sum->squares * (sum->largest / size) * (sum->largest / size);
        sum->largest = size;
    } else if (size != 0.0) {
        sum->squares += (size / sum->largest) * (size / sum->largest);
    }
}

static double total(norm sum)
{
    return sum.largest * sqrt(sum.squares);
}

static int is_held(const solve_run *run, ptrdiff_t i, double x, double slope)
{
    return slope > 0.0 ? x <= run->lower[i] : x >= run->upper[i];
}

/* The minimised function, with its gradient and its slope. It is NaN if any of those is not finite. */
static double measure(solve_run *run, const double *x, double *gradient, double *slope)
{
    const double value = SIGN * problem_objective_and_gradient(run->w, x, gradient);
    norm free_part = {0.0, 0.0};
    int is_finite = isfinite(value);
    run->evaluations++;
    for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
        gradient[i] *= SIGN;
        is_finite = is_finite && isfinite(gradient[i]);
        add(&free_part, is_held(run, i, x[i], gradient[i]) ? 0.0 : gradient[i]);
    }
    *slope = total(free_part);
    return is_finite ? value : NAN;
}

double descent_evaluate(descent *d, const double *x, double *gradient)
{
    double slope;
    const double value = measure(d->run, x, gradient, &slope);
    if (value < d->value || (value == d->value && slope < d->slope)) {
        d->value = value;
        d->slope = slope;
        memcpy(d->run->x, x, sizeof(double) * PROBLEM_SIZE);
        memcpy(d->gradient, gradient, sizeof(double) * PROBLEM_SIZE);
    }
    double wall = d->value + 1e-10 * fabs(d->value);
    for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
        if (isnan(value)) {
            wall += fabs(d->gradient[i] * (x[i] - d->run->x[i]));
        }
        gradient[i] = d->scale * (isnan(value) ? -d->gradient[i] : gradient[i]);
    }
    return d->scale * (isnan(value) ? wall : value);
}

/* Whether a change of x by its own size would change the function, at this slope, by less than a share of its value. */
static int is_flat(const descent *d, double share)
{
    norm size = {0.0, 0.0};
    for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
        add(&size, d->run->x[i]);
    }
    return d->slope * total(size) <= share * fabs(d->value);
}

static int has_converged(const descent *d)
{
    return d->slope <= d->run->tolerance * d->first_slope && is_flat(d, d->run->tolerance);
}

int descent_step(descent *d)
{
    d->must_stop = report(d->run, d->run->iterations + 1, d->value);
    return d->must_stop || has_converged(d);
}

/* Whether the slope is as small as rounding lets it be: no more than a nudge of x changes the gradient by. */
static int is_settled(descent *d)
{
    solve_run *run = d->run;
    double *x = allocate(PROBLEM_SIZE, sizeof(double)), *gradient = allocate(PROBLEM_SIZE, sizeof(double)), slope;
    norm change = {0.0, 0.0};
    for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
        x[i] = fmin(fmax(run->x[i] - copysign(1e-6 * run->x[i], d->gradient[i]), run->lower[i]), run->upper[i]);
    }
    const int is_finite = !isnan(measure(run, x, gradient, &slope));
    for (ptrdiff_t i = 0; is_finite && i < PROBLEM_SIZE; i++) {
        add(&change, is_held(run, i, run->x[i], d->gradient[i]) ? 0.0 : gradient[i] - d->gradient[i]);
    }
    free(x);
    free(gradient);
    return d->slope <= fmax(run->tolerance * d->first_slope, total(change));
}

static solve_status conclude(descent *d)
{
    if (isnan(d->value)) {
        fputs("The objective or its gradient is not finite at the start.\n", stderr);
        return FAILED;
    }
    /* A method that has stalled starts afresh, for as long as that gains anything. A start is one step at least. */
    for (double before = HUGE_VAL; !has_converged(d) && !d->must_stop && d->value < before;) {
        const long iterations = d->run->iterations;
        before = d->value;
        d->scale = ldexp(1.0, -(int)fmin(fmax(logb(d->slope), -900.0), 900.0));
        descend(d);
        if (d->run->iterations == iterations) {
            descent_step(d);
        }
    }
    if (has_converged(d) || (!d->must_stop && is_settled(d))) {
        return CONVERGED;
    }
    if (d->must_stop) {
        return interruption();
    }
    fputs("No step improves the objective, though its gradient is not small. Is it bounded and smooth?\n", stderr);
    return FAILED;
}

solve_status minimize(solve_run *run)
{
    descent d = {.run = run, .gradient = allocate(PROBLEM_SIZE, sizeof(double)), .must_stop = run->max_iterations == 0};
    d.value = measure(run, run->x, d.gradient, &d.slope);
    d.first_slope = d.slope;
    const solve_status status = conclude(&d);
    free(d.gradient);
    return status;
}
