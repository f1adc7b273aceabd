/* RTKLIB's ocean loading as a program for `tideformats conform run --format blq`. With Debian's librtklib-dev:
 *
 *     cc -o blq_rtklib blq_rtklib.c -lRTKLib -lm
 *     tideformats conform run --format blq --plain-epochs --command './blq_rtklib {model} {epochs} {output}'
 */
#include <stdio.h>
#include <time.h>

/* That package has no rtklib.h. These are its declarations in version 2.4.3. */
typedef struct {
    time_t time;
    double sec;
} gtime_t;
gtime_t epoch2time(const double *date);
int readblq(const char *file, const char *station, double *loading);
void tidedisp(gtime_t utc, const double *position, int tides, const void *erp, const double *loading, double *moved);
enum { OCEAN_LOADING = 2 };

/* The library expects these three of every program. */
int showmsg(const char *format, ...) { return format == NULL; }
void settspan(gtime_t start, gtime_t end) { (void)start, (void)end; }
void settime(gtime_t time) { (void)time; }

int main(int argc, char **argv)
{
    FILE *blq, *epochs, *output;
    if (argc != 4 || !(blq = fopen(argv[1], "r")) || !(epochs = fopen(argv[2], "r")) || !(output = fopen(argv[3], "w"))) {
        fputs("usage: blq_rtklib FILE.blq EPOCHS.csv OUTPUT.csv\n", stderr);
        return 2;
    }
    fputs("epoch,name,up,north,east\n", output);
    char line[1024], name[32], epoch[64];
    while (fgets(line, sizeof line, blq)) {
        double loading[66], d[6], moved[3];
        if (sscanf(line, " %31[A-Za-z0-9_]", name) != 1 || name[0] < 'A')
            continue; /* a comment or a row of numbers */
        if (!readblq(argv[1], name, loading)) {
            fprintf(stderr, "RTKLIB cannot read the site %s\n", name);
            return 2;
        }
        rewind(epochs);
        for (int number = 1; fgets(line, sizeof line, epochs); number++) {
            if (number == 1)
                continue; /* the header */
            if (sscanf(line, "%63[^,\r\n]", epoch) != 1 ||
                sscanf(epoch, "%4lf-%2lf-%2lfT%2lf:%2lf:%lf", d, d + 1, d + 2, d + 3, d + 4, d + 5) != 6) {
                fprintf(stderr, "%s:%d: an epoch is expected\n", argv[2], number);
                return 2;
            }
            /* At longitude and latitude 0, Earth-fixed x, y and z are up, east and north. */
            const double position[3] = {6378137.0, 0.0, 0.0};
            tidedisp(epoch2time(d), position, OCEAN_LOADING, NULL, loading, moved);
            fprintf(output, "%s,%s,%.9f,%.9f,%.9f\n", epoch, name, moved[0], moved[2], moved[1]);
        }
    }
    return fclose(output) ? 2 : 0;
}
