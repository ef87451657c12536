/*
 * A C program on libepanet2: both interfaces, buffers, threads, fork, signals, locale and leaks.
 * Run it in an empty folder, with LOCPATH set to one that holds the locale "comma".
 * usage: host TOWN.inp CYCLES
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "epanet2.h"
#include "epanet2_2.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define OK(call) CHECK((call) == 0)

static void fail(int line, const char *condition) {
    fprintf(stderr, "host.c:%d: not true: %s\n", line, condition);
    _exit(1);
}

static const char *town;

static EN_Project opened(const char *input, const char *report) {
    EN_Project p;
    OK(EN_createproject(&p));
    OK(EN_open(p, input, report, ""));
    return p;
}

/* One cycle: returns the last pressure at the far end of the town. */
static double far_pressure(double demand_factor) {
    EN_Project p = opened(town, "/dev/null");
    double pressure;
    OK(EN_setoption(p, EN_DEMANDMULT, demand_factor));
    OK(EN_solveH(p));
    OK(EN_solveQ(p));
    OK(EN_getnodevalue(p, 10, EN_PRESSURE, &pressure));
    OK(EN_close(p));
    OK(EN_deleteproject(p));
    return pressure;
}

static void test_network_from_nothing(void) {
    int source, tap, pipe;
    float head;
    OK(ENinit("/dev/null", "", EN_CFS, EN_HW));
    OK(ENaddnode("tap", EN_JUNCTION, &tap));
    OK(ENaddnode("source", EN_RESERVOIR, &source));
    OK(ENsetjuncdata(tap, 0, 1, ""));
    OK(ENsetnodevalue(source, EN_ELEVATION, 100));
    CHECK(ENsolveH() == 233);
    OK(ENaddlink("main", EN_PIPE, "source", "tap", &pipe));
    OK(ENsetpipedata(pipe, 1000, 12, 100, 0));
    OK(ENsolveH());
    OK(ENgetnodevalue(tap, EN_HEAD, &head));
    CHECK(fabs(head - (100 - 4.727 * 1000 / pow(100, 1.852))) < 1e-4); /* Hazen-Williams at 1 cfs and 1 ft */
    OK(ENclose());
    CHECK(ENgetnodevalue(tap, EN_HEAD, &head) == 102);
}

static void test_bad_calls(void) {
    EN_Project p = opened(town, "/dev/null");
    double value;
    long time;
    CHECK(EN_runH(p, &time) == 103);
    CHECK(EN_getnodevalue(p, 14, EN_HEAD, &value) == 203);
    CHECK(EN_getnodevalue(p, 1, EN_HEAD, NULL) == 250);
    CHECK(EN_getnodeid(p, 1, NULL) == 250);
    CHECK(EN_setlinkvalue(p, 1, EN_DIAMETER, -1) == 211);
    CHECK(EN_setnodevalue(p, 1, EN_BASEDEMAND, NAN) == 202);
    CHECK(EN_solveH((EN_Project)&value) == 102);
    OK(EN_deleteproject(p));
    CHECK(EN_setnodevalue(p, 1, EN_BASEDEMAND, 1) == 102);
}

static void test_long_text_fits_the_buffers(void) {
    char text[401] = {0};
    memset(text, 'x', 400);
    FILE *file = fopen("long.inp", "w");
    fprintf(file, "[TITLE]\n%s\n[JUNCTIONS]\n%.60s 0 1 ;%s\n[RESERVOIRS]\nR 9\n[PIPES]\nP R %.60s 9 9 99\n", text, text, text, text);
    OK(fclose(file));
    EN_Project p = opened("long.inp", "/dev/null");
    char buffer[512], spare[2][80];
    int index;
#define FITS(call, length)                 \
    memset(buffer, '#', sizeof buffer);    \
    OK(call);                              \
    CHECK(strnlen(buffer, sizeof buffer) == length && buffer[length + 1] == '#')
    FITS(EN_getcomment(p, EN_NODE, 1, buffer), EN_MAXMSG);
    FITS(EN_gettitle(p, buffer, spare[0], spare[1]), 79);
    FITS(EN_geterror(203, buffer, 10), 9);
    FITS(EN_getnodeid(p, 1, buffer), EN_MAXID);
    OK(EN_getnodeindex(p, buffer, &index));
    CHECK(index == 1);
    OK(EN_deleteproject(p));
    OK(remove("long.inp"));
}

static void *solve_in_thread(void *value) {
    double factor = *(double *)value, first = far_pressure(factor);
    for (int i = 0; i < 50; i++) CHECK(far_pressure(factor) == first);
    *(double *)value = first;
    return NULL;
}

static void test_threads(void) {
    enum { THREADS = 8 };
    pthread_t threads[THREADS];
    double values[THREADS];
    for (int i = 0; i < THREADS; i++) {
        values[i] = 0.5 + 0.1 * i;
        OK(pthread_create(&threads[i], NULL, solve_in_thread, &values[i]));
    }
    for (int i = 0; i < THREADS; i++) {
        OK(pthread_join(threads[i], NULL));
        CHECK(values[i] == far_pressure(0.5 + 0.1 * i));
    }
    CHECK(values[0] > values[THREADS - 1]);
}

static void test_fork(int generations) {
    double baseline = far_pressure(1);
    pid_t child = fork();
    if (child == 0) {
        alarm(120); /* a hang is a failure */
        for (int i = 0; i < 200; i++) CHECK(far_pressure(1) == baseline); /* enough to collect garbage */
        if (generations > 1) test_fork(generations - 1);
        exit(0);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    CHECK(far_pressure(1) == baseline);
}

/* The child needs an engine of its own, and has no room for it until the limit is lifted. */
static void test_little_address_space(void) {
    double baseline = far_pressure(1);
    pid_t child = fork();
    if (child == 0) {
        struct rlimit limit;
        char message[EN_MAXMSG + 1];
        long step = 1;
        OK(getrlimit(RLIMIT_AS, &limit));
        OK(setrlimit(RLIMIT_AS, &(struct rlimit){500000 << 10, limit.rlim_max}));
        CHECK(ENopen(town, "/dev/null", "") == 101);
        CHECK(ENnextH(&step) == 101 && step == 0);
        CHECK(ENgeterror(101, message, EN_MAXMSG) == 0 && strstr(message, "Error 101"));
        OK(setrlimit(RLIMIT_AS, &limit));
        CHECK(far_pressure(1) == baseline);
        exit(0);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static volatile sig_atomic_t ticks;

static void on_tick(int signal) {
    volatile char room[24 << 10];
    for (size_t i = 0; i < sizeof room; i++) room[i] = (char)signal;
    ticks++;
}

/* The handler knows nothing of Go, so it runs on whatever stack it interrupts. */
static void test_host_signals(void) {
    double baseline = far_pressure(1);
    signal(SIGALRM, on_tick);
    OK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 200}, {0, 200}}, NULL));
    for (int i = 0; i < 1500; i++) CHECK(far_pressure(1) == baseline);
    OK(setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL));
    CHECK(ticks > 0);

    /* A signal that the host waits for must not go to a thread of the engine. */
    sigset_t awaited;
    int received;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGTERM);
    OK(pthread_sigmask(SIG_BLOCK, &awaited, NULL) || kill(getpid(), SIGTERM) || sigwait(&awaited, &received));
    OK(pthread_sigmask(SIG_UNBLOCK, &awaited, NULL));
}

static int file_holds(const char *path, const char *text) {
    static char contents[1 << 16];
    FILE *file = fopen(path, "r");
    CHECK(file);
    contents[fread(contents, 1, sizeof contents - 1, file)] = 0;
    OK(fclose(file));
    return strstr(contents, text) != NULL;
}

static void test_locale(void) {
    double baseline = far_pressure(1);
    CHECK(setlocale(LC_NUMERIC, "comma") && atof("0,5") == 0.5);
    CHECK(far_pressure(1) == baseline);
    EN_Project p = opened(town, "town.rpt");
    OK(EN_saveinpfile(p, "saved.inp"));
    OK(EN_deleteproject(p));
    CHECK(file_holds("town.rpt", "1.00 hrs") && file_holds("saved.inp", "-0.5"));
    OK(remove("town.rpt") || remove("saved.inp"));
    setlocale(LC_NUMERIC, "C");
}

static int entries(const char *path) {
    DIR *folder = opendir(path);
    int count = -2;
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

static long resident_kb(void) {
    long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(fscanf(file, "%*d %ld", &pages) == 1);
    fclose(file);
    return pages * sysconf(_SC_PAGESIZE) / 1024;
}

static void test_no_temporary_files(void) {
    EN_Project p;
    OK(EN_createproject(&p) || EN_open(p, town, "/dev/null", "town.out"));
    OK(EN_solveH(p) || EN_openQ(p) || EN_initQ(p, EN_SAVE));
    CHECK(entries(".") == 0);
    OK(EN_solveQ(p) || EN_deleteproject(p));
    OK(remove("town.out"));
    CHECK(entries(".") == 0);
}

/* Compares the highest use of memory in the first tenth of the cycles and in the rest. */
static void test_no_leaks(int cycles) {
    int descriptors = entries("/proc/self/fd");
    long most[2] = {0, 0};
    for (int i = 0; i < cycles; i++) {
        far_pressure(1);
        long *peak = &most[i >= cycles / 10], now = i % 100 ? 0 : resident_kb();
        if (now > *peak) *peak = now;
    }
    printf("%d cycles: at most %ld kB resident in the first tenth, and %ld kB later\n", cycles, most[0], most[1]);
    CHECK(most[1] < most[0] + 4096);
    CHECK(entries("/proc/self/fd") == descriptors);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    town = argv[1];
    test_network_from_nothing();
    test_bad_calls();
    test_long_text_fits_the_buffers();
    test_no_temporary_files();
    test_locale();
    test_fork(3);
    test_little_address_space();
    test_no_leaks(atoi(argv[2]));
    test_threads();
    test_host_signals();
    puts("host: ok");
    return 0;
}
