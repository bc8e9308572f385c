/* Gradient descent, projected onto the bounds. A step has Barzilai and Borwein's length, and is halved until it ends
   well below the highest of the last few values. */
#include "descent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REMEMBERED = 10, MOST_HALVINGS = 100 };

typedef struct {
    double *x, *gradient, value;
} point;

/* Finds the next point, or gives 0 if no length of step is good enough. */
static int search(descent *d, const point *from, double length, double ceiling, point *to)
{
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2.0) {
        double promised = 0.0;
        for (ptrdiff_t i = 0; i < PROBLEM_SIZE; i++) {
            to->x[i] = fmin(fmax(from->x[i] - length * from->gradient[i], d->run->lower[i]), d->run->upper[i]);
            promised += from->gradient[i] * (to->x[i] - from->x[i]);
        }
        if (promised == 0.0) {
            break;
        }
        to->value = descent_evaluate(d, to->x, to->gradient);
        if (to->value < ceiling + 1e-4 * promised) {
            return 1;
        }
    }
    return 0;
}

void descend(descent *d)
{
    double *memory = allocate(PROBLEM_SIZE, 4 * sizeof(double)), recent[REMEMBERED], length = 1.0;
    const ptrdiff_t n = PROBLEM_SIZE;
    point here = {memory, memory + n, 0.0}, next = {memory + 2 * n, memory + 3 * n, 0.0};
    memcpy(here.x, d->run->x, sizeof(double) * PROBLEM_SIZE);
    here.value = descent_evaluate(d, here.x, here.gradient);
    for (long k = 0;; k++) {
        double ceiling = recent[k % REMEMBERED] = here.value, moved = 0.0, bent = 0.0;
        for (long j = 0; j < k && j < REMEMBERED; j++) {
            ceiling = fmax(ceiling, recent[j]);
        }
        if (!search(d, &here, length, ceiling, &next) || descent_step(d)) {
            break;
        }
        for (ptrdiff_t i = 0; i < n; i++) {
            moved += (next.x[i] - here.x[i]) * (next.x[i] - here.x[i]);
            bent += (next.x[i] - here.x[i]) * (next.gradient[i] - here.gradient[i]);
        }
        length = fmin(bent > 0.0 ? moved / bent : 2.0 * length, 1e100);
        const point left = here;
        here = next;
        next = left;
    }
    free(memory);
}
