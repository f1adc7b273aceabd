/* Reading an ICGEM + matrix set: a list of .gfc files, the lines' multipliers, and the admittance matrix. */
#include "text.h"
#include "tides.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_DEGREE 1800 /* beyond this, the recursion of tides.c would underflow */

TideField tides_new_field(int degree)
{
    size_t size = (size_t)tides_index(degree, degree) + 1;
    TideField field = {.degree = degree, .filled = degree};
    field.c = calloc(size, sizeof(double));
    field.s = calloc(size, sizeof(double));
    if (!field.c || !field.s)
        text_fail(NULL, "out of memory");
    return field;
}

void tides_free_field(TideField *field)
{
    free(field->c);
    free(field->s);
}

void tides_free_model(TideModel *model)
{
    for (int wave = 0; wave < model->waves; wave++) {
        tides_free_field(&model->cos_fields[wave]);
        tides_free_field(&model->sin_fields[wave]);
    }
    free(model->cos_fields);
    free(model->sin_fields);
    free(model->multipliers);
    free(model->admittance);
}

static int starts_with(const char *word, const char *start) { return strncmp(word, start, strlen(start)) == 0; }

/* The first `length` characters of `path`, and then `name`. */
static char *joined(const char *path, size_t length, const char *name)
{
    char *result = text_resize(NULL, length + strlen(name) + 1, 1);
    memcpy(result, path, length);
    strcpy(result + length, name);
    return result;
}

/* An empty field of the declared size. Free text comes first and may use the keywords too, so the last use counts. */
static TideField read_header(Text *text)
{
    double gm = NAN, radius = NAN, degree = NAN;
    int normalised = 1;
    for (;;) {
        if (!text_next_line(text))
            text_fail(text, "end_of_head is missing");
        for (char *letter = text->rest; *letter; letter++)
            *letter = strchr(":=", *letter) ? ' ' : (char)tolower((unsigned char)*letter);
        const char *key = text_word(text);
        const char *word = text_word(text);
        double value = text_value(word);
        if (starts_with(key, "end_of_head"))
            break;
        if (starts_with(key, "begin_of_head")) {
            gm = radius = degree = NAN;
            normalised = 1;
        }
        if (!strcmp(key, "norm"))
            normalised = starts_with(word, "fully");
        if (!isnan(value) && (!strcmp(key, "earth_gravity_constant") || !strcmp(key, "gravity_constant")))
            gm = value;
        if (!isnan(value) && !strcmp(key, "radius"))
            radius = value;
        if (!isnan(value) && !strcmp(key, "max_degree"))
            degree = value;
    }
    if (!(gm > 0 && radius > 0 && degree >= 0 && degree <= MAX_DEGREE))
        text_fail(text, "the header needs earth_gravity_constant, radius, and a max_degree up to %d", MAX_DEGREE);
    if (!normalised)
        text_fail(text, "the header's norm must be fully_normalized");
    TideField field = tides_new_field((int)degree);
    field.gm = gm;
    field.radius = radius;
    return field;
}

/* One .gfc file. Its rows may come in any order, and those that are absent count as zero. */
static TideField read_field(const char *path)
{
    Text text = text_open(path);
    TideField field = read_header(&text);
    int declared = field.degree, size = tides_index(declared, declared) + 1, rows = 0;
    char *seen = memset(text_resize(NULL, size, 1), 0, size);
    field.degree = 0;
    field.filled = 0;
    while (text_next_line(&text)) {
        if (strcmp(text_word(&text), "gfc"))
            text_fail(&text, "a row 'gfc n m C S' is expected");
        int n = text_integer(&text, "degree", 0, declared);
        int m = text_integer(&text, "order", 0, n);
        double c = text_number(&text);
        double s = text_number(&text);
        int i = tides_index(n, m);
        if (seen[i]++)
            text_fail(&text, "degree %d and order %d are given twice", n, m);
        if (!text.next && fabs(s) > 1e-3)
            text_fail(&text, "the file is cut short within a number");
        field.c[i] = c;
        field.s[i] = m > 0 ? s : 0.0;
        if (n > field.degree)
            field.degree = n;
        if (n > field.filled && (c != 0.0 || s != 0.0))
            field.filled = n;
        rows += n >= 2;
    }
    if (!memchr(seen, 1, size))
        text_fail(&text, "there are no rows");
    if (rows < size - 3)
        fprintf(stderr, "%s: warning: rows up to max_degree %d are missing, and count as zero\n", path, declared);
    free(seen);
    free(text.characters);
    return field;
}

/* Keeps the potential of eq. 6.1 as it is, under the model's GM and radius. */
static void rescale(TideField *field, double gm, double radius)
{
    for (int n = 0; n <= field->degree; n++) {
        double scale = field->gm / gm * pow(field->radius / radius, n);
        for (int m = 0; m <= n; m++) {
            field->c[tides_index(n, m)] *= scale;
            field->s[tides_index(n, m)] *= scale;
        }
    }
    field->gm = gm;
    field->radius = radius;
}

/* The model takes the GM and radius of its first file, and the degree of its largest. */
static TideField read_member(TideModel *model, const char *file_list, const char *name)
{
    const char *slash = strrchr(file_list, '/');
    char *path = joined(file_list, slash ? (size_t)(slash - file_list) + 1 : 0, name);
    TideField field = read_field(path);
    free(path);
    if (model->gm == 0.0) {
        model->gm = field.gm;
        model->radius = field.radius;
    }
    if (field.degree > model->degree)
        model->degree = field.degree;
    rescale(&field, model->gm, model->radius);
    return field;
}

static void read_waves(TideModel *model, const char *file_list)
{
    Text text = text_open(file_list);
    while (text_next_line(&text)) {
        const char *cos_name = text_word(&text);
        const char *sin_name = text_word(&text);
        if (!*sin_name || *text_word(&text) || strstr(cos_name, "sin.gfc") || strstr(sin_name, "cos.gfc"))
            text_fail(&text, "the name of a cos file and then that of a sin file are expected");
        int wave = model->waves++;
        model->cos_fields = text_resize(model->cos_fields, model->waves, sizeof(TideField));
        model->sin_fields = text_resize(model->sin_fields, model->waves, sizeof(TideField));
        model->cos_fields[wave] = read_member(model, file_list, cos_name);
        model->sin_fields[wave] = read_member(model, file_list, sin_name);
    }
    if (model->degree < 2)
        text_fail(&text, "no file with a degree of 2 or more is listed");
    free(text.characters);
}

/* Six integers for each line. Unlike the digits of a Doodson number, they have no 5 added. */
static void read_multipliers(TideModel *model, const char *path)
{
    Text text = text_open(path);
    while (text_next_line(&text)) {
        int line = model->lines++;
        model->multipliers = text_resize(model->multipliers, model->lines, 6 * sizeof(int));
        for (int i = 0; i < 6; i++)
            model->multipliers[6 * line + i] = text_integer(&text, "multiplier", -99, 99);
        if (*text_word(&text))
            text_fail(&text, "only six multipliers are expected");
    }
    if (!model->lines)
        text_fail(&text, "there are no rows");
    free(text.characters);
}

static void read_admittance(TideModel *model, const char *path)
{
    Text text = text_open(path);
    model->admittance = text_resize(NULL, model->waves, model->lines * sizeof(double));
    for (int wave = 0; wave < model->waves; wave++) {
        if (!text_next_line(&text))
            text_fail(&text, "a row is expected for each of the %d waves", model->waves);
        for (int line = 0; line < model->lines; line++)
            model->admittance[wave * model->lines + line] = text_number(&text);
        if (*text_word(&text))
            text_fail(&text, "a column is expected for each of the %d lines", model->lines);
    }
    if (text_next_line(&text))
        text_fail(&text, "a row is expected for each of the %d waves", model->waves);
    free(text.characters);
}

/* `file_list` is the path of NAME_001fileList.txt or, in an older set, of fileList.txt. */
TideModel tides_read(const char *file_list)
{
    size_t length = strlen(file_list), ending = strlen("fileList.txt");
    if (length < ending || strcmp(file_list + length - ending, "fileList.txt"))
        text_fail(NULL, "%s: the name of a file list ends in fileList.txt", file_list);
    size_t stem = length - ending;
    int numbered = stem >= 3 && starts_with(file_list + stem - 3, "001");
    if (numbered)
        stem -= 3;
    char *doodson = joined(file_list, stem, numbered ? "002doodson.txt" : "doodson.txt");
    char *admittance = joined(file_list, stem, numbered ? "003admittance.txt" : "admittance.txt");

    TideModel model = {0};
    read_waves(&model, file_list);
    read_multipliers(&model, doodson);
    read_admittance(&model, admittance);
    free(doodson);
    free(admittance);
    return model;
}
