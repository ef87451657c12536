/*
 * Times the loops of toolkit scripts on two libraries, in turns, and checks that both give the same results.
 * usage: toolkit-loops OURS.so EPANET.so SECONDS principal|all|LOOP NETWORK.inp...
 * SECONDS is the CPU time that EPANET gets for each loop and network. It writes its reports into the present folder.
 */
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "study.h"

enum { TURNS = 15, OURS = 0, EPANET = 1 };

void fail(int code, const char *function) {
    fprintf(stderr, "toolkit-loops: EN_%s: error %d\n", function, code);
    exit(1);
}

static void *loaded(void *address) {
    if (address) return address;
    fprintf(stderr, "toolkit-loops: %s\n", dlerror());
    exit(1);
}

/* Of all threads, so that the garbage collector counts. */
static double cpu_seconds(void) {
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static void read_network(study *s) {
    int nodes, tanks, type;
    double open;
    CALL(getcount, EN_NODECOUNT, &nodes);
    CALL(getcount, EN_TANKCOUNT, &tanks);
    CALL(getcount, EN_LINKCOUNT, &s->links);
    s->junctions = nodes - tanks;
    s->pipe = calloc(s->links, sizeof *s->pipe);
    s->diameter = calloc(s->links + 1, sizeof *s->diameter);
    s->demand = calloc(nodes + 1, sizeof *s->demand);
    s->id = calloc(nodes + 1, sizeof *s->id);
    for (int i = 1; i <= nodes; i++) {
        CALL(getnodevalue, i, EN_BASEDEMAND, &s->demand[i]);
        CALL(getnodeid, i, s->id[i]);
    }
    for (int k = 1; k <= s->links; k++) {
        CALL(getlinktype, k, &type);
        CALL(getlinkvalue, k, EN_INITSTATUS, &open);
        CALL(getlinkvalue, k, EN_DIAMETER, &s->diameter[k]);
        if (type == EN_PIPE && open) s->pipe[s->pipes++] = k;
    }
}

static void open_study(study *s, void *library, const char *network, const char *report, const loop *l) {
    *s = (study){.network = network, .report = report};
#define LOAD(name) s->name = loaded(dlsym(library, "EN_" #name));
    FUNCTIONS(LOAD)
    s->createproject(&s->project);
    CALL(open, network, report, "");
    CALL(settimeparam, EN_DURATION, 0);
    CALL(setreport, "STATUS NO");
    CALL(setreport, "MESSAGES NO");
    read_network(s);
    if (l->prepare) l->prepare(s);
    if (!s->hydraulics_saved) CALL(openH);
}

static void close_study(study *s) {
    CALL(closeH);
    CALL(deleteproject);
    free(s->pipe);
    free(s->diameter);
    free(s->demand);
    free(s->id);
}

/* Returns the seconds of a pass, and adds the results to sum. */
static double time_passes(study *s, const loop *l, int first, int passes, double *sum) {
    double start = cpu_seconds();
    for (int number = first; number < first + passes; number++) *sum += l->pass(s, number);
    return (cpu_seconds() - start) / passes;
}

static int ascending(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double median(double *values) {
    qsort(values, TURNS, sizeof *values, ascending);
    return values[TURNS / 2];
}

/* Prints a row, and returns the median ratio of EPANET's time to ours. */
static double compare(void *libraries[2], const char *network, const loop *l, double seconds) {
    study studies[2];
    double times[2][TURNS], ratios[TURNS], sums[2] = {0, 0}, warm = 0;
    enum { WARMING = 4 };
    for (int side = OURS; side <= EPANET; side++) {
        open_study(&studies[side], libraries[side], network, side == OURS ? "ours.rpt" : "epanet.rpt", l);
        warm = time_passes(&studies[side], l, 0, WARMING, &sums[side]);
    }
    int passes = 1 + seconds / TURNS / warm;
    for (int turn = 0; turn < TURNS; turn++) {
        for (int side = OURS; side <= EPANET; side++)
            times[side][turn] = time_passes(&studies[side], l, WARMING + turn * passes, passes, &sums[side]);
        ratios[turn] = times[EPANET][turn] / times[OURS][turn];
    }
    const char *name = strrchr(network, '/') ? strrchr(network, '/') + 1 : network;
    if (!(fabs(sums[OURS] - sums[EPANET]) <= 1e-3 * fabs(sums[EPANET]))) {
        fprintf(stderr, "toolkit-loops: %s on %s: results add up to %g, and EPANET's to %g\n", l->name, name, sums[OURS], sums[EPANET]);
        exit(1);
    }
    printf("%-14s %-12s %10.2f %10.2f %6.2f\n", l->name, name, 1e6 * median(times[EPANET]), 1e6 * median(times[OURS]), median(ratios));
    fflush(stdout);
    for (int side = OURS; side <= EPANET; side++) close_study(&studies[side]);
    return median(ratios);
}

int main(int argc, char **argv) {
    if (argc < 6 || !(atof(argv[3]) > 0)) {
        fputs("usage: toolkit-loops OURS.so EPANET.so SECONDS principal|all|LOOP NETWORK.inp...\n", stderr);
        return 2;
    }
    void *libraries[] = {loaded(dlopen(argv[1], RTLD_NOW)), loaded(dlopen(argv[2], RTLD_NOW))};
    const char *chosen = argv[4];
    double logarithms[2] = {0, 0}, least[2] = {INFINITY, INFINITY}; /* by loop.principal */
    int rows[2] = {0, 0};
    printf("%-14s %-12s %10s %10s %6s\n", "loop", "network", "EPANET us", "ours us", "ratio");
    for (const loop *l = loops; l->name; l++) {
        if (strcmp(chosen, "all") && strcmp(chosen, l->name) && (strcmp(chosen, "principal") || !l->principal)) continue;
        for (int i = 5; i < argc; i++) {
            double ratio = compare(libraries, argv[i], l, atof(argv[3]));
            logarithms[l->principal] += log(ratio);
            least[l->principal] = fmin(least[l->principal], ratio);
            rows[l->principal]++;
        }
    }
    for (int principal = 1; principal >= 0; principal--) {
        if (rows[principal] == 0) continue;
        printf("%s loops: least ratio %.2f, geometric mean %.2f\n", principal ? "principal" : "other", least[principal],
               exp(logarithms[principal] / rows[principal]));
    }
    if (rows[0] + rows[1] > 0) return 0;
    fprintf(stderr, "toolkit-loops: no loop is named %s\n", chosen);
    return 2;
}
