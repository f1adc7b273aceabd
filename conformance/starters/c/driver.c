/* tides MODEL EPOCHS.csv OUTPUT.csv: the program that `tideformats conform run` starts.
 *
 * EPOCHS.csv has a column `epoch`, in UTC. With the columns x, y and z too, the output is epoch,ax,ay,az.
 * Without them it is epoch,n,m,C,S. To test a routine of your own, call it in evaluate() and in main().
 */
#include "text.h"
#include "tides.h"

#include <dirent.h> /* POSIX, to find the file list in a folder. All else is C99. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EPOCH, X, Y, Z, WANTED };
static const char *const NAMES[WANTED] = {"epoch", "x", "y", "z"};

typedef struct {
    const char *epoch;
    TideTime time;
    double acceleration[3];
} Row;

static void evaluate(const TideModel *model, TideTime time, TideField *total)
{
    double arguments[6], cos_factors[model->waves], sin_factors[model->waves];
    tides_arguments(time, arguments);
    tides_factors(model, arguments, cos_factors, sin_factors);
    tides_sum(model, cos_factors, sin_factors, total);
}

/* From a set's folder, or from its file list. */
static TideModel read_model(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return tides_read(path);
    char file_list[strlen(path) + FILENAME_MAX];
    int found = 0;
    for (struct dirent *entry; (entry = readdir(folder));) {
        const char *ending = strstr(entry->d_name, "fileList.txt");
        if (ending && !strcmp(ending, "fileList.txt") && entry->d_name[0] != '.') {
            snprintf(file_list, sizeof file_list, "%s/%s", path, entry->d_name);
            found++;
        }
    }
    closedir(folder);
    if (found != 1)
        text_fail(NULL, "%s: one file named *fileList.txt is expected, not %d", path, found);
    return tides_read(file_list);
}

/* The next cell of a CSV line, without blanks and quotes around it, or NULL after the last. */
static char *next_cell(Text *text)
{
    if (!text->rest)
        return NULL;
    char *cell = text->rest + strspn(text->rest, " \t\"");
    char *end = cell + strcspn(cell, ",");
    text->rest = *end ? end + 1 : NULL;
    while (end > cell && strchr(" \t\r\"", end[-1]))
        end--;
    *end = '\0';
    return cell;
}

/* Finds the wanted columns, or leaves -1. Returns the number of all columns. */
static int read_names(Text *text, int columns[WANTED])
{
    int count = 0;
    if (!text_next_line(text))
        text_fail(text, "the file is empty");
    for (const char *cell; (cell = next_cell(text)); count++) {
        for (int i = 0; i < WANTED; i++) {
            if (!strcmp(cell, NAMES[i]))
                columns[i] = count;
        }
    }
    int coordinates = (columns[X] >= 0) + (columns[Y] >= 0) + (columns[Z] >= 0);
    if (columns[EPOCH] < 0 || coordinates % 3)
        text_fail(text, "the header must name the column epoch, and all or none of x, y and z");
    return count;
}

static void read_cells(Text *text, int expected, const int columns[WANTED], char *cells[WANTED])
{
    int count = 0;
    for (char *cell; (cell = next_cell(text)); count++) {
        for (int i = 0; i < WANTED; i++) {
            if (columns[i] == count)
                cells[i] = cell;
        }
    }
    if (count != expected)
        text_fail(text, "%d columns are expected, not %d", expected, count);
}

static TideTime parse_epoch(const Text *text, const char *epoch)
{
    int year, month, day, hour, minute, length = 0;
    char second[32] = "";
    sscanf(epoch, "%4d-%2d-%2d%*1[T ]%2d:%2d:%31[0-9.]%n", &year, &month, &day, &hour, &minute, second, &length);
    if (!length || (epoch[length] && strcmp(epoch + length, "Z")))
        text_fail(text, "an epoch like 2008-07-03T12:00:00 is expected, not '%.40s'", epoch);
    TideTime time;
    const char *fault = tides_time(year, month, day, hour, minute, text_value(second), &time);
    if (fault)
        text_fail(text, "%s", fault);
    return time;
}

static void write_coefficients(FILE *output, const char *epoch, const TideField *total)
{
    for (int n = 2; n <= total->degree; n++) {
        for (int m = 0; m <= n; m++) {
            int i = tides_index(n, m);
            fprintf(output, "%s,%d,%d,%.16e,%.16e\n", epoch, n, m, total->c[i], total->s[i]);
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 4)
        text_fail(NULL, "usage: tides MODEL EPOCHS.csv OUTPUT.csv");
    TideModel model = read_model(argv[1]);
    TideField total = tides_new_field(model.degree);

    /* Whatever may be refused comes before the output is opened, so that bad input leaves no half of a file. */
    Text text = text_open(argv[2]);
    int columns[WANTED] = {-1, -1, -1, -1};
    int width = read_names(&text, columns), has_positions = columns[X] >= 0;
    Row *rows = NULL;
    size_t count = 0;
    while (text_next_line(&text)) {
        char *cells[WANTED] = {NULL};
        read_cells(&text, width, columns, cells);
        rows = text_resize(rows, count + 1, sizeof(Row));
        Row *row = &rows[count++];
        row->epoch = cells[EPOCH];
        row->time = parse_epoch(&text, row->epoch);
        if (has_positions) {
            double position[3];
            for (int i = 0; i < 3; i++)
                position[i] = text_as_number(&text, cells[X + i]);
            evaluate(&model, row->time, &total);
            const char *fault = tides_acceleration(&total, position, row->acceleration);
            if (fault)
                text_fail(&text, "%s", fault);
        }
    }
    if (!count)
        text_fail(&text, "there are no epochs");

    FILE *output = fopen(argv[3], "w");
    if (!output)
        text_fail(NULL, "%s: cannot be written: %s", argv[3], strerror(errno));
    fputs(has_positions ? "epoch,ax,ay,az\n" : "epoch,n,m,C,S\n", output);
    for (const Row *row = rows; row < rows + count; row++) {
        if (has_positions) {
            const double *a = row->acceleration;
            fprintf(output, "%s,%.16e,%.16e,%.16e\n", row->epoch, a[0], a[1], a[2]);
        } else {
            evaluate(&model, row->time, &total);
            write_coefficients(output, row->epoch, &total);
        }
    }
    if (ferror(output) || fclose(output))
        text_fail(NULL, "%s: cannot be written: %s", argv[3], strerror(errno));
    free(rows);
    free(text.characters);
    tides_free_field(&total);
    tides_free_model(&model);
    return 0;
}
