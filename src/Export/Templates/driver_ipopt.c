/* Ipopt (Debian: coinor-libipopt-dev), through its C interface. Options in a file ipopt.opt override those here.
   Its Bool is an int up to version 3.13 and a bool since, so the callbacks take the type from its header. */
#include "solve.h"

#if !PROBLEM_HAS_JACOBIAN
#error "The Jacobian of the constraints is too large to export. Use: termwise solve --solver augmented-lagrangian"
#endif

#include <IpStdCInterface.h>
#include <math.h>
#include <stdio.h>

/* Ipopt refuses a matrix with no entries, so such a one is given a 0 in its corner. */
#define AT_LEAST_ONE(entries) ((entries) > 0 ? (entries) : 1)

/* A NaN can crash Ipopt's linear solver, whereas it backs off from a point that is refused. */
static Bool are_finite(const double *values, int count)
{
    int i = 0;
    while (i < count && isfinite(values[i])) {
        i++;
    }
    return i == count;
}

static Bool list_entries(int count, const int *own_rows, const int *own_columns, int *rows, int *columns)
{
    for (int k = 0; k < count; k++) {
        rows[k] = own_rows[k];
        columns[k] = own_columns[k];
    }
    return 1;
}

static Bool objective(int n, double *x, Bool is_new, double *value, UserDataPtr context)
{
    solve_run *run = context;
    (void)n, (void)is_new;
    run->evaluations++;
    *value = SIGN * problem_objective(run->w, x);
    return are_finite(value, 1);
}

static Bool gradient(int n, double *x, Bool is_new, double *slopes, UserDataPtr context)
{
    (void)is_new;
    problem_gradient(((solve_run *)context)->w, x, slopes);
    for (int i = 0; i < n; i++) {
        slopes[i] *= SIGN;
    }
    return are_finite(slopes, n);
}

static Bool constraints(int n, double *x, Bool is_new, int m, double *rows, UserDataPtr context)
{
    (void)n, (void)is_new;
    problem_constraints(((solve_run *)context)->w, x, rows);
    return are_finite(rows, m);
}

static Bool jacobian(int n, double *x, Bool is_new, int m, int count, int *rows, int *columns, double *entries,
    UserDataPtr context)
{
    (void)n, (void)is_new, (void)m;
    if (!entries || count == 0) {
        return list_entries(count, problem_jacobian_rows, problem_jacobian_columns, rows, columns);
    }
    entries[0] = 0.0;
    problem_jacobian(((solve_run *)context)->w, x, entries);
    return are_finite(entries, count);
}

static Bool hessian(int n, double *x, Bool is_new, double weight, int m, double *multipliers, Bool are_new, int count,
    int *rows, int *columns, double *entries, UserDataPtr context)
{
    (void)n, (void)is_new, (void)m, (void)are_new;
    if (!entries || count == 0) {
        return list_entries(count, problem_hessian_rows, problem_hessian_columns, rows, columns);
    }
    entries[0] = 0.0;
    problem_hessian(((solve_run *)context)->w, x, SIGN * weight, multipliers, entries);
    return are_finite(entries, count);
}

static Bool progress(int mode, int iteration, double value, double violation, double optimality, double barrier,
    double step, double regularization, double dual_length, double length, int trials, UserDataPtr context)
{
    (void)mode, (void)violation, (void)optimality, (void)barrier, (void)step;
    (void)regularization, (void)dual_length, (void)length, (void)trials;
    return !report(context, iteration, value);
}

static void configure(IpoptProblem ipopt, double tolerance)
{
    AddIpoptIntOption(ipopt, "print_level", 0);
    AddIpoptStrOption(ipopt, "sb", "yes");
    AddIpoptIntOption(ipopt, "max_iter", 2147483647);
    AddIpoptStrOption(ipopt, "hessian_approximation", PROBLEM_HAS_HESSIAN ? "exact" : "limited-memory");
    /* It aims well below the tolerance, and settles for the tolerance if it gets no further. */
    AddIpoptNumOption(ipopt, "tol", fmax(tolerance / 1000.0, 1e-13));
    AddIpoptNumOption(ipopt, "acceptable_tol", fmax(tolerance, 1e-10));
    AddIpoptNumOption(ipopt, "constr_viol_tol", fmax(tolerance, 1e-9));
    AddIpoptNumOption(ipopt, "acceptable_constr_viol_tol", fmax(tolerance, 1e-9));
    /* By default it widens the bounds a little, and so asks for values where a model may have none. */
    AddIpoptNumOption(ipopt, "bound_relax_factor", 0.0);
    SetIntermediateCallback(ipopt, progress);
}

solve_status minimize(solve_run *run)
{
    IpoptProblem ipopt = CreateIpoptProblem(PROBLEM_SIZE, run->lower, run->upper,
        PROBLEM_ROWS, PROBLEM_ROWS ? run->row_lower : NULL, PROBLEM_ROWS ? run->row_upper : NULL,
        PROBLEM_ROWS ? AT_LEAST_ONE(PROBLEM_JACOBIAN_ENTRIES) : 0,
        PROBLEM_HAS_HESSIAN ? AT_LEAST_ONE(PROBLEM_HESSIAN_ENTRIES) : 0,
        0, objective, constraints, gradient, jacobian, hessian);
    if (!ipopt) {
        fail("Ipopt refuses the problem");
    }
    configure(ipopt, run->tolerance);
    const enum ApplicationReturnStatus status = IpoptSolve(ipopt, run->x, NULL, NULL, NULL, NULL, NULL, run);
    FreeIpoptProblem(ipopt);
    switch (status) {
    case Solve_Succeeded:
    case Solved_To_Acceptable_Level:
    case Feasible_Point_Found: return CONVERGED;
    case Infeasible_Problem_Detected: return INFEASIBLE;
    case Maximum_Iterations_Exceeded: return ITERATION_LIMIT;
    case User_Requested_Stop: return interruption();
    default:
        fprintf(stderr, "Ipopt stopped with status %d. For its account, put 'print_level 5' in ipopt.opt.\n", status);
        return FAILED;
    }
}
