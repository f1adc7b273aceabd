/* An integrator in C that calls the compiled stepper. docs/integrators.md shows how Python hands it over. */

#include <math.h>

typedef int (*Tides)(double seconds, const double position[3], double acceleration[3]);

static const double GM = 3.986004415e14;

/* The state is a position and a velocity in the GCRS. */
static int rates(Tides tides, double seconds, const double state[6], double out[6])
{
    int status = tides(seconds, state, out + 3);
    double r = sqrt(state[0] * state[0] + state[1] * state[1] + state[2] * state[2]);
    for (int i = 0; i < 3; i++) {
        out[i] = state[3 + i];
        out[3 + i] -= GM * state[i] / (r * r * r);
    }
    return status;
}

/* Takes `count` steps of the classical Runge-Kutta method. Returns 0, or the stepper's status of a fault. */
int integrate(Tides tides, double state[6], double step, int count)
{
    static const double ahead[4] = {0, 0.5, 0.5, 1}, weight[4] = {1, 2, 2, 1};
    for (int done = 0; done < count; done++) {
        double slope[6] = {0}, sum[6] = {0}, trial[6];
        for (int stage = 0; stage < 4; stage++) {
            for (int i = 0; i < 6; i++)
                trial[i] = state[i] + ahead[stage] * step * slope[i];
            int status = rates(tides, (done + ahead[stage]) * step, trial, slope);
            if (status)
                return status;
            for (int i = 0; i < 6; i++)
                sum[i] += weight[stage] * slope[i];
        }
        for (int i = 0; i < 6; i++)
            state[i] += step / 6 * sum[i];
    }
    return 0;
}
