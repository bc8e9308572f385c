/* The functions of problem.h, written by Termwise from the model's simplified graph and its derivatives.

   Each `loop` is one fused pass over arrays. Each `evaluate` function runs some of them in order, where it can a block
   of rows at a time so that what they hand on stays in cache. In their names var is a variable and par a parameter. */
#include "problem.h"

{{source}}

{{tables}}

double problem_objective(problem_workspace *w, const double *x)
{
    double objective;
    evaluate_objective(w, x, &objective);
    return objective;
}

double problem_objective_and_gradient(problem_workspace *w, const double *x, double *gradient)
{
    double objective;
    evaluate_both(w, x, &objective, gradient);
    return objective;
}

/* The gradient needs nearly all the work of the objective, so they share their code. */
void problem_gradient(problem_workspace *w, const double *x, double *gradient)
{
    (void)problem_objective_and_gradient(w, x, gradient);
}

void problem_bounds(problem_workspace *w, double *lower, double *upper)
{
{{if bounds}}
    evaluate_bounds(w, lower, upper);
{{else}}
    (void)w;
    for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
        lower[i] = -HUGE_VAL;
        upper[i] = HUGE_VAL;
    }
{{end}}
}

void problem_limits(problem_workspace *w, double *lower, double *upper)
{
{{if constraints}}
    evaluate_limits(w, lower, upper);
{{else}}
    (void)w, (void)lower, (void)upper;
{{end}}
}

void problem_constraints(problem_workspace *w, const double *x, double *rows)
{
{{if constraints}}
    evaluate_rows(w, x, rows);
{{else}}
    (void)w, (void)x, (void)rows;
{{end}}
}

void problem_jacobian_times(problem_workspace *w, const double *x, const double *direction, double *rows)
{
{{if constraints}}
    evaluate_forward(w, x, direction, rows);
{{else}}
    (void)w, (void)x, (void)direction, (void)rows;
{{end}}
}

void problem_jacobian_transpose_times(problem_workspace *w, const double *x, const double *weights, double *gradient)
{
{{if constraints}}
    evaluate_reverse(w, x, weights, gradient);
{{else}}
    (void)w, (void)x, (void)weights;
    memset(gradient, 0, sizeof(double) * PROBLEM_SIZE);
{{end}}
}

{{if jacobian}}
typedef void product(problem_workspace *w, const double *x, const double *vector, double *result);

/* Recovers a sparse matrix from a few products. Columns that share no row take one product together, and a long row
   takes a transposed one alone. For each product `recipe` holds whether it is transposed, how many places of its vector
   are 1, those places, how many entries it gives, and those entries. It ends with -1. */
static void recover(problem_workspace *w, const double *x, const int *recipe, const int *rows, const int *columns,
    product *times, product *transpose_times, double *entries)
{
    double *vector = w->spare, *result = w->spare + {{longer}};
    while (*recipe >= 0) {
        const int is_transposed = *recipe++;
        const int *places = is_transposed ? columns : rows;
        memset(vector, 0, sizeof(double) * {{longer}});
        for (int left = *recipe++; left > 0; left--) {
            vector[*recipe++] = 1.0;
        }
        (is_transposed ? transpose_times : times)(w, x, vector, result);
        for (int left = *recipe++; left > 0; left--, recipe++) {
            entries[*recipe] = result[places[*recipe]];
        }
    }
}

{{end}}
void problem_jacobian(problem_workspace *w, const double *x, double *entries)
{
{{if jacobian}}
    recover(w, x, jacobian_recipe, problem_jacobian_rows, problem_jacobian_columns,
        evaluate_forward, evaluate_reverse, entries);
{{else}}
    (void)w, (void)x, (void)entries;
{{end}}
}

{{if hessian}}
/* The weights of the objective and of the rows wait after the two vectors of `recover`. */
static double *hessian_weights(problem_workspace *w)
{
    return w->spare + (ptrdiff_t)2 * {{longer}};
}

static void hessian_times(problem_workspace *w, const double *x, const double *direction, double *change)
{
    evaluate_curvature(w, x, hessian_weights(w), direction, change);
}

{{end}}
void problem_hessian(problem_workspace *w, const double *x, double objective_weight, const double *weights,
    double *entries)
{
{{if hessian}}
    hessian_weights(w)[0] = objective_weight;
    memcpy(hessian_weights(w) + 1, weights, sizeof(double) * PROBLEM_ROWS);
    recover(w, x, hessian_recipe, problem_hessian_rows, problem_hessian_columns, hessian_times, hessian_times, entries);
{{else}}
    (void)w, (void)x, (void)objective_weight, (void)weights, (void)entries;
{{end}}
}
