/* From a time to the tide: time, arguments, factors, sum and acceleration. */
#include "tides.h"

#include <math.h>
#include <stddef.h>

#define PI 3.14159265358979323846
#define ARCSECOND (PI / 648000.0)

/* ---- Time ---- */

/* The months that began just after a leap second. Add to them when IERS Bulletin C announces one. */
static const int LEAP_MONTHS[][2] = {
    {1972, 7}, {1973, 1}, {1974, 1}, {1975, 1}, {1976, 1}, {1977, 1}, {1978, 1}, {1979, 1}, {1980, 1},
    {1981, 7}, {1982, 7}, {1983, 7}, {1985, 7}, {1988, 1}, {1990, 1}, {1991, 1}, {1992, 7}, {1993, 7},
    {1994, 7}, {1996, 1}, {1997, 7}, {1999, 1}, {2006, 1}, {2009, 1}, {2012, 7}, {2015, 7}, {2017, 1},
};

static int modified_julian_date(int year, int month, int day)
{
    /* Let the year begin in March, so that a leap day is its last. */
    if (month < 3) {
        year -= 1;
        month += 12;
    }
    int leap_days = year / 4 - year / 100 + year / 400;
    int days_since_march = (153 * (month - 3) + 2) / 5 + day - 1;
    return 365 * year + leap_days + days_since_march - 678881;
}

static int tai_minus_utc(int mjd)
{
    int seconds = 10;
    for (size_t i = 0; i < sizeof LEAP_MONTHS / sizeof *LEAP_MONTHS; i++) {
        if (mjd >= modified_julian_date(LEAP_MONTHS[i][0], LEAP_MONTHS[i][1], 1))
            seconds += 1;
    }
    return seconds;
}

const char *tides_time(int year, int month, int day, int hour, int minute, double second, TideTime *time)
{
    if (year < 1972 || year > 9999)
        return "the year must be from 1972, when UTC took its present form, to 9999";
    if (month < 1 || month > 12 || day < 1 || day > 31)
        return "there is no such date";
    int mjd = modified_julian_date(year, month, day);
    if (mjd >= modified_julian_date(year, month + 1, 1))
        return "there is no such date";
    int leap_second = hour == 23 && minute == 59 ? tai_minus_utc(mjd + 1) - tai_minus_utc(mjd) : 0;
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || !(second >= 0 && second < 60 + leap_second))
        return "there is no such time of day";

    double utc = 3600.0 * hour + 60.0 * minute + second;
    time->mjd = mjd;
    time->ut1 = utc; /* Add UT1 - UTC if you have it. It changes a semidiurnal wave by 1.3e-4 at most. */
    time->tt = utc + tai_minus_utc(mjd) + 32.184;
    return NULL;
}

/* ---- Arguments ---- */

/* An angle in radians, from its value at J2000 in degrees and its terms in t to t^4 in arcseconds. */
static double polynomial(double t, double degrees, double t1, double t2, double t3, double t4)
{
    double arcseconds = 3600.0 * degrees + t * (t1 + t * (t2 + t * (t3 + t * t4)));
    return fmod(arcseconds, 1296000.0) * ARCSECOND;
}

/* Doodson's tau, s, h, p, N' and ps, in radians. */
void tides_arguments(TideTime time, double arguments[6])
{
    double days = time.mjd - 51544.5;                /* from J2000 to the start of the day */
    double t = (days + time.tt / 86400.0) / 36525.0; /* eq. 5.2 */

    /* Delaunay's arguments, eq. 5.43 */
    double l = polynomial(t, 134.96340251, 1717915923.2178, 31.8792, 0.051635, -0.00024470);
    double l_sun = polynomial(t, 357.52910918, 129596581.0481, -0.5532, 0.000136, -0.00001149);
    double f = polynomial(t, 93.27209062, 1739527262.8478, -12.7512, -0.001037, 0.00000417);
    double d = polynomial(t, 297.85019547, 1602961601.2090, -6.3706, 0.006593, -0.00003169);
    double node = polynomial(t, 125.04455501, -6962890.5431, 7.4722, 0.007702, -0.00005939);

    /* The Earth rotation angle, eq. 5.15, and Greenwich mean sidereal time, eq. 5.32 */
    double part = time.ut1 / 86400.0;
    double turns = (part + 0.5) + 0.7790572732640 + 0.00273781191135448 * (days + part);
    double precession = polynomial(t, 0.014506 / 3600.0, 4612.156534, 1.3915817, -0.00000044, -0.000029956);
    double gmst = 2.0 * PI * fmod(turns, 1.0) + precession;

    double s = f + node;
    arguments[0] = gmst + PI - s; /* tau: mean lunar time, counted from the lower transit */
    arguments[1] = s;             /* s: the mean longitude of the Moon */
    arguments[2] = s - d;         /* h: of the Sun */
    arguments[3] = s - l;         /* p: of the Moon's perigee */
    arguments[4] = -node;         /* N': minus that of the Moon's node */
    arguments[5] = s - d - l_sun; /* ps: of the Sun's perigee */
}

/* theta of eq. 6.15. No phase bias is added, since the coefficients of this format hold it already. */
static double line_argument(const TideModel *model, int line, const double arguments[6])
{
    double theta = 0.0;
    for (int i = 0; i < 6; i++)
        theta += model->multipliers[6 * line + i] * arguments[i];
    return theta;
}

/* ---- Factors ---- */

/* What multiplies each wave's two fields. The matrix holds the weights of eq. 6.16, and 1 for a wave's own line. */
void tides_factors(const TideModel *model, const double arguments[6], double *cos_factors, double *sin_factors)
{
    for (int wave = 0; wave < model->waves; wave++) {
        cos_factors[wave] = 0.0;
        sin_factors[wave] = 0.0;
    }
    for (int line = 0; line < model->lines; line++) {
        double theta = line_argument(model, line, arguments);
        double cosine = cos(theta), sine = sin(theta);
        for (int wave = 0; wave < model->waves; wave++) {
            double weight = model->admittance[wave * model->lines + line];
            cos_factors[wave] += weight * cosine;
            sin_factors[wave] += weight * sine;
        }
    }
}

/* ---- Sum ---- */

static void add_field(TideField *total, double factor, const TideField *field)
{
    int last = tides_index(field->filled, field->filled);
    for (int i = 0; i <= last; i++) {
        total->c[i] += factor * field->c[i];
        total->s[i] += factor * field->s[i];
    }
}

/* Eq. 6.15, with its prograde and retrograde terms gathered into a cos and a sin field. */
void tides_sum(const TideModel *model, const double *cos_factors, const double *sin_factors, TideField *total)
{
    int last = tides_index(total->degree, total->degree);
    for (int i = 0; i <= last; i++) {
        total->c[i] = 0.0;
        total->s[i] = 0.0;
    }
    total->gm = model->gm;
    total->radius = model->radius;
    for (int wave = 0; wave < model->waves; wave++) {
        add_field(total, cos_factors[wave], &model->cos_fields[wave]);
        add_field(total, sin_factors[wave], &model->sin_fields[wave]);
    }
}

/* ---- Acceleration ---- */

/* v + i w = (radius / r)^(n+1) P_nm(sin latitude) exp(i m longitude), with P_nm normalised as in eq. 6.2.
 * This is Cunningham's recursion (1970). It uses no angles, so the poles are points like any other. */
static void solid_harmonics(int degree, double radius, const double position[3], const double *root,
                            double *restrict v, double *restrict w)
{
    double r2 = position[0] * position[0] + position[1] * position[1] + position[2] * position[2];
    double x = position[0] * radius / r2, y = position[1] * radius / r2, z = position[2] * radius / r2;
    double ratio2 = radius * radius / r2;
    v[0] = sqrt(ratio2);
    w[0] = 0.0;
    for (int n = 1; n <= degree; n++) {
        /* The lower orders follow from the two degrees below. */
        for (int m = 0; m < n - 1; m++) {
            int here = tides_index(n, m), below = tides_index(n - 1, m), lowest = tides_index(n - 2, m);
            double common = root[2 * n + 1] / (root[n + m] * root[n - m]);
            double a = z * root[2 * n - 1];
            double b = ratio2 / root[2 * n - 3] * root[n + m - 1] * root[n - m - 1];
            v[here] = common * (a * v[below] - b * v[lowest]);
            w[here] = common * (a * w[below] - b * w[lowest]);
        }
        /* The two highest follow from the corner (n - 1, n - 1). */
        int corner = tides_index(n, n), previous = tides_index(n - 1, n - 1);
        v[corner - 1] = root[2 * n + 1] * z * v[previous];
        w[corner - 1] = root[2 * n + 1] * z * w[previous];
        double growth = n == 1 ? root[3] : root[2 * n + 1] / root[2 * n];
        v[corner] = growth * (x * v[previous] - y * w[previous]);
        w[corner] = growth * (x * w[previous] + y * v[previous]);
    }
}

/* The gradient of the potential of eq. 6.1. That of a term (n, m) is made of three harmonics of degree n + 1. */
const char *tides_acceleration(const TideField *field, const double position[3], double acceleration[3])
{
    if (!(hypot(hypot(position[0], position[1]), position[2]) > 0.9 * field->radius))
        return "the position is deep inside the Earth: is it in metres?";
    double root[2 * field->degree + 4]; /* Looking the square roots up is quicker than computing each. */
    for (int k = 0; k < 2 * field->degree + 4; k++)
        root[k] = sqrt(k);
    TideField harmonics = tides_new_field(field->degree + 1);
    double *v = harmonics.c, *w = harmonics.s;
    solid_harmonics(harmonics.degree, field->radius, position, root, v, w);

    double ax = 0.0, ay = 0.0, az = 0.0;
    for (int n = 2; n <= field->degree; n++) {
        double q = root[2 * n + 1] / root[2 * n + 3];
        for (int m = 0; m <= n; m++) {
            double c = field->c[tides_index(n, m)], s = field->s[tides_index(n, m)];
            int i = tides_index(n + 1, m);
            double same = q * root[n + m + 1] * root[n - m + 1];
            az -= same * (c * v[i] + s * w[i]);
            double higher = 0.5 * q * root[n + m + 1] * root[n + m + 2] * root[m == 0 ? 2 : 1];
            ax -= higher * (c * v[i + 1] + s * w[i + 1]);
            ay -= higher * (c * w[i + 1] - s * v[i + 1]);
            if (m > 0) {
                double lower = 0.5 * q * root[n - m + 1] * root[n - m + 2] * root[m == 1 ? 2 : 1];
                ax += lower * (c * v[i - 1] + s * w[i - 1]);
                ay -= lower * (c * w[i - 1] - s * v[i - 1]);
            }
        }
    }
    tides_free_field(&harmonics);

    double gravity = field->gm / (field->radius * field->radius);
    acceleration[0] = gravity * ax;
    acceleration[1] = gravity * ay;
    acceleration[2] = gravity * az;
    return NULL;
}
