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
    op_fill,
#define QUERY(name, ...) op_##name,
#define ACTION QUERY
#define EDIT QUERY
#define MIRRORED QUERY
#define MIRRORED_REAL QUERY
#include "functions.def"
#undef QUERY
#undef ACTION
#undef EDIT
#undef MIRRORED
#undef MIRRORED_REAL
    op_count
};

/* The kinds from arg_chars on are pointers that must not be NULL. */
enum argument_kind { arg_integer, arg_real, arg_opaque, arg_chars, arg_ints, arg_longs, arg_floats, arg_doubles };

typedef struct {
    int kind;
    intptr_t integer;
    double real;
    void *pointer;
} argument;

/* The columns of the mirror: see mirror.c. The first ones go by EN_NodeProperty and EN_LinkProperty. */
enum { node_properties = 33, link_properties = 30, id_size = 32 };
enum {
    col_node_value = 0,
    col_link_value = col_node_value + node_properties,
    col_count = col_link_value + link_properties, /* by EN_CountType, plus one */
    col_node_type, col_x, col_y, col_demand_count, col_link_type, col_from, col_to, col_pattern_length,
    col_base_demand, col_demand_pattern, col_factor, /* with a row of cells for each element */
    col_node_id, col_link_id, col_pattern_id,        /* with id_size bytes of text for each */
    column_count
};

enum cell_state { cell_read_only, cell_writable, cell_written };

/* One property of all elements of a kind. The engine allocates and fills it, and says what may be done with it. */
typedef struct {
    int length;            /* elements that it serves; 0 while it is outdated */
    int uses;              /* since it was filled */
    double *values;        /* NaN where the engine must be asked */
    unsigned char *states; /* a cell_state for each value */
    int *first;            /* where each row starts, and the last ends; for IDs, a hash table of the front's */

    double least, most;    /* the values that a writable cell takes */
    unsigned char whole;   /* and only whole numbers */
    unsigned char change;  /* a bit for what a write changes in its element; 0 if no cell is writable */
    unsigned char follows; /* the changes of an element that void its value here */
    unsigned char result;  /* any call but a query outdates it */

    int elements, cells;   /* as last filled */
    int break_even;        /* so many calls of the engine cost as much as filling it */
    int misses;            /* since it was filled */
} column;

/* What the front and the engine both know of a project. */
typedef struct {
    uintptr_t handle;      /* as the host knows it */
    uintptr_t project;     /* the engine's key for it, 0 before the first call */
    uintptr_t address;     /* where it lives; with no key, in the engine of a parent process */
    unsigned char waiting; /* some column has been written to */
    unsigned char written[column_count];
    column columns[column_count];
    report_callback on_line;
    uintptr_t user_data; /* need not be an address, so Go must not see it as one */
} shared_project;

/* The engine's one export. project is NULL for a bad handle and for calls that take none. */
typedef int engine_entry(shared_project *project, int operation, argument *arguments, int count);

#endif
