/* The loops. Each reads its results one at a time, as most scripts do. */
#include <stddef.h>
#include <stdio.h>

#include "study.h"

enum { HOURS = 24, HOUR = 3600, CONTROLS = 8 };

/* Returns a factor within spread of 1. */
static double draw(study *s, double spread) {
    s->random = s->random * 1664525 + 1013904223;
    return 1 + spread * ((int)s->random * 0x1p-31);
}

static double mean_pressure(study *s) {
    double sum = 0, pressure;
    for (int i = 1; i <= s->junctions; i++) {
        CALL(getnodevalue, i, EN_PRESSURE, &pressure);
        sum += pressure;
    }
    return sum / s->junctions;
}

static void solve(study *s, int flag) {
    long time;
    CALL(initH, flag);
    CALL(runH, &time);
}

static double solved_pressure(study *s) {
    solve(s, EN_NOSAVE);
    return mean_pressure(s);
}

static double size_pipes(study *s, int number) {
    double cost = 0, diameter, length;
    for (int i = 0; i < s->pipes; i++) {
        int k = s->pipe[i];
        CALL(getlinkvalue, k, EN_DIAMETER, &diameter);
        CALL(setlinkvalue, k, EN_DIAMETER, s->diameter[k] * draw(s, 0.2));
        CALL(getlinkvalue, k, EN_LENGTH, &length);
        cost += diameter * length;
    }
    return solved_pressure(s) + 1e-6 * cost;
}

static double vary_demands(study *s, int number) {
    double total = 0, base;
    for (int i = 1; i <= s->junctions; i++) {
        CALL(getbasedemand, i, 1, &base);
        CALL(setbasedemand, i, 1, s->demand[i] * draw(s, 0.2));
        total += base;
    }
    return solved_pressure(s) + 1e-3 * total;
}

/* Gives the network a day, a default pattern, and timers that open one of its pipes. */
static void prepare_day(study *s) {
    double factors[HOURS];
    for (int hour = 0; hour < HOURS; hour++) factors[hour] = 1;
    CALL(settimeparam, EN_DURATION, HOURS * HOUR);
    CALL(addpattern, "hourly");
    CALL(getcount, EN_PATCOUNT, &s->pattern);
    CALL(setpattern, s->pattern, factors, HOURS);
    CALL(setoption, EN_DEMANDPATTERN, s->pattern);
    for (int i = 0; i < CONTROLS; i++) CALL(addcontrol, EN_TIMER, s->pipe[0], EN_SET_OPEN, 0, 0, &s->control);
    s->control -= CONTROLS - 1;
}

static void vary_pattern(study *s) {
    for (int hour = 1; hour <= HOURS; hour++) CALL(setpatternvalue, s->pattern, hour, draw(s, 0.3));
}

static double run_day(study *s, void (*after_step)(study *)) {
    long time, step;
    double sum = 0;
    CALL(initH, EN_NOSAVE);
    do {
        CALL(runH, &time);
        if (time % HOUR == 0) sum += mean_pressure(s);
        if (after_step) after_step(s);
        CALL(nextH, &step);
    } while (step > 0);
    return sum / HOURS;
}

static void set_timer(study *s, int i) {
    CALL(setcontrol, s->control + i, EN_TIMER, s->pipe[0], EN_SET_OPEN, 0, HOUR * (int)(HOURS / 2 * draw(s, 1)));
}

static double schedule(study *s, int number) {
    vary_pattern(s);
    for (int i = 0; i < CONTROLS; i++) set_timer(s, i);
    return run_day(s, NULL);
}

/* Counts the junctions that are left with a negative pressure. */
static double close_pipe(study *s, int number) {
    int k = s->pipe[(unsigned)number * 7919 % s->pipes], failed = 0; /* a short run still visits the whole network */
    CALL(setlinkvalue, k, EN_INITSTATUS, EN_CLOSED);
    solve(s, EN_INITFLOW);
    for (int i = 1; i <= s->junctions; i++) {
        double pressure;
        CALL(getnodevalue, i, EN_PRESSURE, &pressure);
        failed += pressure < 0 && s->demand[i] > 0;
    }
    CALL(setlinkvalue, k, EN_INITSTATUS, EN_OPEN);
    return failed;
}

static int some_junction(study *s, int number) { return 1 + (unsigned)number * 7919 % s->junctions; }

static double at_one_junction(study *s, int i, int property, double value, double usual) {
    double pressure;
    CALL(setnodevalue, i, property, value);
    solve(s, EN_NOSAVE);
    CALL(getnodevalue, i, EN_PRESSURE, &pressure);
    CALL(setnodevalue, i, property, usual);
    return pressure;
}

static double draw_fire_flow(study *s, int number) {
    int i = some_junction(s, number);
    return at_one_junction(s, i, EN_BASEDEMAND, s->demand[i] + 200, s->demand[i]);
}

static double place_leak(study *s, int number) { return at_one_junction(s, some_junction(s, number), EN_EMITTER, 5, 0); }

static double find_by_id(study *s, int number) {
    double sum = 0, pressure;
    int index;
    for (int i = 1; i <= s->junctions; i++) {
        CALL(getnodeindex, s->id[i], &index);
        CALL(setnodevalue, index, EN_BASEDEMAND, s->demand[i] * draw(s, 0.2));
    }
    solve(s, EN_NOSAVE);
    for (int i = 1; i <= s->junctions; i++) {
        CALL(getnodeindex, s->id[i], &index);
        CALL(getnodevalue, index, EN_PRESSURE, &pressure);
        sum += pressure;
    }
    return sum / s->junctions;
}

/* Each demand follows the pressure of the last solve. */
static double feed_back(study *s, int number) {
    solve(s, EN_NOSAVE);
    double sum = 0, pressure;
    for (int i = 1; i <= s->junctions; i++) {
        CALL(getnodevalue, i, EN_PRESSURE, &pressure);
        CALL(setnodevalue, i, EN_BASEDEMAND, s->demand[i] * draw(s, 0.2) * (1 + 1e-4 * pressure));
        sum += pressure;
    }
    return sum / s->junctions;
}

static double calibrate(study *s, int number) {
    double sum = 0, velocity;
    int type;
    for (int k = 1; k <= s->links; k++) {
        CALL(getlinktype, k, &type);
        if (type == EN_PIPE) CALL(setlinkvalue, k, EN_ROUGHNESS, 120 * draw(s, 0.1));
    }
    solve(s, EN_NOSAVE);
    for (int k = 1; k <= s->links; k++) {
        CALL(getlinkvalue, k, EN_VELOCITY, &velocity);
        sum += velocity;
    }
    return sum / s->links;
}

static double set_pipe_data(study *s, int number) {
    for (int i = 0; i < s->pipes; i++) CALL(setpipedata, s->pipe[i], 1000, s->diameter[s->pipe[i]] * draw(s, 0.2), 120, 0);
    return solved_pressure(s);
}

static double set_junction_data(study *s, int number) {
    double elevation;
    for (int i = 1; i <= s->junctions; i++) {
        CALL(getnodevalue, i, EN_ELEVATION, &elevation);
        CALL(setjuncdata, i, elevation, s->demand[i] * draw(s, 0.2), "");
    }
    return solved_pressure(s);
}

/* Lays a pipe between two junctions, solves, and takes it up again. */
static double add_pipe(study *s, int number) {
    int link, from = some_junction(s, number), to = 1 + from % s->junctions;
    CALL(closeH);
    CALL(addlink, "added", EN_PIPE, s->id[from], s->id[to], &link);
    CALL(setpipedata, link, 1000, s->diameter[s->pipe[0]], 120, 0);
    CALL(openH);
    double pressure = solved_pressure(s);
    CALL(closeH);
    CALL(deletelink, link, EN_UNCONDITIONAL);
    return pressure;
}

static double open_anew(study *s, int number) {
    CALL(closeH);
    CALL(close);
    CALL(open, s->network, s->report, "");
    CALL(settimeparam, EN_DURATION, 0);
    CALL(openH);
    return solved_pressure(s);
}

static double multiply_demands(study *s, int number) {
    CALL(setoption, EN_DEMANDMULT, draw(s, 0.2));
    return solved_pressure(s);
}

static double move_source(study *s, int number) {
    double head;
    CALL(getnodevalue, s->junctions + 1, EN_ELEVATION, &head);
    CALL(setnodevalue, s->junctions + 1, EN_ELEVATION, head + (number % 2 ? -2 : 2));
    return solved_pressure(s);
}

static void reset_first_timer(study *s) { set_timer(s, 0); }

static double control_each_step(study *s, int number) {
    vary_pattern(s);
    return run_day(s, reset_first_timer);
}

static void prepare_rule(study *s) {
    char id[EN_MAXID + 1], text[200];
    prepare_day(s);
    CALL(getlinkid, s->pipe[0], id);
    snprintf(text, sizeof text, "RULE added\nIF SYSTEM TIME > 1\nTHEN LINK %s STATUS IS OPEN", id);
    CALL(addrule, text);
    CALL(getcount, EN_RULECOUNT, &s->rule);
}

static double tune_rule(study *s, int number) {
    vary_pattern(s);
    CALL(setpremisevalue, s->rule, 1, HOUR * draw(s, 1));
    return run_day(s, NULL);
}

static void prepare_warnings(study *s) { CALL(setreport, "MESSAGES YES"); }

static void prepare_chemical(study *s) {
    prepare_day(s);
    CALL(setqualtype, EN_CHEM, "tracer", "mg/L", "");
    CALL(settimeparam, EN_QUALSTEP, 300);
    CALL(solveH);
    s->hydraulics_saved = true;
}

/* A contaminant enters at one junction after another, over hydraulics that are solved once. */
static double inject(study *s, int number) {
    int source = some_junction(s, number);
    long time, step;
    double sum = 0, quality;
    CALL(setnodevalue, source, EN_SOURCETYPE, EN_SETPOINT);
    CALL(setnodevalue, source, EN_SOURCEQUAL, 10);
    CALL(openQ);
    CALL(initQ, EN_NOSAVE);
    do {
        CALL(runQ, &time);
        for (int i = 1; i <= s->junctions; i++) {
            CALL(getnodevalue, i, EN_QUALITY, &quality);
            sum += quality;
        }
        CALL(nextQ, &step);
    } while (step > 0);
    CALL(closeQ);
    CALL(setnodevalue, source, EN_SOURCEQUAL, 0);
    return sum;
}

static void prepare_status_report(study *s) {
    prepare_day(s);
    CALL(setreport, "STATUS YES");
    CALL(setreport, "MESSAGES YES");
}

static double solve_whole(study *s, int number) {
    CALL(closeH);
    for (int i = 0; i < s->pipes; i++) CALL(setlinkvalue, s->pipe[i], EN_DIAMETER, s->diameter[s->pipe[i]] * draw(s, 0.2));
    CALL(solveH);
    return mean_pressure(s);
}

const loop loops[] = {
    {"pipes", true, NULL, size_pipes},
    {"demands", true, NULL, vary_demands},
    {"period", true, prepare_day, schedule},
    {"closures", true, NULL, close_pipe},
    {"fire-flow", false, NULL, draw_fire_flow},
    {"leak", false, NULL, place_leak},
    {"by-id", false, NULL, find_by_id},
    {"feedback", false, NULL, feed_back},
    {"roughness", false, NULL, calibrate},
    {"pipe-data", false, NULL, set_pipe_data},
    {"junction-data", false, NULL, set_junction_data},
    {"multiplier", false, NULL, multiply_demands},
    {"source-head", false, NULL, move_source},
    {"step-control", false, prepare_day, control_each_step},
    {"rule", false, prepare_rule, tune_rule},
    {"status-report", false, prepare_status_report, schedule},
    {"warnings", false, prepare_warnings, close_pipe},
    {"injection", false, prepare_chemical, inject},
    {"add-pipe", false, NULL, add_pipe},
    {"reopen", false, NULL, open_anew},
    {"solveH", false, NULL, solve_whole},
    {NULL},
};
