/* The program `solve`: reads the data, runs the solver that it was built with, and writes the variables. */
#define _POSIX_C_SOURCE 200809L

#include "solve.h"

#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char usage[] =
    "usage: solve [OPTION]... [NAME=FILE]...\n"
    "  NAME=FILE           a parameter or a start from a text file\n"
{{if hdf5}}
    "                      or from HDF5: scan.h5, or scan.h5:/dataset\n"
{{end}}
    "  --data PATH         all the others (default: {{data}} beside this program)\n"
    "  --out PATH          where the variables go (default: {{solution}} beside this program)\n"
    "  --tolerance T       how small the gradient must become, relatively (default: 1e-6)\n"
    "  --max-iterations N  (default: 100000)\n"
    "  --bench             time the objective and gradient at the start, and do not solve\n"
{{if hdf5}}
    "A PATH is a folder of text files, or an .h5 file.\n";
{{else}}
    "A PATH is a folder of text files.\n";
{{end}}

typedef struct {
    const char *data, *out;
    char **settings; /* each NAME=FILE, and then NULL */
    int benches;
} arguments;

static volatile sig_atomic_t is_cancelled;

void fail(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fputs("error: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    exit(2);
}

void *allocate(ptrdiff_t count, size_t size)
{
    void *memory = calloc((size_t)count + 1, size);
    if (!memory) {
        fail("there is not enough memory");
    }
    return memory;
}

char *join(const char *first, const char *second, const char *third)
{
    char *text = allocate((ptrdiff_t)(strlen(first) + strlen(second) + strlen(third)), 1);
    return strcat(strcat(strcpy(text, first), second), third);
}

int report(solve_run *run, long iteration, double value)
{
    long round = 1;
    while (iteration / round >= 10) {
        round *= 10;
    }
    if (iteration > run->iterations && iteration % round == 0) {
        fprintf(stderr, "%8ld  %.12g\n", iteration, SIGN * value);
    }
    run->iterations = iteration;
    return is_cancelled || iteration >= run->max_iterations;
}

solve_status interruption(void)
{
    return is_cancelled ? CANCELLED : ITERATION_LIMIT;
}

/* A first Ctrl+C ends the solve with its best point, and a second ends the program. */
static void cancel(int number)
{
    is_cancelled = 1;
    signal(number, SIG_DFL);
}

static void check_limits(const problem_array *table, const double *lower, const double *upper)
{
    for (const problem_array *array = table; array->name; array++) {
        for (ptrdiff_t i = 0; i < array->count << array->is_complex; i++) {
            const double low = lower[array->offset + i], high = upper[array->offset + i];
            if (!(low <= high && low < HUGE_VAL && high > -HUGE_VAL)) {
                fail("no finite value is between the lower bound %g and the upper bound %g of '%s', at element %td",
                    low, high, array->name, i % array->count);
            }
        }
    }
}

static double number_after(char **argument, double least, double most)
{
    char *end = NULL;
    const double value = strtod(argument[1], &end);
    if (end == argument[1] || *end || !(least <= value && value <= most)) {
        fail("%s takes a number from %g to %g, not '%s'", argument[0], least, most, argument[1]);
    }
    return value;
}

static void parse(char **argument, arguments *given, solve_run *run)
{
    for (char **setting = given->settings; *argument; argument++) {
        if (strcmp(*argument, "--help") == 0) {
            fputs(usage, stdout);
            exit(0);
        } else if (strcmp(*argument, "--bench") == 0) {
            given->benches = 1;
        } else if (argument[1] && strcmp(*argument, "--data") == 0) {
            given->data = *++argument;
        } else if (argument[1] && strcmp(*argument, "--out") == 0) {
            given->out = *++argument;
        } else if (argument[1] && strcmp(*argument, "--tolerance") == 0) {
            run->tolerance = number_after(argument++, 0.0, 1.0);
        } else if (argument[1] && strcmp(*argument, "--max-iterations") == 0) {
            run->max_iterations = (long)number_after(argument++, 0.0, INT_MAX);
        } else if (is_setting(*argument)) {
            *setting++ = *argument;
        } else {
            fail("'%s' is no option with its value, nor NAME=FILE for a parameter or a variable\n%s", *argument, usage);
        }
    }
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The best mean time of several rounds, at the start and at a point beside it in turn, as in a line search. */
static void bench(const solve_run *run)
{
    double *beside = allocate(PROBLEM_SIZE, sizeof(double)), *gradient = allocate(PROBLEM_SIZE, sizeof(double));
    double best = HUGE_VAL;
    for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
        beside[i] = run->x[i] + 1e-9 * (1.0 + fabs(run->x[i]));
    }
    for (int round = 0; round < 8; round++) {
        const double start = seconds();
        long calls = 0;
        do {
            for (long left = calls / 8; left >= 0; left--, calls++) {
                problem_gradient(run->w, calls % 2 ? beside : run->x, gradient);
            }
        } while (seconds() - start < 0.1);
        best = fmin(best, (seconds() - start) / (double)calls);
    }
    printf("seconds %.4g\n", best);
    free(beside);
    free(gradient);
}

static solve_status solve(solve_run *run, const char *out)
{
    static const char *const words[] = {"converged", "iteration-limit", "infeasible", "cancelled", "failed"};
    problem_bounds(run->w, run->lower, run->upper);
    problem_limits(run->w, run->row_lower, run->row_upper);
    check_limits(problem_variable_table, run->lower, run->upper);
    check_limits(problem_constraint_table, run->row_lower, run->row_upper);
    check_writable(out);
    for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
        run->x[i] = fmin(fmax(run->x[i], run->lower[i]), run->upper[i]);
    }

    signal(SIGINT, cancel);
    const solve_status status = minimize(run);
    write_variables(out, run->x);
    printf("status %s\niterations %ld\nevaluations %ld\n", words[status], run->iterations, run->evaluations);
    printf("variables %s\n", out);
    return status;
}

/* A path in the program's own folder, to be freed. */
static char *beside(const char *program, const char *name)
{
    char *path = join(program, name, ""), *slash = strrchr(path, '/');
    strcpy(slash ? slash + 1 : path, name);
    return path;
}

int main(int argc, char **argv)
{
    char *data = beside(argv[0], "{{data}}"), *out = beside(argv[0], "{{solution}}");
    arguments given = {data, out, allocate(argc, sizeof(char *)), 0};
    solve_run run = {.tolerance = 1e-6, .max_iterations = 100000};
    solve_status status = CONVERGED;
    char fault[500];
    parse(argv + 1, &given, &run);

    double **const vectors[] = {&run.x, &run.lower, &run.upper, &run.row_lower, &run.row_upper};
    for (int k = 0; k < 5; k++) {
        *vectors[k] = allocate(k < 3 ? PROBLEM_SIZE : PROBLEM_ROWS, sizeof(double));
    }
    if (!(run.w = problem_create())) {
        fail("there is not enough memory");
    }
    read_data(given.data, given.settings, &run);
    if (problem_check(run.w, fault, sizeof fault) != PROBLEM_SOUND) {
        fail("%s", fault);
    }
    if (given.benches) {
        bench(&run);
    } else {
        status = solve(&run, given.out);
    }
    printf("objective %.17g\n", problem_objective(run.w, run.x));

    problem_destroy(run.w);
    for (int k = 0; k < 5; k++) {
        free(*vectors[k]);
    }
    free(given.settings);
    free(data);
    free(out);
    return status == CONVERGED ? 0 : 1;
}
