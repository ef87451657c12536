/*
 * Handles and their projects. A handle is never an address: it holds a slot's number
 * and how often that slot has been used, so a stale or invented one is recognised.
 */
#include <stdio.h>
#include <stdlib.h>

#include "front.h"

project *_Atomic slot_chunks[SLOTS / CHUNK];
EN_Project legacy_handle;

static int slots_made;
static project *free_slots;
static mutex registry;

/* Called with the registry locked. */
static project *take_slot(void) {
    project *p = free_slots;
    if (p) {
        free_slots = p->next_free;
        return p;
    }
    if (slots_made == SLOTS) return NULL;
    if (slots_made % CHUNK == 0) slot_chunks[slots_made / CHUNK] = calloc(CHUNK, sizeof(project));
    if (!(p = slot_of(slots_made))) return NULL;
    make_mutex(&p->lock);
    p->last_token = slots_made++;
    return p;
}

int EN_createproject(EN_Project *handle) {
    if (!handle) return BAD_ARGUMENT;
    lock(&registry);
    project *p = take_slot();
    *handle = NULL;
    if (p) {
        do p->last_token += SLOTS;
        while (p->last_token < SLOTS);
        *handle = (EN_Project)p->last_token;
        p->shared = (shared_project){.handle = p->last_token};
        p->forked_in_use = false;
        p->token = p->last_token;
    }
    unlock(&registry);
    return p ? 0 : NO_MEMORY;
}

int EN_deleteproject(EN_Project handle) {
    project *p = handle == legacy_handle ? NULL : enter_project(handle);
    if (!p) return -1;
    if (p->depth > 0) { /* from one of its own callbacks */
        unlock(&p->lock);
        return BUSY;
    }
    p->token = p->mirror_token = 0;
    free_mirror(p);
    int code = p->shared.project ? call_engine(&p->shared, op_deleteproject, NULL, 0) : 0;
    unlock(&p->lock);

    lock(&registry);
    p->next_free = free_slots;
    free_slots = p;
    unlock(&registry);
    return code;
}

/* Returns the project of a handle, locked. It is NULL if there is none, or it was deleted while this thread waited. */
project *enter_project(EN_Project handle) {
    project *p = slot_of((uintptr_t)handle);
    if (!handle || !p || p->token != (uintptr_t)handle) return NULL;
    lock(&p->lock);
    if (p->token == (uintptr_t)handle) return p;
    unlock(&p->lock);
    return NULL;
}

int call_entered(project *p, int operation, effect changes, argument *arguments, int count) {
    if (p->forked_in_use) {
        p->forked_in_use = false;
        fputs("libepanet2: this project was in use when the process forked, so it is closed here; "
              "open it again in the child\n", stderr);
    }
    if (changes && p->depth > 0) return BUSY; /* from one of its own callbacks */
    if (!p->shared.project) changes = ANYTHING; /* the engine is about to make it, or copy it from a parent's */
    if (changes) atomic_store_explicit(&p->mirror_token, 0, memory_order_relaxed);
    p->depth++;
    int code = call_engine(&p->shared, operation, arguments, count);
    if (--p->depth == 0 && changes) {
        outdate_mirror(p, changes);
        atomic_store_explicit(&p->mirror_token, p->shared.handle, memory_order_release);
    }
    return code;
}

int call_project(EN_Project handle, int operation, effect changes, argument *arguments, int count) {
    project *p = enter_project(handle);
    if (!p) {
        call_engine(NULL, operation, arguments, count); /* clears the outputs, which ends the caller's loop */
        return NO_PROJECT;
    }
    int code = call_entered(p, operation, changes, arguments, count);
    unlock(&p->lock);
    return code;
}

#if CAN_FORK
static void before_fork(void) {
    lock(&registry);
    lock_engine();
}

static void after_fork_in_parent(void) {
    unlock_engine();
    unlock(&registry);
}

/* Each project keeps its address, from which the child's own engine will copy it. */
static void after_fork_in_child(void) {
    abandon_engine();
    for (int i = 0; i < slots_made; i++) {
        project *p = slot_of(i);
        if (p->depth > 0) {
            p->forked_in_use = true;
            p->shared.address = 0;
            forget_writes(p);
        }
        p->shared.project = 0;
        p->depth = 0;
        p->mirror_token = 0;
        make_mutex(&p->lock);
    }
    make_mutex(&registry);
    unlock_engine();
}
#endif

__attribute__((constructor)) static void start(void) {
    make_mutex(&registry);
#if CAN_FORK
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
#endif
    EN_createproject(&legacy_handle);
}
