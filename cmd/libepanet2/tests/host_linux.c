/* The part of host.c for Linux: fork, limits, signals and locale. LOCPATH must name a folder with the locale "comma". */
#define _GNU_SOURCE
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host.h"

static void (*thread_work)(double *);

static void *run_thread(void *value) {
    thread_work(value);
    return NULL;
}

void in_threads(void (*work)(double *), double values[THREADS]) {
    pthread_t threads[THREADS];
    thread_work = work;
    for (int i = 0; i < THREADS; i++) OK(pthread_create(&threads[i], NULL, run_thread, &values[i]));
    for (int i = 0; i < THREADS; i++) OK(pthread_join(threads[i], NULL));
}

int open_descriptors(void) { return entries("/proc/self/fd"); }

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
#ifdef __aarch64__
    volatile char room[16 << 10]; /* of the alternate stack */
#else
    volatile char room[24 << 10];
#endif
    for (size_t i = 0; i < sizeof room; i++) room[i] = (char)signal;
    ticks++;
}

/* The handler knows nothing of Go, so it runs on whatever stack it interrupts. */
static void test_host_signals(int cycles, int microseconds) {
    double baseline = far_pressure(1);
    signal(SIGALRM, on_tick);
    OK(setitimer(ITIMER_REAL, &(struct itimerval){{0, microseconds}, {0, microseconds}}, NULL));
    for (int i = 0; i < cycles; i++) CHECK(far_pressure(1) == baseline);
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

long resident_kb(void) {
    long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(fscanf(file, "%*d %ld", &pages) == 1);
    fclose(file);
    return pages * sysconf(_SC_PAGESIZE) / 1024;
}

/* An emulator ignores limits on the address space, and cannot start threads after a fork. */
void test_system(bool emulated) {
    test_locale();
    if (!emulated) {
        test_fork(3);
        test_little_address_space();
    }
    test_host_signals(emulated ? 100 : 1500, emulated ? 2000 : 200);
}
