/* A project open in some EPANET-compatible library, and the loops that scripts run on it. */
#ifndef STUDY_H
#define STUDY_H

#include <stdbool.h>

#include "epanet2_2.h"

#define FUNCTIONS(F) \
    F(createproject) F(deleteproject) F(open) F(getcount) F(settimeparam) F(setreport) F(setoption) F(openH) \
    F(initH) F(runH) F(nextH) F(closeH) F(solveH) F(getnodevalue) F(setnodevalue) F(getnodeid) F(getnodeindex) \
    F(getlinkvalue) F(setlinkvalue) F(getlinktype) F(getbasedemand) F(setbasedemand) F(addpattern) F(setpattern) \
    F(setpatternvalue) F(addcontrol) F(setcontrol) F(addrule) F(getlinkid) F(setpremisevalue) F(setpipedata) F(setqualtype) F(openQ) F(initQ) \
    F(runQ) F(nextQ) F(closeQ) F(setjuncdata) F(addlink) F(deletelink) F(close)

typedef struct {
#define POINTER(name) __typeof__(EN_##name) *name;
    FUNCTIONS(POINTER)
    EN_Project project;
    const char *network, *report;
    int junctions, links;
    int pipes, *pipe;              /* the open pipes without a check valve */
    double *diameter, *demand;     /* as in the file, by index */
    char (*id)[EN_MAXID + 1];      /* by node */
    int pattern, control, rule;    /* the first that a loop has added */
    bool hydraulics_saved;         /* so the hydraulic solver stays closed */
    unsigned random;
} study;

typedef struct {
    const char *name;
    bool principal;
    void (*prepare)(study *); /* may be NULL */
    /* One pass. The result is compared between the libraries. */
    double (*pass)(study *, int number);
} loop;

extern const loop loops[];

void fail(int code, const char *function);

/* Calls a function of the toolkit on the study s, and stops at an error. */
#define CALL(function, ...)                                               \
    do {                                                                  \
        int code = s->function(s->project __VA_OPT__(, ) __VA_ARGS__);    \
        if (code > 100) fail(code, #function);                            \
    } while (0)

#endif
