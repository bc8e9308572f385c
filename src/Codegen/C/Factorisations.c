/* The pieces that factor a matrix and solve with it. They make the runtime's choices of scales and pivots, and its
   test for a singular matrix. LU factors are one array: log |det|, the scales of the rows, the row with which each
   was swapped, and then L below U. */

//: subtract_rows\(
/* Takes from a row the weighted sum of some others, which lie `pitch` apart. The weights lie `step` apart. */
static void subtract_rows(double *restrict target, ptrdiff_t length, ptrdiff_t count, const double *rows,
    ptrdiff_t pitch, const double *weights, ptrdiff_t step)
{
    ptrdiff_t k = 0;
    if (length == 1) {
        double sum = 0;
        SIMD_SUM(sum)
        for (ptrdiff_t i = 0; i < count; i++) {
            sum += weights[i * step] * rows[i * pitch];
        }
        *target -= sum;
        return;
    }
    for (; k + 4 <= count; k += 4) {
        const double *row = rows + k * pitch, *w = weights + k * step;
        const double a = w[0], b = w[step], c = w[2 * step], d = w[3 * step];
        SIMD
        for (ptrdiff_t j = 0; j < length; j++) {
            target[j] -= (a * row[j] + b * row[pitch + j]) + (c * row[2 * pitch + j] + d * row[3 * pitch + j]);
        }
    }
    for (; k < count; k++) {
        const double weight = weights[k * step];
        SIMD
        for (ptrdiff_t j = 0; j < length; j++) {
            target[j] -= weight * rows[k * pitch + j];
        }
    }
}

//: swap_rows\(
static void swap_rows(double *matrix, ptrdiff_t length, ptrdiff_t a, ptrdiff_t b)
{
    for (ptrdiff_t j = 0; j < length; j++) {
        const double kept = matrix[a * length + j];
        matrix[a * length + j] = matrix[b * length + j];
        matrix[b * length + j] = kept;
    }
}

//: substitute\(
enum { UPPER = 0, LOWER = 1, UNIT_DIAGONAL = 2 };

/* Solves in place with a triangle of an n by n matrix, or with the transpose of that triangle. */
static void substitute(ptrdiff_t n, const double *matrix, int triangle, int transposed, double *x, ptrdiff_t columns)
{
    const ptrdiff_t down = transposed ? 1 : n, across = transposed ? n : 1;
    const int forward = (triangle & LOWER) != transposed;
    for (ptrdiff_t done = 0; done < n; done++) {
        const ptrdiff_t i = forward ? done : n - 1 - done, first = forward || done == 0 ? 0 : i + 1;
        subtract_rows(x + i * columns, columns, done, x + first * columns, columns,
            matrix + i * down + first * across, across);
        for (ptrdiff_t j = 0; j < columns && !(triangle & UNIT_DIAGONAL); j++) {
            x[i * columns + j] /= matrix[i * n + i];
        }
    }
}

//: is_within_rounding\(
/* A pivot that is less than this share of its column calls for the test below. */
#define SUSPICIOUS 0x1p-20

/* Whether errors in the last place of each term of L U could make it singular. Inverse iteration gives the vectors y
   and x that it shrinks most, and y' L U x is held against |y|' |L| |U| |x|. A symmetric one has U' for L. */
static int is_within_rounding(ptrdiff_t n, const double *factors, int symmetric, double *scratch)
{
    const int lower = symmetric ? UPPER : LOWER | UNIT_DIAGONAL;
    double *y = scratch, *x = scratch + n, product = 0, terms = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        y[i] = (1 + fmod((double)((i + 1) * (i + 1)) * 0.6180339887498949, 1)) * factors[i * n + i];
    }
    substitute(n, factors, UPPER, 1, y, 1);
    substitute(n, factors, lower, !symmetric, y, 1);
    for (ptrdiff_t i = 0; i < n; i++) {
        x[i] = copysign(symmetric ? factors[i * n + i] : 1, y[i]);
        product += y[i] * x[i];
    }
    substitute(n, factors, lower, symmetric, x, 1);
    substitute(n, factors, UPPER, 0, x, 1);
    for (ptrdiff_t k = 0; k < n; k++) {
        double left = symmetric ? 0 : fabs(y[k]), right = 0;
        for (ptrdiff_t i = k; i < n; i++) {
            left += fabs(y[i] * (symmetric ? factors[k * n + i] : i > k ? factors[i * n + k] : 0));
            right += fabs(factors[k * n + i] * x[i]);
        }
        terms += left * right;
    }
    return !(0x1p-52 * terms < product);
}

//: scale_rows\(
static double exponent_of(double size)
{
    return fmin(fmax(logb(size), -1023), 1024);
}

static double power_of_two(double exponent)
{
    return ldexp(1, (int)fmin(fmax(exponent, -1022), 1023));
}

/* The greatest magnitude among elements that lie `step` apart, times their weights if there are any. */
static double largest_of(ptrdiff_t n, const double *line, ptrdiff_t step, const double *weights)
{
    double largest = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        const double size = fabs(line[i * step]) * (weights ? weights[i] : 1);
        largest = size > largest ? size : largest;
    }
    return largest;
}

/* Brings the rows to one size by powers of two, so that their units do not choose the pivots. Where the columns give
   the tighter bound on the determinant, their units are left out of a row's size. */
static void scale_rows(ptrdiff_t n, const double *a, double *scales, double *scaled, double *weights)
{
    double by_rows = 0, by_columns = 0, least = INFINITY, most = -INFINITY;
    for (ptrdiff_t i = 0; i < n; i++) {
        const double of_column = exponent_of(largest_of(n, a + i, n, NULL));
        by_rows += scales[i] = exponent_of(largest_of(n, a + i * n, 1, NULL));
        by_columns += of_column;
        weights[i] = power_of_two(-of_column);
    }
    for (ptrdiff_t i = 0; i < n; i++) {
        if (by_columns < by_rows) {
            scales[i] = exponent_of(largest_of(n, a + i * n, 1, weights)) + trunc(by_columns / (double)n);
        }
        least = fmin(least, scales[i]);
        most = fmax(most, scales[i]);
    }
    for (ptrdiff_t i = 0; i < n; i++) {
        scales[i] = power_of_two(trunc((least + most) / 4) - scales[i]);
        for (ptrdiff_t j = 0; j < n; j++) {
            scaled[i * n + j] = scales[i] * a[i * n + j];
        }
    }
}

//: eliminate\(
/* Gaussian elimination with partial pivoting, a panel of columns at a time. */
static void eliminate(ptrdiff_t n, double *lu, double *swaps)
{
    for (ptrdiff_t first = 0, end; first < n; first = end) {
        end = earlier(n, first + 16);
        for (ptrdiff_t k = first; k < end; k++) {
            ptrdiff_t pivot = k;
            for (ptrdiff_t i = k + 1; i < n; i++) {
                pivot = fabs(lu[i * n + k]) > fabs(lu[pivot * n + k]) ? i : pivot;
            }
            swaps[k] = (double)pivot;
            swap_rows(lu, n, k, pivot);
            for (ptrdiff_t i = k + 1; i < n; i++) {
                const double multiplier = lu[i * n + k] /= lu[k * n + k];
                for (ptrdiff_t j = k + 1; j < end; j++) {
                    lu[i * n + j] -= multiplier * lu[k * n + j];
                }
            }
        }
        for (ptrdiff_t i = first + 1; i < n && end < n; i++) {
            subtract_rows(lu + i * n + end, n - end, earlier(i, end) - first, lu + first * n + end, n,
                lu + i * n + first, 1);
        }
    }
}

//: lu_factor\(
/* If the matrix is singular, the logarithm and the scales are NaN, and with them every solution. */
static void lu_factor(ptrdiff_t n, const double *a, double *factors, double *scratch)
{
    double *scales = factors + 1, *swaps = scales + n, *lu = swaps + n, logarithm = 0, twos = 0;
    int suspicious = 0;
    scale_rows(n, a, scales, lu, scratch);
    for (ptrdiff_t j = 0; j < n; j++) {
        scratch[j] = largest_of(n, lu + j, n, NULL);
    }
    eliminate(n, lu, swaps);
    for (ptrdiff_t i = 0; i < n; i++) {
        const double pivot = fabs(lu[i * n + i]), exponent = exponent_of(pivot);
        suspicious |= pivot < SUSPICIOUS * scratch[i];
        logarithm += log(ldexp(pivot, -(int)exponent));
        twos += exponent - logb(scales[i]);
    }
    factors[0] = logarithm + twos * 0.6931471805599453;
    if (!isfinite(logarithm) || (suspicious && is_within_rounding(n, lu, 0, scratch))) {
        for (ptrdiff_t i = 0; i <= n; i++) {
            factors[i] = NAN;
        }
    }
}

//: lu_solve\(
static void lu_solve(ptrdiff_t n, ptrdiff_t columns, int transposed, const double *factors, const double *b, double *x)
{
    const double *scales = factors + 1, *swaps = scales + n, *lu = swaps + n;
    memcpy(x, b, sizeof(double) * (size_t)(n * columns));
    if (transposed) {
        substitute(n, lu, UPPER, 1, x, columns);
        substitute(n, lu, LOWER | UNIT_DIAGONAL, 1, x, columns);
        for (ptrdiff_t i = n - 1; i >= 0; i--) {
            swap_rows(x, columns, i, (ptrdiff_t)swaps[i]);
        }
    }
    for (ptrdiff_t i = 0; i < n; i++) {
        for (ptrdiff_t j = 0; j < columns; j++) {
            x[i * columns + j] *= scales[i];
        }
    }
    if (!transposed) {
        for (ptrdiff_t i = 0; i < n; i++) {
            swap_rows(x, columns, i, (ptrdiff_t)swaps[i]);
        }
        substitute(n, lu, LOWER | UNIT_DIAGONAL, 0, x, columns);
        substitute(n, lu, UPPER, 0, x, columns);
    }
}

//: triangular_solve\(
static void triangular_solve(ptrdiff_t n, ptrdiff_t columns, int transposed, const double *lower, const double *b,
    double *x)
{
    memcpy(x, b, sizeof(double) * (size_t)(n * columns));
    substitute(n, lower, LOWER, transposed, x, columns);
}

//: cholesky_factor\(
/* The lower factor of the symmetric part, or NaN throughout. Its transpose is made first, row by row. */
static void cholesky_factor(ptrdiff_t n, const double *a, double *factor, double *scratch)
{
    int definite = 1, suspicious = 0;
    for (ptrdiff_t i = 0; i < n && definite; i++) {
        double *row = factor + i * n;
        for (ptrdiff_t j = i; j < n; j++) {
            row[j] = a[i * n + j] / 2 + a[j * n + i] / 2;
        }
        subtract_rows(row + i, n - i, i, factor + i, n, factor + i, n);
        definite = row[i] > 0 && isfinite(row[i]);
        suspicious |= row[i] < SUSPICIOUS * a[i * n + i];
        row[i] = sqrt(row[i]);
        for (ptrdiff_t j = i + 1; j < n; j++) {
            row[j] /= row[i];
        }
    }
    definite = definite && !(suspicious && is_within_rounding(n, factor, 1, scratch));
    for (ptrdiff_t i = 0; i < n; i++) {
        for (ptrdiff_t j = i; j < n; j++) {
            const double value = definite ? factor[i * n + j] : NAN;
            factor[i * n + j] = definite ? 0 : NAN;
            factor[j * n + i] = value;
        }
    }
}
