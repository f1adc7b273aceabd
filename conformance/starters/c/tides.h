/* Ocean and air tides from an ICGEM + matrix set: Stokes coefficients, and the acceleration at a point.
 *
 * Call the stages in the order in which they stand here; driver.c shows how.
 * Equation numbers are those of the IERS Conventions (2010).
 */
#ifndef TIDES_H
#define TIDES_H
#ifdef __cplusplus
extern "C" {
#endif

/* Fully normalised Stokes coefficients. Degree n and order m are at tides_index(n, m). */
typedef struct {
    int degree;
    int filled;        /* Beyond this degree all are zero. Sets pad their smaller waves so. */
    double gm, radius; /* m^3/s^2 and m */
    double *c, *s;
} TideField;

/* A wave has two fields of its own. A line is one frequency of the tide, and borrows from the waves. */
typedef struct {
    int waves, lines, degree;
    double gm, radius;
    TideField *cos_fields, *sin_fields; /* [wave] */
    int *multipliers;                   /* [line][6]: of tau, s, h, p, N' and ps */
    double *admittance;                 /* [wave][line] */
} TideModel;

/* A day, and the seconds since it began. One number for both would resolve only a microsecond. */
typedef struct {
    int mjd;        /* the modified Julian date of the UTC day */
    double ut1, tt; /* seconds */
} TideTime;

static inline int tides_index(int n, int m) { return n * (n + 1) / 2 + m; }

TideModel tides_read(const char *file_list);
/* Returns NULL, or the reason why there is no such time in UTC. */
const char *tides_time(int year, int month, int day, int hour, int minute, double second, TideTime *time);
void tides_arguments(TideTime time, double arguments[6]);
/* The two arrays of factors have an element for each wave. */
void tides_factors(const TideModel *model, const double arguments[6], double *cos_factors, double *sin_factors);
/* `total` comes from tides_new_field(model->degree), and can serve for every epoch. */
void tides_sum(const TideModel *model, const double *cos_factors, const double *sin_factors, TideField *total);
/* Earth-fixed, in m and m/s^2, from degree 2. Returns NULL, or what is wrong with the position. */
const char *tides_acceleration(const TideField *field, const double position[3], double acceleration[3]);

TideField tides_new_field(int degree);
void tides_free_field(TideField *field);
void tides_free_model(TideModel *model);

#ifdef __cplusplus
}
#endif
#endif
