/*
 * A C program on the library: both interfaces, buffers, files, threads and leaks. What is
 * peculiar to a system is in host_linux.c or host_windows.c. Run it in an empty folder.
 * usage: host TOWN.inp CYCLES [emulated]
 */
#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

const char *town;

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    _Exit(1);
}

EN_Project opened(const char *input, const char *report) {
    EN_Project p;
    OK(EN_createproject(&p));
    OK(EN_open(p, input, report, ""));
    return p;
}

/* One cycle: returns the last pressure at the far end of the town. */
double far_pressure(double demand_factor) {
    EN_Project p = opened(town, NO_FILE);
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
    OK(ENinit(NO_FILE, "", EN_CFS, EN_HW));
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
    EN_Project p = opened(town, NO_FILE);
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
    EN_Project p = opened("long.inp", NO_FILE);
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

static void solve_in_thread(double *value) {
    double factor = *value, first = far_pressure(factor);
    for (int i = 0; i < 50; i++) CHECK(far_pressure(factor) == first);
    *value = first;
}

static void test_threads(void) {
    double values[THREADS];
    for (int i = 0; i < THREADS; i++) values[i] = 0.5 + 0.1 * i;
    in_threads(solve_in_thread, values);
    for (int i = 0; i < THREADS; i++) CHECK(values[i] == far_pressure(0.5 + 0.1 * i));
    CHECK(values[0] > values[THREADS - 1]);
}

bool file_holds(const char *path, const char *text) {
    static char contents[1 << 16];
    FILE *file = fopen(path, "r");
    CHECK(file);
    contents[fread(contents, 1, sizeof contents - 1, file)] = 0;
    OK(fclose(file));
    return strstr(contents, text) != NULL;
}

int entries(const char *path) {
    DIR *folder = opendir(path);
    int count = -2;
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

static void count_line(void *user_data, void *project, const char *line) { *(int *)user_data += project && strstr(line, "hello"); }

/* On Windows a long cannot hold an address. */
static void test_callback_gets_its_user_data(void) {
    EN_Project p = opened(town, NO_FILE);
    static int lines;
    OK(EN_setreportcallback(p, count_line) || EN_setreportcallbackuserdata(p, &lines) || EN_writeline(p, "hello"));
    CHECK(lines == 1);
    OK(EN_deleteproject(p));
}

/* Each file is written twice, since Windows is strict about replacing and shortening files. */
static void test_files_are_replaced(void) {
    EN_Project p;
    long times[2] = {-1, -1};
    OK(EN_createproject(&p) || EN_open(p, town, "town.rpt", "town.out"));
    for (int turn = 0; turn < 2; turn++) {
        OK(EN_clearreport(p) || EN_writeline(p, turn ? "second" : "first"));
        OK(EN_solveH(p) || EN_savehydfile(p, "town.hyd") || EN_solveQ(p) || EN_report(p));
        OK(EN_saveinpfile(p, "saved.inp") || EN_copyreport(p, "copy.rpt"));
    }
    CHECK(file_holds("copy.rpt", "second") && !file_holds("copy.rpt", "first"));
    OK(EN_usehydfile(p, "town.hyd") || EN_solveQ(p) || EN_gettimeparam(p, EN_DURATION, &times[0]));
    CHECK(times[0] == 12 * 3600 && times[1] == -1);
    OK(EN_savehydfile(p, "town.hyd"));
    OK(EN_deleteproject(p));
    OK(remove("town.rpt") || remove("town.out") || remove("town.hyd") || remove("saved.inp") || remove("copy.rpt"));
}

static void test_no_temporary_files(void) {
    EN_Project p;
    OK(EN_createproject(&p) || EN_open(p, town, NO_FILE, "town.out"));
    OK(EN_solveH(p) || EN_openQ(p) || EN_initQ(p, EN_SAVE));
    CHECK(entries(".") == 0);
    OK(EN_solveQ(p) || EN_deleteproject(p));
    OK(remove("town.out"));
    CHECK(entries(".") == 0);
}

/* Compares the highest use of memory in the first tenth of the cycles and in the rest. */
static void test_no_leaks(int cycles, bool emulated) {
    int descriptors = open_descriptors();
    long most[2] = {0, 0};
    for (int i = 0; i < cycles; i++) {
        far_pressure(1);
        long *peak = &most[i >= cycles / 10], now = i % 100 ? 0 : resident_kb();
        if (now > *peak) *peak = now;
    }
    printf("%d cycles: at most %ld kB resident in the first tenth, and %ld kB later\n", cycles, most[0], most[1]);
    fflush(stdout);
    CHECK(emulated || most[1] < most[0] + 4096); /* an emulator's own memory would count */
    CHECK(open_descriptors() == descriptors);
}

int main(int argc, char **argv) {
    CHECK(argc == 3 || argc == 4);
    town = argv[1];
    test_network_from_nothing();
    test_bad_calls();
    test_long_text_fits_the_buffers();
    test_callback_gets_its_user_data();
    test_files_are_replaced();
    test_no_temporary_files();
    test_no_leaks(atoi(argv[2]), argc == 4);
    test_threads();
    test_system(argc == 4);
    puts("host: ok");
    return 0;
}
