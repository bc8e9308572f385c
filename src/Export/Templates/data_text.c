/* Arrays as text: one line for each row along the last axis, or for a vector one number a line or all on one.
   Spaces, tabs or commas part the numbers, # begins a comment, and a complex number is like 1.5-2j. A comment
   "# shape=2x3x4" states the shape. The program never sets a locale, so the decimal mark is always a point. */
#include "solve.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *path;
    const problem_array *array;
    double *values;
    long line;
    ptrdiff_t count, rows, columns;
} reader;

/* The whole file, with a NUL after it. */
static char *read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    char *text = NULL;
    size_t length = 0, room = 0;
    if (!file) {
        fail("%s cannot be read: %s", path, strerror(errno));
    }
    while (length == room) {
        room = 2 * room + 4096;
        if (!(text = realloc(text, room + 1))) {
            fail("there is not enough memory for %s", path);
        }
        length += fread(text + length, 1, room - length, file);
    }
    if (ferror(file)) {
        fail("%s cannot be read: %s", path, strerror(errno));
    }
    fclose(file);
    text[length] = '\0';
    if (strlen(text) != length) {
        fail("%s is not text in ASCII or UTF-8", path);
    }
    return text;
}

static void read_comment(const reader *r, char *text)
{
    ptrdiff_t shape[32];
    int rank = 0;
    text += strspn(text, "# \t");
    if (strncmp(text, "shape=", 6) == 0) {
        for (text += 5; rank < 32 && (rank == 0 || *text == 'x'); rank++) {
            shape[rank] = strtol(text + 1, &text, 10);
        }
        check_shape(r->path, r->array, rank, shape);
    }
}

/* Reads a number, which NumPy puts in brackets if it is complex, and gives the place after it. */
static char *read_number(reader *r, char *text)
{
    char *start = text + (*text == '('), *end;
    double re = strtod(start, &end), im = 0.0;
    int is_number = end > start;
    if (is_number && (*end == 'j' || *end == 'i')) {
        im = re;
        re = 0.0;
        end++;
    } else if (is_number && (*end == '+' || *end == '-')) {
        im = strtod(end, &end);
        is_number = (*end == 'j' || *end == 'i') && *end++;
    }
    is_number = is_number && (*text != '(' || *end++ == ')') && (!*end || *end == ',' || isspace((unsigned char)*end));
    if (!is_number || isnan(re) || isnan(im)) {
        const size_t length = strcspn(text, " \t,");
        fail("%s:%ld: '%.*s' is not a number", r->path, r->line, (int)(length < 40 ? length : 40), text);
    }
    if (im != 0.0 && !r->array->is_complex) {
        fail("%s:%ld: the data is complex, but '%s' is real", r->path, r->line, r->array->name);
    }
    if (r->count < r->array->count) {
        r->values[r->count] = re;
        if (r->array->is_complex) {
            r->values[r->array->count + r->count] = im;
        }
    }
    r->count++;
    return end;
}

static void read_line(reader *r, char *text)
{
    const ptrdiff_t before = r->count;
    char *comment = strchr(text, '#');
    if (comment) {
        read_comment(r, comment);
        *comment = '\0';
    }
    for (text += strspn(text, " \t"); *text; text += strspn(text, " \t")) {
        text = read_number(r, text);
        text += strspn(text, " \t");
        text += *text == ',';
    }
    if (r->count > before) {
        if (r->rows++ > 0 && r->count - before != r->columns) {
            fail("%s:%ld: this row has %td numbers, but those above have %td", r->path, r->line, r->count - before,
                r->columns);
        }
        r->columns = r->count - before;
    }
}

static ptrdiff_t row_length(const problem_array *array)
{
    return array->rank < 2 ? 1 : array->shape[array->rank - 1];
}

void text_read(const char *path, const problem_array *array, double *values)
{
    reader r = {path, array, values, 0, 0, 0, 0};
    char *text = read_file(path);
    for (char *line = text + (strncmp(text, "\357\273\277", 3) == 0 ? 3 : 0), *next; *line; line = next) {
        char *end = line + strcspn(line, "\r\n");
        next = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != '\0');
        *end = '\0';
        r.line++;
        read_line(&r, line);
    }
    free(text);
    if (r.count != array->count || r.columns != row_length(array)) {
        check_shape(path, array, 2, (const ptrdiff_t[]){r.rows, r.columns});
    }
}

void text_write(const char *path, const problem_array *array, const double *values)
{
    FILE *file = fopen(path, "w");
    if (!file) {
        fail("%s cannot be written: %s", path, strerror(errno));
    }
    for (int axis = 0; array->rank > 2 && axis < array->rank; axis++) {
        fprintf(file, "%s%td%s", axis ? "x" : "# shape=", array->shape[axis], axis + 1 < array->rank ? "" : "\n");
    }
    for (ptrdiff_t i = 0; i < array->count; i++) {
        fprintf(file, "%.17g", values[i]);
        if (array->is_complex) {
            fprintf(file, "%+.17gj", values[array->count + i]);
        }
        fputc((i + 1) % row_length(array) ? '\t' : '\n', file);
    }
    if (ferror(file) || fclose(file) != 0) {
        fail("%s cannot be written: %s", path, strerror(errno));
    }
}
