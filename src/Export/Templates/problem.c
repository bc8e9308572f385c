/* The functions of problem.h, written by Termwise from the model's simplified graph and its derivatives.

   Each `loop` is one fused pass over arrays. Each `evaluate` function runs some of them in order, where it can a block
   of rows at a time so that what they hand on stays in cache. In their names var is a variable and par a parameter. */
#include "problem.h"
{{if checks}}

#include <stdio.h>
{{end}}

{{source}}

{{tables}}

{{if checks}}
/* An index, which is a parameter or a formula of some, or a parameter that decided where a derivative is 0. */
typedef struct {
    const char *name;
    enum { CHECK_INDEX, CHECK_FORMULA, CHECK_PATTERN } kind;
    ptrdiff_t length;     /* of the axis that is indexed */
    uint64_t fingerprint; /* of the data that gave the pattern */
    ptrdiff_t count;
    int rank;
    ptrdiff_t shape[8];
} data_check;

{{checkTable}}

static uint64_t fingerprint(const double *values, ptrdiff_t count)
{
    uint64_t hash = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        if (values[i] != 0.0) {
            memcpy(&bits, values + i, sizeof bits);
        }
        hash = (hash + bits + 1) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash;
}

/* The subscripts of an element, as " at [2, 0]". */
static const char *place_of(char text[200], const data_check *check, ptrdiff_t offset)
{
    ptrdiff_t stride = check->count;
    int length = 0;
    for (int axis = 0; axis < check->rank; axis++) {
        stride /= check->shape[axis];
        length += sprintf(text + length, axis ? ", %td" : " at [%td", offset / stride % check->shape[axis]);
    }
    strcpy(text + length, length ? "]" : "");
    return text;
}

static problem_verdict judge(const data_check *check, const double *values, char *message, size_t size)
{
    /* A compiler may round a formula otherwise than it was rounded when it was exported. */
    const double slack = check->kind == CHECK_FORMULA ? 1e-9 : 0.0;
    if (check->kind == CHECK_PATTERN) {
        if (fingerprint(values, check->count) == check->fingerprint) {
            return PROBLEM_SOUND;
        }
        snprintf(message, size, "'%s' decides where the sparse derivatives have their entries, and differs from the "
            "data for which they were exported; export again", check->name);
        return PROBLEM_OTHER_PATTERN;
    }
    for (ptrdiff_t i = 0; i < check->count; i++) {
        const double whole = round(values[i]);
        const int is_whole = fabs(values[i] - whole) <= slack;
        if (!is_whole || whole < 0.0 || whole >= (double)check->length) {
            char range[40], value[40], place[200];
            sprintf(range, "from 0 to %td", check->length - 1);
            sprintf(value, "%.15g", values[i]);
            if (strtod(value, NULL) != values[i]) {
                sprintf(value, "%.17g", values[i]);
            }
            snprintf(message, size, "an index must be %s, and '%s' is %s%s", is_whole ? range : "a whole number",
                check->name, value, place_of(place, check, i));
            return PROBLEM_WRONG_INDEX;
        }
    }
    return PROBLEM_SOUND;
}

/* The indices come first in the table, so the graver fault is the one that is found. */
problem_verdict problem_check(problem_workspace *w, char *message, size_t size)
{
    problem_verdict verdict = PROBLEM_SOUND;
    const double *values = w->spare;
    evaluate_checked(w, w->spare);
    for (size_t k = 0; k < sizeof checks / sizeof *checks && verdict == PROBLEM_SOUND; values += checks[k++].count) {
        verdict = judge(checks + k, values, message, size);
    }
    w->spare[{{verdictPlace}}] = verdict;
    return verdict;
}

/* The loops keep a wrong index inside its array, so they give numbers all the same. This replaces those with NaN if the
   data has a fault that is at least so grave. The verdict stands until a parameter is set. */
static void spoil(problem_workspace *w, problem_verdict least, double *results, ptrdiff_t count)
{
    const double verdict = w->is_prepared[{{checkEntry}}] ? w->spare[{{verdictPlace}}] : problem_check(w, NULL, 0);
    for (ptrdiff_t i = 0; verdict >= least && i < count; i++) {
        results[i] = NAN;
    }
}
{{else}}
/* No index of this problem comes from data. */
problem_verdict problem_check(problem_workspace *w, char *message, size_t size)
{
    (void)w, (void)message, (void)size;
    return PROBLEM_SOUND;
}

#define spoil(w, least, results, count) (void)0
{{end}}

void problem_start(problem_workspace *w, double *x)
{
{{if starts}}
    evaluate_start(w, x);
{{else}}
    (void)w;
    memset(x, 0, sizeof(double) * PROBLEM_SIZE);
{{end}}
}

double problem_objective(problem_workspace *w, const double *x)
{
    double objective;
    evaluate_objective(w, x, &objective);
    spoil(w, PROBLEM_WRONG_INDEX, &objective, 1);
    return objective;
}

double problem_objective_and_gradient(problem_workspace *w, const double *x, double *gradient)
{
    double objective;
    evaluate_both(w, x, &objective, gradient);
    spoil(w, PROBLEM_WRONG_INDEX, &objective, 1);
    spoil(w, PROBLEM_WRONG_INDEX, gradient, PROBLEM_SIZE);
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
    spoil(w, PROBLEM_WRONG_INDEX, lower, PROBLEM_SIZE);
    spoil(w, PROBLEM_WRONG_INDEX, upper, PROBLEM_SIZE);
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
    spoil(w, PROBLEM_WRONG_INDEX, lower, PROBLEM_ROWS);
    spoil(w, PROBLEM_WRONG_INDEX, upper, PROBLEM_ROWS);
{{else}}
    (void)w, (void)lower, (void)upper;
{{end}}
}

void problem_constraints(problem_workspace *w, const double *x, double *rows)
{
{{if constraints}}
    evaluate_rows(w, x, rows);
    spoil(w, PROBLEM_WRONG_INDEX, rows, PROBLEM_ROWS);
{{else}}
    (void)w, (void)x, (void)rows;
{{end}}
}

void problem_jacobian_times(problem_workspace *w, const double *x, const double *direction, double *rows)
{
{{if constraints}}
    evaluate_forward(w, x, direction, rows);
    spoil(w, PROBLEM_WRONG_INDEX, rows, PROBLEM_ROWS);
{{else}}
    (void)w, (void)x, (void)direction, (void)rows;
{{end}}
}

void problem_jacobian_transpose_times(problem_workspace *w, const double *x, const double *weights, double *gradient)
{
{{if constraints}}
    evaluate_reverse(w, x, weights, gradient);
    spoil(w, PROBLEM_WRONG_INDEX, gradient, PROBLEM_SIZE);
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
    spoil(w, PROBLEM_OTHER_PATTERN, entries, PROBLEM_JACOBIAN_ENTRIES);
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
    spoil(w, PROBLEM_OTHER_PATTERN, entries, PROBLEM_HESSIAN_ENTRIES);
{{else}}
    (void)w, (void)x, (void)objective_weight, (void)weights, (void)entries;
{{end}}
}
