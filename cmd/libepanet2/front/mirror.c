/*
 * The mirror: a write-back cache of a project's figures and results, since entering Go costs
 * ten times what a getter or setter does.
 *
 * It holds columns, each one property of all elements of a kind. A getter reads its cell. A setter
 * that cannot fail writes its cell, and the engine collects it before the next call that reaches
 * it. The engine fills the columns and states their rules (see columns.go). This file decides
 * when to fill one and when it is outdated, and accessors.c reads and writes the cells.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "front.h"

static unsigned hash_of(const char *id) {
    unsigned hash = 0;
    while (*id) hash = 33 * hash + (unsigned char)*id++;
    return hash * 2654435761u;
}

/* A table has four slots for each ID, and room for a search to run on past the last. */
static int *first_slot(const column *ids, const char *id) {
    return ids->first + ((uint64_t)hash_of(id) * (4 * (uint64_t)ids->elements) >> 32);
}

static const char *id_at(const column *ids, int index) { return (const char *)ids->values + (size_t)(index - 1) * id_size; }

static bool index_ids(column *ids) {
    free(ids->first);
    if (!(ids->first = calloc(5 * (size_t)ids->elements + 1, sizeof(int)))) return false;
    for (int index = 1; index <= ids->elements; index++) {
        if (!*id_at(ids, index)) continue;
        int *slot = first_slot(ids, id_at(ids, index));
        while (*slot) slot++;
        *slot = index;
    }
    return true;
}

/* Returns the index of an ID in a filled column, or 0. */
int find_id(const column *ids, const char *id) {
    for (const int *slot = first_slot(ids, id); *slot; slot++) {
        const char *held = id_at(ids, *slot), *wanted = id;
        while (*held && *held == *wanted) held++, wanted++;
        if (*held == *wanted) return *slot;
    }
    return 0;
}

static bool fill(project *p, int which) {
    column *c = &p->shared.columns[which];
    argument list[] = {ARGUMENT(which)};
    c->uses = c->misses = 0;
    if (call_entered(p, op_fill, NOTHING, list, 1) != 0 || c->elements == 0) return false;
    if (which >= col_node_id && !index_ids(c)) return false;
    if (c->length == 0) p->filled[p->filled_count++] = which;
    p->followed |= c->follows;
    __atomic_store_n(&c->length, c->elements, __ATOMIC_RELEASE);
    return true;
}

/*
 * Counts a call that a column could not serve, and reports whether it has now been filled. That is
 * done once the misses have cost as much as a fill, or at once if the last fill paid for itself.
 */
bool note_miss(EN_Project handle, int which) {
#ifdef WITHOUT_MIRROR /* the tests compare with a library built so */
    return false;
#endif
    project *p = enter_project(handle);
    if (!p) return false;
    column *c = &p->shared.columns[which];
    bool paid = c->length == 0 && (unsigned)c->uses >= (unsigned)c->break_even;
    bool stays_as_it_is = c->length > 0 && which >= col_node_id; /* only the engine knows this ID */
    bool filled = p->depth == 0 && !stays_as_it_is && (paid || ++c->misses >= c->break_even) && fill(p, which);
    unlock(&p->lock);
    return filled;
}

/* Voids the values of one element that depend on a cell just written. */
void void_followers(project *p, const column *written, int index) {
    for (int i = 0; i < p->filled_count; i++) {
        column *c = &p->shared.columns[p->filled[i]];
        if (c->follows & written->change && index <= c->length) c->values[index - 1] = NAN;
    }
}

void outdate_mirror(project *p, effect changes) {
    int kept = 0;
    p->followed = 0;
    for (int i = 0; i < p->filled_count; i++) {
        column *c = &p->shared.columns[p->filled[i]];
        if (changes == ANYTHING || c->result) {
            c->length = 0;
        } else {
            p->filled[kept++] = p->filled[i];
            p->followed |= c->follows;
        }
    }
    p->filled_count = kept;
}

void forget_writes(project *p) {
    p->shared.waiting = false;
    memset(p->shared.written, 0, sizeof p->shared.written);
}

void free_mirror(project *p) {
    outdate_mirror(p, ANYTHING);
    forget_writes(p);
    for (column *c = p->shared.columns; c < p->shared.columns + column_count; c++) {
        free(c->values);
        free(c->states);
        free(c->first);
        *c = (column){0};
    }
}
