// Each link closed in turn on the EPANET toolkit, with pressure-driven demand, as quickly as that goes: one open
// project, no files, and each solve from the flows of the last. The toolkit cannot close a check valve, nor
// keep a link closed against its controls, so such links are left out.
//
// usage: outage-loop LIBRARY NETWORK.inp MIN_PRESSURE REPAIR_HOURS STRIDE ACCURACY
// Prints what goes unserved without every STRIDE-th link, as a flow or a flow times hours, or nan for want of
// convergence or if EPANET has let an empty tank supply a step; and then the processor seconds and the solves.
#include "peer.h"

enum { CHECK_VALVE = 0, PUMP = 2, GPV = 8, STATUS = 4, SETTING = 5, IN_CONTROL = 23, DEFICIT = 27, PRESSURE_DRIVEN = 1, ACTIVE = 2 };

static long solves;

static double get(int link, int property) {
    double value;
    check(CALL("EN_getlinkvalue", (void *, int, int, double *), link, property, &value));
    return value;
}

static double of_node(int node, int property) {
    double value;
    check(CALL("EN_getnodevalue", (void *, int, int, double *), node, property, &value));
    return value;
}

static void set(int link, int property, double value) {
    check(CALL("EN_setlinkvalue", (void *, int, int, double), link, property, value));
}

// draws_on_empty_tank reports whether the present solution takes water from a tank at its lowest level.
static int draws_on_empty_tank(void) {
    enum { TANK = 2, ELEVATION = 0, OUTFLOW = 9, HEAD = 10, MIN_LEVEL = 20 };
    for (int n = junctions + 1, type; n <= nodes; n++) {
        check(CALL("EN_getnodetype", (void *, int, int *), n, &type));
        if (type == TANK && of_node(n, OUTFLOW) < -0.01 && of_node(n, HEAD) - of_node(n, ELEVATION) < of_node(n, MIN_LEVEL) + 0.01) return 1;
    }
    return 0;
}

static double unserved(long repair, double *deficits) {
    double total = 0;
    check(CALL("EN_initH", (void *, int), 0));
    for (long now, step;;) {
        if (solves++, !solve(&now)) return NAN;
        CALL("EN_getnodevalues", (void *, int, double *), DEFICIT, deficits);
        double flow = 0;
        for (int j = 0; j < junctions; j++) flow += fmax(deficits[j], 0);
        if (repair == 0) return flow;
        int overdraws = draws_on_empty_tank();
        if ((step = advance()) > 60 && overdraws) total = NAN;
        total += flow * fmin(step, repair - now) / 3600;
        if (step == 0 || now + step >= repair) return total;
    }
}

int main(int argc, char **argv) {
    if (argc != 7) {
        fputs("usage: outage-loop LIBRARY NETWORK.inp MIN_PRESSURE REPAIR_HOURS STRIDE ACCURACY\n", stderr);
        return 2;
    }
    long repair = lround(atof(argv[4]) * 3600);
    load(argv[1], argv[2], repair, atof(argv[6]));
    check(CALL("EN_setdemandmodel", (void *, int, double, double, double), PRESSURE_DRIVEN, 0, atof(argv[3]), 0.5));
    check(CALL("EN_openH", (void *)));

    double *deficits = calloc(nodes, sizeof(double)), start = seconds();
    for (int k = 1, type; k <= links; k += atoi(argv[5])) {
        check(CALL("EN_getlinktype", (void *, int, int *), k, &type));
        if (type == CHECK_VALVE || get(k, IN_CONTROL)) continue;
        char id[ID_SIZE];
        check(CALL("EN_getlinkid", (void *, int, char *), k, id));
        double status = get(k, STATUS), setting = get(k, SETTING);
        set(k, STATUS, 0);
        printf("%s %.8g\n", id, unserved(repair, deficits));
        if (type > PUMP && type != GPV && status == ACTIVE) {
            set(k, SETTING, setting);
        } else {
            set(k, STATUS, status > 0);
        }
    }
    printf("%.4f %ld\n", seconds() - start, solves);
    return 0;
}
