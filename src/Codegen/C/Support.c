/* The pieces that Support.fs hands out. */

//: fftw_destroy_plan\(
#include <fftw3.h>

/* How hard FFTW searches for the fastest plans, once, when a workspace is created. */
#ifndef PROBLEM_FFTW_FLAGS
#define PROBLEM_FFTW_FLAGS FFTW_MEASURE
#endif

//: cblas_dgem[mv]\(
#include <cblas.h>

//: SIMD\b|SIMD_SUM\(
/* With -fopenmp-simd -DPROBLEM_SIMD the marked loops are vectorised, and their sums regrouped for that. */
#if defined(PROBLEM_SIMD) || defined(_OPENMP)
#define PRAGMA(text) _Pragma(#text)
#else
#define PRAGMA(text)
#endif
#define SIMD PRAGMA(omp simd)
#define SIMD_SUM(...) PRAGMA(omp simd reduction(+ : __VA_ARGS__))

//: (exp|expm1|log|log1p|pow|erfc?|a?(sin|cos|tan)h?)\(
/* The GNU C library has vector versions of its functions, but declares them only under -ffast-math, which would
   spoil NaN and infinity. A sine and a cosine get names of their own, or GCC would join them into one scalar call. */
#if defined(PROBLEM_SIMD) && defined(__x86_64__) && !defined(__clang__) && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 35
#define VECTOR __attribute__((const, nothrow, simd("notinbranch"))) double
VECTOR exp(double), expm1(double), log(double), log1p(double), pow(double, double);
VECTOR tan(double), asin(double), acos(double), atan(double);
VECTOR sinh(double), cosh(double), tanh(double), asinh(double), acosh(double), atanh(double);
VECTOR erf(double), erfc(double);
VECTOR sine(double) __asm__("sin"), cosine(double) __asm__("cos");
#define sin sine
#define cos cosine
#endif

//: earlier\(
static ptrdiff_t earlier(ptrdiff_t a, ptrdiff_t b)
{
    return a < b ? a : b;
}

//: later\(
static ptrdiff_t later(ptrdiff_t a, ptrdiff_t b)
{
    return a > b ? a : b;
}

//: distance\(
/* An index is checked once, and kept as 2^52 more than the distance that it leads, which is then its low bits. */
static inline ptrdiff_t distance(double offset)
{
    uint64_t bits;
    memcpy(&bits, &offset, sizeof bits);
    return (ptrdiff_t)(bits & 0xffffffff);
}

//: minimum\(
/* Unlike fmin, it is NaN if either operand is. */
static inline double minimum(double a, double b)
{
    return (a <= b) | (a != a) ? a : b;
}

//: maximum\(
/* Unlike fmax, it is NaN if either operand is. */
static inline double maximum(double a, double b)
{
    return (a >= b) | (a != a) ? a : b;
}

//: sign\(
static inline double sign(double a)
{
    return a > 0.0 ? 1.0 : a < 0.0 ? -1.0 : a + 0.0;
}

//: lgamma\(
/* POSIX's lgamma writes the global signgam, on which threads would race. Strict C99 hides the one that does not. */
#if defined(__unix__) || defined(__APPLE__)
double lgamma_r(double, int *);
#define lgamma(a) lgamma_r(a, &(int){0})
#endif

//: digamma\(
/* Ten steps of the recurrence and then Stirling's series, each as a difference from the same at the positive root.
   So the terms do not cancel, and the result keeps its digits there. */
static double digamma(double a)
{
    static const double pi = 3.141592653589793, root = 1.4616321449683622, root_rest = 9.549995429965697e-17;
    static const double series[] = {-3617.0 / 8160, 1.0 / 12, -691.0 / 32760, 1.0 / 132, -1.0 / 240, 1.0 / 252,
        -1.0 / 120, 1.0 / 12};
    if (a < 0.0) {
        return a == floor(a) ? NAN : digamma(1.0 - a) - pi / tan(pi * (a - round(a)));
    }
    if (a > 1e17) {
        return log(a);
    }
    const double gap = a - root - root_rest, u = 1.0 / (a + 10.0), v = 1.0 / (root + 10.0);
    /* Horner's rule gives the series in v^2, and its divided difference between that and u^2. */
    double value = 0.0, difference = 0.0;
    for (int k = 0; k < 8; k++) {
        value = value * v * v + series[k];
        difference = difference * u * u + value;
    }
    double sum = u * v * (0.5 + (u + v) * difference);
    for (int k = 9; k > 0; k--) {
        sum += 1.0 / ((a + k) * (root + k));
    }
    return gap * sum + log1p(gap * v) + gap / root / a;
}

//: fill\(
static void fill(double *target, ptrdiff_t count, double value)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        target[i] = value;
    }
}

//: repeat\(
/* Continues the first elements of an array to its end. */
static void repeat(double *array, ptrdiff_t period, ptrdiff_t count)
{
    for (ptrdiff_t i = period; i < count; i++) {
        array[i] = array[i - period];
    }
}

//: multiply\(
/* Sets a dense matrix to the product of two strided ones, or adds the product to it. */
static void multiply(ptrdiff_t rows, ptrdiff_t depth, ptrdiff_t columns,
    const double *left, ptrdiff_t left_down, ptrdiff_t left_across,
    const double *right, ptrdiff_t right_down, ptrdiff_t right_across, double *result, int adds)
{
    for (ptrdiff_t i = 0; i < rows; i++) {
        for (ptrdiff_t j = 0; j < columns; j++) {
            double sum = adds ? result[i * columns + j] : 0.0;
            for (ptrdiff_t k = 0; k < depth; k++) {
                sum += left[i * left_down + k * left_across] * right[k * right_down + j * right_across];
            }
            result[i * columns + j] = sum;
        }
    }
}

//: interleave\(
/* From planes to FFTW's pairs. With no imaginary plane the numbers are real. */
static void interleave(double *restrict pairs, const double *re, const double *im, ptrdiff_t count)
{
    SIMD
    for (ptrdiff_t i = 0; i < count; i++) {
        pairs[2 * i] = re[i];
        pairs[2 * i + 1] = im ? im[i] : 0.0;
    }
}

//: separate\(
/* From FFTW's pairs to planes. The imaginary one may be unwanted. */
static void separate(double *re, double *im, const double *restrict pairs, ptrdiff_t count, double scale)
{
    SIMD
    for (ptrdiff_t i = 0; i < count; i++) {
        re[i] = scale * pairs[2 * i];
        if (im) {
            im[i] = scale * pairs[2 * i + 1];
        }
    }
}

//: pad_lines\(
/* Copies the elements from `first` on into lines that have room for their own half spectrum. */
static void pad_lines(double *padded, const double *block, ptrdiff_t line, ptrdiff_t first, ptrdiff_t count)
{
    for (ptrdiff_t i = first, run; i < first + count; i += run) {
        run = earlier(line - i % line, first + count - i);
        memcpy(padded + i / line * (line / 2 + 1) * 2 + i % line, block + (i - first), sizeof(double) * (size_t)run);
    }
}

//: unpad_lines\(
/* Copies the elements from `first` on out of lines that have room for their own half spectrum. */
static void unpad_lines(double *block, const double *padded, ptrdiff_t line, ptrdiff_t first, ptrdiff_t count)
{
    for (ptrdiff_t i = first, run; i < first + count; i += run) {
        run = earlier(line - i % line, first + count - i);
        memcpy(block + (i - first), padded + i / line * (line / 2 + 1) * 2 + i % line, sizeof(double) * (size_t)run);
    }
}

//: take_spectrum\(
/* Of each item takes the first `kept` frequencies along the last axis, or the mirror image -k of each frequency k. */
static void take_spectrum(double *target, const double *source, ptrdiff_t items, int rank, const int *shape,
    ptrdiff_t kept, int mirrors)
{
    ptrdiff_t count = items * kept;
    for (int axis = 0; axis < rank - 1; axis++) {
        count *= shape[axis];
    }
    for (ptrdiff_t i = 0; i < count; i++) {
        ptrdiff_t rest = i, index = 0, stride = 1;
        for (int axis = rank - 1; axis >= 0; axis--) {
            const ptrdiff_t length = axis == rank - 1 ? kept : shape[axis], k = rest % length;
            index += stride * (mirrors && k > 0 ? shape[axis] - k : k);
            stride *= shape[axis];
            rest /= length;
        }
        target[i] = source[rest * stride + index];
    }
}

//: running_sum\(
/* The running sums down the rows of each of some matrices. */
static void running_sum(ptrdiff_t matrices, ptrdiff_t rows, ptrdiff_t columns, const double *restrict terms,
    double *restrict sums)
{
    for (ptrdiff_t matrix = 0; matrix < matrices; matrix++, terms += rows * columns, sums += rows * columns) {
        memcpy(sums, terms, sizeof(double) * (size_t)columns);
        for (ptrdiff_t row = columns; row < rows * columns; row += columns) {
            SIMD
            for (ptrdiff_t i = row; i < row + columns; i++) {
                sums[i] = sums[i - columns] + terms[i];
            }
        }
    }
}

//: multiply_small_stacks\(
static void multiply_small_stacks(ptrdiff_t matrices, ptrdiff_t rows, ptrdiff_t depth, ptrdiff_t columns,
    const double *left, const double *right, double *result)
{
    for (ptrdiff_t i = 0; i < matrices; i++) {
        multiply(rows, depth, columns, left + i * rows * depth, depth, 1, right + i * depth * columns, columns, 1,
            result + i * rows * columns, 0);
    }
}

//: multiply_stacks\(
static void multiply_stacks(ptrdiff_t matrices, int rows, int depth, int columns, const double *left,
    const double *right, double *result)
{
    for (ptrdiff_t i = 0; i < matrices; i++) {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, depth, 1.0, left + i * rows * depth,
            depth, right + i * depth * columns, columns, 0.0, result + i * rows * columns, columns);
    }
}

//: interpolate\(
/* The values and the slopes of straight lines between rising knots, which stay level beyond the ends. */
static void interpolate(ptrdiff_t points, ptrdiff_t knots, const double *x, const double *xs, const double *ys,
    double *values, double *slopes)
{
    const ptrdiff_t last = knots - 1;
    for (ptrdiff_t i = 0; i < points; i++) {
        if (last > 0 && x[i] >= xs[0] && x[i] <= xs[last]) {
            ptrdiff_t k = 0;
            for (ptrdiff_t lines = last; lines > 1; lines -= lines / 2) {
                k += xs[k + lines / 2] <= x[i] ? lines / 2 : 0;
            }
            slopes[i] = (ys[k + 1] - ys[k]) / (xs[k + 1] - xs[k]);
            values[i] = x[i] == xs[k] ? ys[k] : x[i] == xs[last] ? ys[last] : slopes[i] * (x[i] - xs[k]) + ys[k];
        } else {
            values[i] = isnan(x[i]) ? x[i] : ys[x[i] < xs[0] ? 0 : last];
            slopes[i] = isnan(values[i]) ? values[i] : 0.0;
        }
    }
}
