/* The models of Workload.cs as an expert would write them, on FFTW's measured plans and OpenBLAS.
   Between begin() and finish(), one model is evaluated: it takes the point, writes the gradient and returns the
   objective. Its first call makes the plans and does the work that depends only on the data. */
#include <cblas.h>
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 4 };

static struct {
    int rank, size[MOST], ready;
    long count; /* the product of the sizes */
    const double *data;
    double constant;
    void *memory[MOST];
    fftw_plan there, back;
} job;

void begin(int rank, const int *size, const double *data) {
    memset(&job, 0, sizeof job);
    job.rank = rank;
    job.data = data;
    job.count = 1;
    for (int axis = 0; axis < rank; axis++) job.count *= job.size[axis] = size[axis];
}

void finish(void) {
    for (int slot = 0; slot < MOST; slot++) fftw_free(job.memory[slot]);
    if (job.there) fftw_destroy_plan(job.there);
    if (job.back) fftw_destroy_plan(job.back);
}

static void *room(int slot, long doubles) {
    if (!job.memory[slot]) job.memory[slot] = fftw_malloc(doubles * sizeof(double));
    return job.memory[slot];
}

static int first_call(void) { return job.ready ? 0 : (job.ready = 1); }

static inline double inner(double complex a, double complex b) { return creal(a) * creal(b) + cimag(a) * cimag(b); }

double fft(double *x, double *y) {
    if (first_call()) {
        job.there = fftw_plan_dft(job.rank, job.size, room(0, 2 * job.count), room(1, 2 * job.count), -1, FFTW_MEASURE);
    }
    fftw_execute_dft(job.there, (fftw_complex *)x, (fftw_complex *)y);
    return 0;
}

static void multiply(int flip_left, int flip_right, int rows, int depth, int columns, const double *left,
                     const double *right, double keep, double *result) {
    cblas_dgemm(CblasRowMajor, flip_left ? CblasTrans : CblasNoTrans, flip_right ? CblasTrans : CblasNoTrans, rows,
                columns, depth, 1, left, flip_left ? rows : depth, right, flip_right ? depth : columns, keep, result,
                columns);
}

void dgesv_(const int *n, const int *sides, double *a, const int *, int *swaps, double *b, const int *, int *info);

/* LAPACK overwrites its operands, so it gets copies. It reads them by columns, which is no more work. */
double solve(double *x, double *y) {
    int n = job.size[0], sides = job.size[1], info;
    double *factors = memcpy(room(0, n * n), x, sizeof(double) * n * n);
    dgesv_(&n, &sides, factors, &n, room(1, n), memcpy(y, job.data, sizeof(double) * n * sides), &n, &info);
    return info;
}

double product(double *x, double *y) {
    multiply(0, 0, job.size[0], job.size[1], job.size[2], x, job.data, 0, y);
    return 0;
}

/* Adds the gradient of 3000 times the squared differences of cyclic neighbours, and returns that sum. */
static double roughness(const double *x, double *restrict g, long rows, long columns) {
    double *restrict line = room(3, columns + 2), total = 0;
    for (long r = 0; r < rows; r++, g += columns) {
        const double *before = x + (r ? r - 1 : rows - 1) * columns, *after = x + (r + 1 < rows ? r + 1 : 0) * columns;
        memcpy(line + 1, x + r * columns, columns * sizeof *x);
        line[0] = line[columns];
        line[columns + 1] = line[1];
        for (long c = 0; c < columns; c++) {
            double curvature = 4 * line[c + 1] - line[c] - line[c + 2] - before[c] - after[c];
            total += curvature * line[c + 1];
            g[c] += 6000 * curvature;
        }
    }
    return 3000 * total;
}

/* On half the spectrum X of a real image, the misfit is a quadratic whose gradient is gain * X - pull. */
double mri(double *x, double *g) {
    long rows = job.size[0], columns = job.size[1], kept = columns / 2 + 1;
    double complex *restrict spectrum = room(0, 2 * rows * kept), *restrict pull = room(1, 2 * rows * kept);
    double *restrict gain = room(2, rows * kept), total = 0;
    if (first_call()) {
        job.there = fftw_plan_dft_r2c_2d(rows, columns, g, spectrum, FFTW_MEASURE);
        job.back = fftw_plan_dft_c2r_2d(rows, columns, spectrum, g, FFTW_MEASURE);
        memset(gain, 0, rows * kept * sizeof *gain);
        memset(pull, 0, rows * kept * sizeof *pull);
        for (long k = 0; k < job.count; k++) {
            double weight = job.data[k] * job.data[k];
            double complex measured = CMPLX(job.data[job.count + k], job.data[2 * job.count + k]);
            job.constant += weight * inner(measured, measured);
            for (long side = 0, r = k / columns, c = k % columns; side < 2; side++) {
                if (c < kept) {
                    gain[r * kept + c] += weight;
                    pull[r * kept + c] += weight * (side ? conj(measured) : measured);
                }
                r = (rows - r) % rows;
                c = (columns - c) % columns;
            }
        }
    }
    fftw_execute_dft_r2c(job.there, x, spectrum);
    for (long k = 0; k < rows * kept; k += kept) { /* columns that are their own mirrors count half */
        for (long c = k; c < k + kept - columns % 2; c += kept - 1) {
            total -= inner(spectrum[c], gain[c] * spectrum[c] - 2 * pull[c]) / 2;
        }
    }
    for (long k = 0; k < rows * kept; k++) {
        double complex slope = gain[k] * spectrum[k] - pull[k];
        total += inner(spectrum[k], slope - pull[k]);
        spectrum[k] = slope;
    }
    fftw_execute_dft_c2r(job.back, spectrum, g);
    return total + job.constant + roughness(x, g, rows, columns);
}

double sense(const double *restrict x, double *restrict g) {
    long all = job.count, n = all / job.size[0];
    double complex *restrict image = room(0, 2 * n);
    const double *mask = job.data + 2 * all;
    double total = 0;
    if (first_call()) {
        job.there = fftw_plan_dft(2, job.size + 1, image, image, FFTW_FORWARD, FFTW_MEASURE);
        job.back = fftw_plan_dft(2, job.size + 1, image, image, FFTW_BACKWARD, FFTW_MEASURE);
    }
    for (long k = 0; k < 2 * n; k++) total += (g[k] = 20 * x[k]) * x[k] / 2;
    for (long start = 0; start < all; start += n) {
        const double *coil = job.data + start, *measured = mask + n + start;
        for (long k = 0; k < n; k++) image[k] = CMPLX(coil[k], coil[all + k]) * CMPLX(x[k], x[n + k]);
        fftw_execute(job.there);
        for (long k = 0; k < n; k++) {
            double complex miss = image[k] - CMPLX(measured[k], measured[all + k]);
            total += mask[k] * mask[k] * inner(miss, miss);
            image[k] = 2 * mask[k] * mask[k] * miss;
        }
        fftw_execute(job.back);
#pragma GCC ivdep
        for (long k = 0; k < n; k++) {
            g[k] += coil[k] * creal(image[k]) + coil[all + k] * cimag(image[k]);
            g[n + k] += coil[k] * cimag(image[k]) - coil[all + k] * creal(image[k]);
        }
    }
    return total;
}

/* Adds the gradient of 1000 times the squared outflow, and returns that sum. */
static double conservation(const double *restrict speeds, double *restrict g) {
    long n = job.count;
    double *restrict outflow = room(2, n), total = 0;
    memset(outflow, 0, n * sizeof *outflow);
    for (int pass = 0; pass < 2; pass++) {
        for (long axis = 0, span = n; axis < 3; span /= job.size[axis++]) {
            long step = span / job.size[axis];
            for (long start = 0; start < n; start += span) {
                const double *speed = speeds + axis * n + start;
                double *flow = outflow + start, *slope = g + axis * n + start;
                if (pass == 0) {
                    for (long k = 0; k < span - step; k++) flow[k] += speed[k + step] - speed[k];
                    for (long k = span - step; k < span; k++) flow[k] -= speed[k];
                } else {
                    for (long k = 0; k < step; k++) slope[k] -= 2000 * flow[k];
                    for (long k = step; k < span; k++) slope[k] += 2000 * (flow[k - step] - flow[k]);
                }
            }
        }
    }
    for (long k = 0; k < n; k++) total += outflow[k] * outflow[k];
    return 1000 * total;
}

/* Parseval's theorem moves the misfits from the spectra to the images. */
double velocity(const double *restrict x, double *restrict g) {
    enum { RUN = 256 };
    long n = job.count;
    double *restrict images = room(0, 8 * n), total = 0, cosines[RUN], sines[RUN];
    if (first_call()) {
        double complex *scan = room(1, 2 * n);
        job.back = fftw_plan_dft(3, job.size, scan, scan, FFTW_BACKWARD, FFTW_ESTIMATE);
        for (long start = 0; start < 4 * n; start += n) {
            for (long k = 0; k < n; k++) scan[k] = CMPLX(job.data[start + k], job.data[4 * n + start + k]) / n;
            fftw_execute(job.back);
            for (long k = 0; k < n; k++) {
                images[2 * start + k] = creal(scan[k]);
                images[2 * start + n + k] = cimag(scan[k]);
            }
        }
    }
    for (long start = 0; start < n; start += RUN) {
        long end = start + RUN < n ? start + RUN : n;
        for (long plane = 0; plane <= n; plane += n) {
            for (long k = plane + start; k < plane + end; k++) {
                total += (x[k] - images[k]) * (x[k] - images[k]);
                g[k] = 2 * n * (x[k] - images[k]);
            }
        }
        for (long scan = 1; scan < 4; scan++) {
            const double *speed = x + (scan + 1) * n, *image = images + 2 * scan * n;
            for (long k = start; k < end; k++) cosines[k - start] = cos(0.7 * speed[k]); /* apart, they vectorise */
            for (long k = start; k < end; k++) sines[k - start] = sin(0.7 * speed[k]);
#pragma GCC ivdep
            for (long k = start; k < end; k++) {
                double c = cosines[k - start], s = sines[k - start];
                double re = c * image[k] + s * image[n + k], im = c * image[n + k] - s * image[k]; /* turned back */
                total += (x[k] - re) * (x[k] - re) + (x[n + k] - im) * (x[n + k] - im);
                g[k] += 2 * n * (x[k] - re);
                g[n + k] += 2 * n * (x[n + k] - im);
                g[(scan + 1) * n + k] = 1.4 * n * (x[n + k] * re - x[k] * im);
            }
        }
    }
    return n * total + conservation(x + 2 * n, g + 2 * n);
}

/* The slopes of one row's edge terms along its steps to the left and upwards. Returns the terms' sum. */
static double edges(const double *x, long r, double *restrict left, double *restrict up) {
    long rows = job.size[0], columns = job.size[1];
    const double *here = x + r % rows * columns, *above = x + (r + rows - 1) % rows * columns;
    double total = 0;
    left[0] = here[columns - 1] - here[0];
    for (long c = 1; c < columns; c++) left[c] = here[c - 1] - here[c];
    for (long c = 0; c < columns; c++) {
        double rise = above[c] - here[c], length = sqrt(left[c] * left[c] + rise * rise + 0.01), weight = 0.3 / length;
        total += length;
        left[c] *= weight;
        up[c] = rise * weight;
    }
    left[columns] = left[0];
    return 0.3 * total;
}

double denoise(const double *x, double *restrict g) {
    long columns = job.size[1];
    double total = 0;
    edges(x, 0, room(0, columns + 1), room(2, columns));
    for (long r = 0; r < job.size[0]; r++) {
        const double *left = job.memory[r % 2], *up = job.memory[2 + r % 2];
        double *up_below = room(3 - r % 2, columns);
        total += edges(x, r + 1, room(1 - r % 2, columns + 1), up_below);
        for (long c = 0, k = r * columns; c < columns; c++, k++) {
            double miss = x[k] - job.data[k];
            total += miss * miss;
            g[k] = 2 * miss + left[c + 1] - left[c] + up_below[c] - up[c];
        }
    }
    return total;
}

double rosenbrock(const double *restrict x, double *restrict g) {
    long last = job.count - 1;
    double opening = x[1] - x[0] * x[0], total = 100 * opening * opening + (x[0] - 1) * (x[0] - 1);
    g[0] = 2 * (x[0] - 1) - 400 * x[0] * opening;
    for (long k = 1; k < last; k++) {
        double behind = x[k] - x[k - 1] * x[k - 1], ahead = x[k + 1] - x[k] * x[k];
        total += 100 * ahead * ahead + (x[k] - 1) * (x[k] - 1);
        g[k] = 200 * behind + 2 * (x[k] - 1) - 400 * x[k] * ahead;
    }
    g[last] = 200 * (x[last] - x[last - 1] * x[last - 1]);
    return total;
}

/* Returns the cross entropy of some scores, and replaces each with the loss's slope in it. */
static double loss(double *restrict scores, const double *labels, long count) {
    double total = 0;
    for (long k = 0; k < count; k++) {
        double score = scores[k], sum = 1 + exp(-fabs(score));
        total += log(sum) + (score > 0 ? 1 - labels[k] : -labels[k]) * score;
        scores[k] = (score > 0 ? 1 / sum : 1 - 1 / sum) - labels[k];
    }
    return total;
}

static double ridge(const double *x, double *g, int count) {
    cblas_dcopy(count, x, 1, g, 1);
    return cblas_ddot(count, x, 1, x, 1) / 2;
}

/* Both of these take the samples in batches, so that the gradient's product finds them in cache. */
enum { BATCH = 160 };

double logistic(const double *x, double *g) {
    int samples = job.size[0], inputs = job.size[1];
    double total = ridge(x, g, inputs), scores[BATCH];
    for (long start = 0; start < samples; start += BATCH) {
        int rows = samples - start < BATCH ? samples - start : BATCH;
        const double *features = job.data + start * inputs;
        cblas_dgemv(CblasColMajor, CblasTrans, inputs, rows, 1, features, inputs, x, 1, 0, scores, 1);
        total += loss(scores, job.data + job.count + start, rows);
        cblas_dgemv(CblasColMajor, CblasNoTrans, inputs, rows, 1, features, inputs, scores, 1, 1, g, 1);
    }
    return total;
}

double network(const double *x, double *g) {
    int samples = job.size[0], inputs = job.size[1], units = job.size[2], outputs = job.size[3];
    const double *second = x + inputs * units, *labels = job.data + (long)samples * inputs;
    double *restrict hidden = room(0, BATCH * units), *restrict back = room(1, BATCH * units);
    double *scores = room(2, BATCH * outputs), total = ridge(x, g, (inputs + outputs) * units);
    for (long start = 0; start < samples; start += BATCH) {
        int rows = samples - start < BATCH ? samples - start : BATCH;
        const double *features = job.data + start * inputs;
        multiply(0, 0, rows, inputs, units, features, x, 0, hidden);
        for (int k = 0; k < rows * units; k++) hidden[k] = 1 / (1 + exp(-hidden[k]));
        multiply(0, 0, rows, units, outputs, hidden, second, 0, scores);
        total += loss(scores, labels + start * outputs, rows * outputs);
        multiply(1, 0, units, rows, outputs, hidden, scores, 1, g + inputs * units);
        multiply(0, 1, rows, outputs, units, scores, second, 0, back);
        for (int k = 0; k < rows * units; k++) back[k] *= hidden[k] - hidden[k] * hidden[k];
        multiply(1, 0, inputs, rows, units, features, back, 1, g);
    }
    return total;
}

/* A function of the C library on each element, whose second operands follow the first. A volatile pointer keeps the
   calls scalar. Without it the compiler takes an instruction or the library's vector version, if there is one. */
#define POINTWISE(name, ...) \
    double scalar_##name(const double *restrict x, double *restrict g) { \
        __typeof__(name) *volatile function = name; \
        for (long k = 0, count = job.count; k < count; k++) g[k] = function(__VA_ARGS__); \
        return 0; \
    } \
    double vectorised_##name(const double *restrict x, double *restrict g) { \
        for (long k = 0, count = job.count; k < count; k++) g[k] = name(__VA_ARGS__); \
        return 0; \
    }

POINTWISE(erf, x[k])
POINTWISE(erfc, x[k])
POINTWISE(lgamma, x[k])
POINTWISE(cbrt, x[k])
POINTWISE(log10, x[k])
POINTWISE(log2, x[k])
POINTWISE(floor, x[k])
POINTWISE(atan2, x[k], x[count + k])
POINTWISE(hypot, x[k], x[count + k])
