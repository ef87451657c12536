/* The part of host.c for Windows: line ends, drive letters, and paths beyond ASCII. */
#include <stdio.h>
#include <string.h>

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <psapi.h>

#include "host.h"

static void (*thread_work)(double *);

static DWORD WINAPI run_thread(void *value) {
    thread_work(value);
    return 0;
}

void in_threads(void (*work)(double *), double values[THREADS]) {
    HANDLE threads[THREADS];
    thread_work = work;
    for (int i = 0; i < THREADS; i++) CHECK(threads[i] = CreateThread(NULL, 0, run_thread, &values[i], 0, NULL));
    CHECK(WaitForMultipleObjects(THREADS, threads, TRUE, INFINITE) == WAIT_OBJECT_0);
}

long resident_kb(void) {
    PROCESS_MEMORY_COUNTERS counters;
    CHECK(GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters));
    return counters.WorkingSetSize / 1024;
}

/* Counts the handles of files. The runtime opens others as it starts threads. */
int open_descriptors(void) {
    int count = 0;
    for (uintptr_t handle = 4; handle < 1 << 14; handle += 4) count += GetFileType((HANDLE)handle) != FILE_TYPE_UNKNOWN;
    return count;
}

/* A stream in text mode writes CRLF. */
static void copy_with_crlf(const wchar_t *path) {
    FILE *from = fopen(town, "r"), *to = _wfopen(path, L"w");
    CHECK(from && to);
    for (int c; (c = getc(from)) != EOF;) putc(c, to);
    OK(fclose(from) || fclose(to));
}

/* Runs a copy of the town in a folder of this name, by whole paths in a code page. */
static void test_paths(const wchar_t *name, UINT code_page) {
    enum { FILES = 3 };
    wchar_t folder[MAX_PATH], wide[FILES][MAX_PATH];
    char paths[FILES][3 * MAX_PATH];
    CHECK(GetFullPathNameW(name, MAX_PATH, folder, NULL) && folder[1] == L':' && CreateDirectoryW(folder, NULL));
    for (int i = 0; i < FILES; i++) {
        swprintf(wide[i], MAX_PATH, L"%ls\\%ls.%ls", folder, name, (const wchar_t *[]){L"inp", L"rpt", L"out"}[i]);
        CHECK(WideCharToMultiByte(code_page, 0, wide[i], -1, paths[i], sizeof paths[i], NULL, NULL));
    }
    copy_with_crlf(wide[0]);
    EN_Project p;
    double pressure;
    char id[EN_MAXID + 1];
    OK(EN_createproject(&p) || EN_open(p, paths[0], paths[1], paths[2]) || EN_solveH(p) || EN_solveQ(p));
    OK(EN_getnodevalue(p, 10, EN_PRESSURE, &pressure) || EN_getcurveid(p, 2, id) || EN_saveinpfile(p, paths[0]));
    CHECK(pressure == far_pressure(1) && strcmp(id, "vol") == 0);
    CHECK(EN_open(p, paths[0], paths[1], paths[0]) == 301);
    OK(EN_deleteproject(p));
    for (int i = 0; i < FILES; i++) CHECK(DeleteFileW(wide[i]));
    CHECK(RemoveDirectoryW(folder));
}

static void test_names_ignore_case(void) {
    copy_with_crlf(L"town.inp");
    CHECK(ENopen("town.inp", "TOWN.INP", "") == 301 && file_holds("town.inp", "[JUNCTIONS]"));
    OK(remove("town.inp"));
}

static void test_the_library_outlives_its_release(void) {
    double baseline = far_pressure(1);
    for (int i = 0; i < 3; i++) FreeLibrary(GetModuleHandleW(L"epanet2.dll"));
    CHECK(far_pressure(1) == baseline);
}

void test_system(bool emulated) {
    (void)emulated;
    test_paths(L"plain name", CP_ACP);
    test_paths(L"r\u00e9seau \u7ba1\u7f51", CP_UTF8);
    if (GetACP() == 1252) {
        test_paths(L"r\u00e9seau", CP_ACP);
        test_paths(L"\u00c3\u00a9", CP_ACP); /* whose bytes are also UTF-8 */
    } else {
        puts("host: the code page is not 1252, so paths in it are not tried");
    }
    test_names_ignore_case();
    test_the_library_outlives_its_release();
}
