/*
 * The C front of libepanet2. It exports the toolkit interface, checks handles, answers
 * what it can from a mirror of the project, and passes the other calls on to the Go engine.
 * It knows nothing about water.
 */
#ifndef PIPEWRIGHT_FRONT_H
#define PIPEWRIGHT_FRONT_H

#include <stdatomic.h>
#include <stdbool.h>

#include "system.h"

#include "call.h"
#include "epanet2.h"
#include "epanet2_2.h"

enum { NO_MEMORY = 101, NO_PROJECT = 102, BAD_ARGUMENT = 250, BUSY = 262 };

/* What a call may change: see functions.def. */
typedef enum { NOTHING, RESULTS, ANYTHING } effect;

typedef struct project {
    _Atomic uintptr_t mirror_token; /* the handle while the mirror may answer, else 0 */
    unsigned char followed;         /* the changes that some filled column follows */
    unsigned char filled_count, filled[column_count];
    shared_project shared;

    _Atomic uintptr_t token; /* the handle, 0 while the slot is free */
    uintptr_t last_token;
    struct project *next_free;

    mutex lock;         /* recursive, since a callback may call the library */
    int depth;          /* calls in progress */
    bool forked_in_use; /* another thread was using it when the process forked */
} project;

/* handles.c. A handle holds the number of its slot. Slots are never moved or freed, so finding one takes no lock. */
enum { SLOT_BITS = 20, SLOTS = 1 << SLOT_BITS, CHUNK = 16 };
extern INTERNAL project *_Atomic slot_chunks[SLOTS / CHUNK];
extern INTERNAL EN_Project legacy_handle;

static inline project *slot_of(uintptr_t handle) {
    project *chunk = atomic_load_explicit(&slot_chunks[handle % SLOTS / CHUNK], memory_order_acquire);
    return chunk ? chunk + handle % CHUNK : NULL;
}

project *enter_project(EN_Project handle);
int call_entered(project *p, int operation, effect changes, argument *arguments, int count);
int call_project(EN_Project handle, int operation, effect changes, argument *arguments, int count);

/* api.c */
int without_engine(int operation, argument *arguments, int count);

/* engine_embedded.c or engine_linked.c */
int call_engine(shared_project *shared, int operation, argument *arguments, int count);
void lock_engine(void);
void unlock_engine(void);
void abandon_engine(void);

/* mirror.c */
bool note_miss(EN_Project handle, int which);
void void_followers(project *p, const column *written, int index);
void outdate_mirror(project *p, effect changes);
void forget_writes(project *p);
void free_mirror(project *p);
int find_id(const column *ids, const char *id);

#define ARGUMENT_OF(name, type, its_kind, field) \
    static inline argument name(type x) { return (argument){.kind = its_kind, .field = x}; }
ARGUMENT_OF(of_integer, intptr_t, arg_integer, integer)
ARGUMENT_OF(of_real, double, arg_real, real)
ARGUMENT_OF(of_opaque, void *, arg_opaque, pointer)
ARGUMENT_OF(of_chars, char *, arg_chars, pointer)
ARGUMENT_OF(of_ints, int *, arg_ints, pointer)
ARGUMENT_OF(of_longs, long *, arg_longs, pointer)
ARGUMENT_OF(of_floats, float *, arg_floats, pointer)
ARGUMENT_OF(of_doubles, double *, arg_doubles, pointer)
static inline argument of_user_data(void *x) { return of_integer((intptr_t)x); }
static inline argument of_text(const char *x) { return of_opaque((void *)x); }

/* ARGUMENT tags a value with its type. */
#define ARGUMENT(x)                                                                               \
    _Generic((x), int: of_integer, long: of_integer, float: of_real, double: of_real,             \
             const char *: of_text, char *: of_chars, int *: of_ints, long *: of_longs,           \
             float *: of_floats, double *: of_doubles, void *: of_user_data,                \
             default: of_opaque)(x)

#endif
