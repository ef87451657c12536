// What the two baselines share: an EPANET library loaded by name, and a model opened for repeated solves.
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { NODES = 0, TANKS = 1, LINKS = 2, CONTROLS = 5, RULES = 6, DURATION = 0, ACCURACY = 1, MULTIPLIER = 4, ID_SIZE = 64 };

static void *library, *project;
static int nodes, junctions, links;

static void *symbol(const char *name) {
    void *found = library ? dlsym(library, name) : NULL;
    if (!found) {
        fprintf(stderr, "cannot load %s\n", name);
        exit(1);
    }
    return found;
}

// check returns a warning's code, and exits on an error.
static int check(int code) {
    if (code > 100) {
        fprintf(stderr, "toolkit error %d\n", code);
        exit(1);
    }
    return code;
}

// CALL looks a function up once for each place that calls it, and passes it the project.
#define CALL(name, types, ...)                 \
    ({                                         \
        static int(*function) types;           \
        if (!function) function = symbol(name); \
        function(project, ##__VA_ARGS__);      \
    })

static double seconds(void) {
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static int count(int what) {
    int n;
    check(CALL("EN_getcount", (void *, int, int *), what, &n));
    return n;
}

// load opens a model that runs for so many seconds. An accuracy of zero keeps the file's.
static void load(const char *path, const char *model, long duration, double accuracy) {
    library = dlopen(path, RTLD_NOW);
    check(((int (*)(void **))symbol("EN_createproject"))(&project));
    check(CALL("EN_open", (void *, const char *, const char *, const char *), model, "/dev/null", ""));
    check(CALL("EN_setreport", (void *, const char *), "STATUS NO"));
    check(CALL("EN_setreport", (void *, const char *), "MESSAGES NO"));
    check(CALL("EN_settimeparam", (void *, int, long), DURATION, duration));
    if (accuracy > 0) check(CALL("EN_setoption", (void *, int, double), ACCURACY, accuracy));
    nodes = count(NODES), junctions = nodes - count(TANKS), links = count(LINKS);
}

// solve balances the present time, and reports whether that converged.
static int solve(long *now) {
    int code = CALL("EN_runH", (void *, long *), now);
    return code != 1 && code != 2 && code <= 100;
}

static long advance(void) {
    long step;
    check(CALL("EN_nextH", (void *, long *), &step));
    return step;
}
