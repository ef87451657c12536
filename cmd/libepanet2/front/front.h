/*
 * The C front of libepanet2. It exports the toolkit interface, checks handles, and
 * passes calls on to the Go engine, which it carries inside itself and loads anew in
 * each process. It knows nothing about water.
 */
#ifndef PIPEWRIGHT_FRONT_H
#define PIPEWRIGHT_FRONT_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#pragma GCC visibility push(default)
#include "epanet2.h"
#include "epanet2_2.h"
#pragma GCC visibility pop

#include "call.h"

enum { NO_MEMORY = 101, NO_PROJECT = 102, BAD_ARGUMENT = 250, BUSY = 262 };
enum { CACHED_PROPERTIES = EN_FULLDEMAND + 1 };

/* One property of all nodes or all links, as last fetched from the engine. */
typedef struct {
    double *values;
    _Atomic uint64_t filled; /* the revision that values belong to */
    uint64_t missed;         /* the revision that misses belong to */
    int misses;
} cached_column;

/* The part of a project's shortcuts that is kept for nodes and for links alike. */
typedef struct {
    _Atomic int reach; /* shortcuts serve indexes up to this; 0 turns them off */
    int length;        /* that the columns were allocated for */
    cached_column cached[CACHED_PROPERTIES];
} element_view;

typedef struct project {
    shared_project shared;
    _Atomic uintptr_t token; /* the handle, 0 while the slot is free */
    uintptr_t last_token;
    struct project *next_free;

    pthread_mutex_t lock;      /* recursive, since a callback may call the library */
    int depth;                 /* calls in progress */
    bool torn;                 /* another thread was using it when the process forked */
    _Atomic uint64_t revision; /* grows with each change */
    element_view nodes, links;
} project;

/* handles.c */
project *find_project(EN_Project handle);
EN_Project legacy_handle(void);
bool enter_project(project *p, EN_Project handle);
int call_entered(project *p, int operation, bool changes, argument *arguments, int count);
int call_project(EN_Project handle, int operation, bool changes, argument *arguments, int count);

/* api.c */
int without_engine(int operation, argument *arguments, int count);

/* engine.c */
int call_engine(shared_project *shared, int operation, argument *arguments, int count);
void lock_engine(void);
void unlock_engine(void);
void abandon_engine(void);

/* shortcuts.c */
void suspend_shortcuts(project *p);
void resume_shortcuts(project *p);
void free_shortcuts(project *p);

#define ARGUMENT_OF(name, type, its_kind, field) \
    static inline argument name(type x) { return (argument){.kind = its_kind, .field = x}; }
ARGUMENT_OF(of_integer, long, arg_integer, integer)
ARGUMENT_OF(of_real, double, arg_real, real)
ARGUMENT_OF(of_opaque, void *, arg_opaque, pointer)
ARGUMENT_OF(of_chars, char *, arg_chars, pointer)
ARGUMENT_OF(of_ints, int *, arg_ints, pointer)
ARGUMENT_OF(of_longs, long *, arg_longs, pointer)
ARGUMENT_OF(of_floats, float *, arg_floats, pointer)
ARGUMENT_OF(of_doubles, double *, arg_doubles, pointer)
static inline argument of_user_data(void *x) { return of_integer((long)x); }
static inline argument of_text(const char *x) { return of_opaque((void *)x); }

/* ARGUMENT tags a value with its type. */
#define ARGUMENT(x)                                                                               \
    _Generic((x), int: of_integer, long: of_integer, float: of_real, double: of_real,             \
             const char *: of_text, char *: of_chars, int *: of_ints, long *: of_longs,           \
             float *: of_floats, double *: of_doubles, void *: of_user_data,                \
             default: of_opaque)(x)

#endif
