/*
 * Getters and setters that seldom enter Go, which costs far more than they do.
 *
 * A setter that cannot fail leaves its value for the engine to collect at the next
 * call. A getter that is asked for one property of many elements fetches them all,
 * and answers from that copy until something changes.
 */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "front.h"

/* One call into Go costs about as much as copying this many values. */
enum { VALUES_PER_CALL = 32 };

void suspend_shortcuts(project *p) {
    atomic_store_explicit(&p->nodes.reach, 0, memory_order_relaxed);
    atomic_store_explicit(&p->links.reach, 0, memory_order_relaxed);
    atomic_store_explicit(&p->revision, p->revision + 1, memory_order_release);
}

static void free_cache(element_view *view) {
    for (int i = 0; i < CACHED_PROPERTIES; i++) {
        free(view->cached[i].values);
        view->cached[i].values = NULL;
    }
    view->length = 0;
}

void free_shortcuts(project *p) {
    free_cache(&p->nodes);
    free_cache(&p->links);
    for (int i = 0; i < deferred_count; i++) {
        free(p->shared.deferred[i].values);
        p->shared.deferred[i] = (deferred_column){0};
    }
    p->shared.waiting = false;
}

void resume_shortcuts(project *p) {
    if (p->nodes.length != p->shared.nodes || p->links.length != p->shared.links) {
        free_shortcuts(p);
        p->nodes.length = p->shared.nodes;
        p->links.length = p->shared.links;
    }
    atomic_store_explicit(&p->nodes.reach, p->nodes.length, memory_order_release);
    atomic_store_explicit(&p->links.reach, p->links.length, memory_order_release);
}

static bool within(element_view *view, int index) { return index >= 1 && index <= view->reach; }

/* Fetches the whole column once the single calls have cost as much as that will. */
static void count_miss(project *p, element_view *view, int property, int fetch_all) {
    cached_column *column = &view->cached[property];
    if (column->missed != p->revision) {
        column->missed = p->revision;
        column->misses = 0;
    }
    if (column->misses++ != 1 + view->length / VALUES_PER_CALL) return;
    if (!column->values && !(column->values = malloc(view->length * sizeof(double)))) return;
    argument list[] = {ARGUMENT(property), ARGUMENT(column->values)};
    if (call_entered(p, fetch_all, false, list, 2) == 0)
        column->filled = p->revision;
    else
        column->misses = INT_MIN; /* some element lacks the property */
}

static inline int get(EN_Project handle, bool of_node, int index, int property, double *value) {
    project *p = find_project(handle);
    element_view *view = !p ? NULL : of_node ? &p->nodes : &p->links;
    bool cacheable = view && value && property >= 0 && property < CACHED_PROPERTIES;
    if (cacheable && within(view, index) && !p->shared.waiting && view->cached[property].filled == p->revision) {
        *value = view->cached[property].values[index - 1];
        return 0;
    }

    int operation = of_node ? op_getnodevalue : op_getlinkvalue;
    argument list[] = {ARGUMENT(index), ARGUMENT(property), ARGUMENT(value)};
    if (!cacheable || !enter_project(p, handle)) return call_project(handle, operation, false, list, 3);
    int code = call_entered(p, operation, false, list, 3);
    if (code == 0 && within(view, index))
        count_miss(p, view, property, of_node ? op_getnodevalues : op_getlinkvalues);
    pthread_mutex_unlock(&p->lock);
    return code;
}

int EN_getnodevalue(EN_Project handle, int node, int property, double *value) {
    return get(handle, true, node, property, value);
}

int EN_getlinkvalue(EN_Project handle, int link, int property, double *value) {
    return get(handle, false, link, property, value);
}

static void allocate_column(project *p, deferred_column *column, int length) {
    pthread_mutex_lock(&p->lock);
    double *values = column->length ? NULL : calloc(1, length * sizeof(double) + length / deferred_block + 1);
    if (values) {
        for (int i = 0; i < length; i++) values[i] = NAN;
        column->values = values;
        column->touched = (unsigned char *)(values + length);
        __atomic_store_n(&column->length, length, __ATOMIC_RELEASE);
    }
    pthread_mutex_unlock(&p->lock);
}

static inline bool defer(project *p, element_view *view, int which, int index, double value) {
    if (!within(view, index) || !isfinite(value)) return false;
    deferred_column *column = &p->shared.deferred[which];
    if (!__atomic_load_n(&column->length, __ATOMIC_ACQUIRE)) allocate_column(p, column, view->length);
    if (index > column->length) return false;
    column->values[index - 1] = value;
    column->touched[(index - 1) / deferred_block] = true;
    p->shared.waiting = true;
    return true;
}

__attribute__((noinline)) static int set_now(EN_Project handle, int operation, int index, int property, double value) {
    argument list[] = {ARGUMENT(index), ARGUMENT(property), ARGUMENT(value)};
    return call_project(handle, operation, true, list, 3);
}

int EN_setnodevalue(EN_Project handle, int node, int property, double value) {
    project *p = find_project(handle);
    if (p && property == EN_BASEDEMAND && defer(p, &p->nodes, deferred_demand, node, value)) return 0;
    return set_now(handle, op_setnodevalue, node, property, value);
}

int EN_setlinkvalue(EN_Project handle, int link, int property, double value) {
    project *p = find_project(handle);
    if (p && value > 0 && (property == EN_DIAMETER || property == EN_ROUGHNESS) &&
        defer(p, &p->links, property == EN_DIAMETER ? deferred_diameter : deferred_roughness, link, value))
        return 0;
    return set_now(handle, op_setlinkvalue, link, property, value);
}
