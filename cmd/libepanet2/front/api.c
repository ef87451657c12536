/* Defines both interfaces from functions.def. The compiler checks each against its header. */
#include <stddef.h>
#include <stdio.h>

#include "front.h"

/* EACH(f, A, B, C) is f(A, a3), f(B, a2), f(C, a1). */
#define EACH1(f, t) f(t, a1)
#define EACH2(f, t, ...) f(t, a2), EACH1(f, __VA_ARGS__)
#define EACH3(f, t, ...) f(t, a3), EACH2(f, __VA_ARGS__)
#define EACH4(f, t, ...) f(t, a4), EACH3(f, __VA_ARGS__)
#define EACH5(f, t, ...) f(t, a5), EACH4(f, __VA_ARGS__)
#define EACH6(f, t, ...) f(t, a6), EACH5(f, __VA_ARGS__)
#define EACH7(f, t, ...) f(t, a7), EACH6(f, __VA_ARGS__)
#define EACH8(f, t, ...) f(t, a8), EACH7(f, __VA_ARGS__)
#define EACH9(f, t, ...) f(t, a9), EACH8(f, __VA_ARGS__)
#define TENTH(_1, _2, _3, _4, _5, _6, _7, _8, _9, tenth, ...) tenth
#define EACH(f, ...) \
    TENTH(__VA_ARGS__, EACH9, EACH8, EACH7, EACH6, EACH5, EACH4, EACH3, EACH2, EACH1, )(f, __VA_ARGS__)

#define DECLARE(type, name) type name
#define NAME(type, name) name
#define PASS(type, name) ARGUMENT(name)
#define TEXT const char *

/* The first entry only keeps the array from being empty. */
#define FORWARD(handle, name, changes, ...)                                          \
    argument list[] = {{0} __VA_OPT__(, EACH(PASS, __VA_ARGS__))};                   \
    return call_project(handle, op_##name, changes, list + 1, sizeof list / sizeof *list - 1);

#define QUERY(name, ...) DEFINE(name, NOTHING, __VA_ARGS__)
#define ACTION(name, ...) DEFINE(name, RESULTS, __VA_ARGS__)
#define EDIT(name, ...) DEFINE(name, ANYTHING, __VA_ARGS__)
#define MIRRORED(name, ...)
#define MIRRORED_REAL(name, ...)

#define REAL double
#define DEFINE(name, changes, ...)                                              \
    int EN_##name(EN_Project handle __VA_OPT__(, EACH(DECLARE, __VA_ARGS__))) { \
        FORWARD(handle, name, changes, __VA_ARGS__)                             \
    }
#include "functions.def"
#undef REAL
#undef DEFINE
#undef MIRRORED

#define REAL float
#define ENrunproject ENepanet
#define MIRRORED(name, ...) \
    int EN##name(EACH(DECLARE, __VA_ARGS__)) { return EN_##name(legacy_handle, EACH(NAME, __VA_ARGS__)); }
#define DEFINE(name, changes, ...) \
    int EN##name(__VA_OPT__(EACH(DECLARE, __VA_ARGS__))) { FORWARD(legacy_handle, name, changes, __VA_ARGS__) }
#include "functions.def"

int EN_getversion(int *version) {
    argument list[] = {ARGUMENT(version)};
    return call_engine(NULL, op_getversion, list, 1);
}

int EN_geterror(int code, char *message, int size) {
    argument list[] = {ARGUMENT(code), ARGUMENT(message), ARGUMENT(size)};
    return call_engine(NULL, op_geterror, list, 3);
}

/* Answers a call in a process that has no engine. A step or a time left of zero ends the caller's loop. */
int without_engine(int operation, argument *arguments, int count) {
    if (operation == op_geterror && arguments[1].pointer && arguments[2].integer > 0) {
        snprintf(arguments[1].pointer, arguments[2].integer, "Error 101: the engine could not be loaded");
        return 0;
    }
    for (int i = 0; i < count; i++)
        if (arguments[i].kind == arg_longs && arguments[i].pointer) *(long *)arguments[i].pointer = 0;
    return NO_MEMORY;
}

int ENgetversion(int *version) { return EN_getversion(version); }

int ENgeterror(int code, char *message, int size) { return EN_geterror(code, message, size); }
