/* How the C front calls the Go engine. Both sides include this file. */
#ifndef PIPEWRIGHT_CALL_H
#define PIPEWRIGHT_CALL_H

#include <stdint.h>

typedef void (*progress_callback)(char *message);
typedef void (*report_callback)(void *user_data, void *handle, const char *line);

enum operation {
    op_deleteproject,
    op_getversion,
    op_geterror,
#define QUERY(name, ...) op_##name,
#define COMMAND QUERY
#define SHORTCUT QUERY
#include "functions.def"
#undef QUERY
#undef COMMAND
#undef SHORTCUT
    op_count
};

/* The kinds from arg_chars on are pointers that must not be NULL. */
enum argument_kind { arg_integer, arg_real, arg_opaque, arg_chars, arg_ints, arg_longs, arg_floats, arg_doubles };

typedef struct {
    int kind;
    long integer;
    double real;
    void *pointer;
} argument;

/* The properties whose new values can wait in the front until the next call. */
enum { deferred_demand, deferred_diameter, deferred_roughness, deferred_count };
enum { deferred_block = 64 };

typedef struct {
    double *values;         /* one for each element, NaN where nothing waits */
    unsigned char *touched; /* one for each block of values: something waits in it */
    int length;
} deferred_column;

/* What the front and the engine both know of a project. */
typedef struct {
    uintptr_t handle;   /* as the host knows it */
    uintptr_t project;  /* the engine's key for it, 0 before the first call */
    uintptr_t address;  /* where it lives; with no key, in the engine of a parent process */
    int nodes, links;   /* 0 while it is closed */
    int waiting;        /* some deferred value has yet to be applied */
    deferred_column deferred[deferred_count];
    report_callback on_line;
    uintptr_t user_data; /* need not be an address, so Go must not see it as one */
} shared_project;

/* The engine's one export. project is NULL for a bad handle and for calls that take none. */
typedef int engine_entry(shared_project *project, int operation, argument *arguments, int count);

#endif
