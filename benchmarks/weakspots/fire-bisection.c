// The available fire flow by bisection on the EPANET toolkit, as quickly as that goes: one open project,
// no files, and each solve from the flows of the last. Customers that lack the pressure without a fire are left out.
//
// usage: fire-bisection LIBRARY NETWORK.inp MIN_PRESSURE HOUR FIRST_GUESS STRIDE ACCURACY
// Prints the flow at every STRIDE-th junction, to 0.2%, and then the processor seconds and the solves.
#include "peer.h"

enum { PRESSURE = 11 };

static double limit, multiplier, *pressures;
static char *judged;
static long solves;

static int holds(int junction, int category, double flow) {
    long now;
    CALL("EN_setbasedemand", (void *, int, int, double), junction + 1, category, flow / multiplier);
    int ok = solve(&now);
    solves++;
    CALL("EN_getnodevalues", (void *, int, double *), PRESSURE, pressures);
    for (int j = 0; j < junctions; j++) ok &= !judged[j] || pressures[j] >= limit;
    return ok && pressures[junction] >= limit;
}

static double available(int junction, int category, double guess) {
    double low = 0, high = guess;
    while (high < 1e5 * guess && holds(junction, category, high)) low = high, high *= 2;
    while (high - low > 0.002 * low && high > 1e-5 * guess) {
        double middle = (low + high) / 2;
        *(holds(junction, category, middle) ? &low : &high) = middle;
    }
    CALL("EN_setbasedemand", (void *, int, int, double), junction + 1, category, 0);
    return low;
}

int main(int argc, char **argv) {
    if (argc != 8) {
        fputs("usage: fire-bisection LIBRARY NETWORK.inp MIN_PRESSURE HOUR FIRST_GUESS STRIDE ACCURACY\n", stderr);
        return 2;
    }
    long at = lround(atof(argv[4]) * 3600), now;
    limit = atof(argv[3]);
    load(argv[1], argv[2], at, atof(argv[7]));
    check(CALL("EN_getoption", (void *, int, double *), MULTIPLIER, &multiplier));
    check(CALL("EN_addpattern", (void *, const char *), "steady-fire"));

    int *categories = calloc(junctions, sizeof(int));
    judged = calloc(junctions, 1), pressures = calloc(nodes, sizeof(double));
    for (int j = 0; j < junctions; j++) {
        check(CALL("EN_adddemand", (void *, int, double, const char *, const char *), j + 1, 0, "steady-fire", ""));
        check(CALL("EN_getnumdemands", (void *, int, int *), j + 1, &categories[j]));
        for (int k = 1; k < categories[j]; k++) {
            double base;
            check(CALL("EN_getbasedemand", (void *, int, int, double *), j + 1, k, &base));
            judged[j] |= base > 0;
        }
    }
    check(CALL("EN_openH", (void *)));
    check(CALL("EN_initH", (void *, int), 0));
    for (solve(&now); now < at && advance() > 0;) solve(&now);
    CALL("EN_getnodevalues", (void *, int, double *), PRESSURE, pressures);
    for (int j = 0; j < junctions; j++) judged[j] &= pressures[j] >= limit;

    double start = seconds();
    for (int j = 0; j < junctions; j += atoi(argv[6])) {
        char id[ID_SIZE];
        check(CALL("EN_getnodeid", (void *, int, char *), j + 1, id));
        printf("%s %.8g\n", id, available(j, categories[j], atof(argv[5])));
    }
    printf("%.4f %ld\n", seconds() - start, solves);
    return 0;
}
