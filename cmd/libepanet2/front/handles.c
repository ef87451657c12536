/*
 * Handles and their projects. A handle is never an address: it holds a slot's number
 * and how often that slot has been used, so a stale or invented one is recognised.
 */
#include <stdio.h>
#include <stdlib.h>

#include "front.h"

enum { SLOT_BITS = 20, SLOTS = 1 << SLOT_BITS, CHUNK = 16 };

/* Slots are never moved or freed, so finding one takes no lock. */
static project *_Atomic chunks[SLOTS / CHUNK];
static int slots_made;
static project *free_slots;
static pthread_mutex_t registry = PTHREAD_MUTEX_INITIALIZER;
static EN_Project legacy;

static project *slot(uintptr_t number) {
    project *chunk = atomic_load_explicit(&chunks[number / CHUNK], memory_order_acquire);
    return chunk ? chunk + number % CHUNK : NULL;
}

project *find_project(EN_Project handle) {
    project *p = slot((uintptr_t)handle % SLOTS);
    return handle && p && p->token == (uintptr_t)handle ? p : NULL;
}

EN_Project legacy_handle(void) { return legacy; }

static void make_lock(project *p) {
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&p->lock, &recursive);
    pthread_mutexattr_destroy(&recursive);
}

/* Called with the registry locked. */
static project *take_slot(void) {
    project *p = free_slots;
    if (p) {
        free_slots = p->next_free;
        return p;
    }
    if (slots_made == SLOTS) return NULL;
    if (slots_made % CHUNK == 0) chunks[slots_made / CHUNK] = calloc(CHUNK, sizeof(project));
    if (!(p = slot(slots_made))) return NULL;
    make_lock(p);
    p->last_token = slots_made++;
    p->revision = 1;
    return p;
}

int EN_createproject(EN_Project *handle) {
    if (!handle) return BAD_ARGUMENT;
    pthread_mutex_lock(&registry);
    project *p = take_slot();
    *handle = NULL;
    if (p) {
        do p->last_token += SLOTS;
        while (p->last_token < SLOTS);
        *handle = (EN_Project)p->last_token;
        p->shared = (shared_project){.handle = p->last_token};
        p->torn = false;
        p->token = p->last_token;
    }
    pthread_mutex_unlock(&registry);
    return p ? 0 : NO_MEMORY;
}

int EN_deleteproject(EN_Project handle) {
    project *p = find_project(handle);
    if (handle == legacy || !enter_project(p, handle)) return -1;
    if (p->depth > 0) { /* from one of its own callbacks */
        pthread_mutex_unlock(&p->lock);
        return BUSY;
    }
    p->token = 0;
    suspend_shortcuts(p);
    free_shortcuts(p);
    int code = p->shared.project ? call_engine(&p->shared, op_deleteproject, NULL, 0) : 0;
    pthread_mutex_unlock(&p->lock);

    pthread_mutex_lock(&registry);
    p->next_free = free_slots;
    free_slots = p;
    pthread_mutex_unlock(&registry);
    return code;
}

/* Locks p, unless it is NULL or was deleted while this thread waited. */
bool enter_project(project *p, EN_Project handle) {
    if (!p) return false;
    pthread_mutex_lock(&p->lock);
    if (p->token == (uintptr_t)handle) return true;
    pthread_mutex_unlock(&p->lock);
    return false;
}

int call_entered(project *p, int operation, bool changes, argument *arguments, int count) {
    if (p->torn) {
        p->torn = false;
        fputs("libepanet2: this project was in use when the process forked, so it is closed here; "
              "open it again in the child\n", stderr);
    }
    if (changes && p->depth > 0) return BUSY; /* from one of its own callbacks */
    changes = changes || p->shared.waiting || !p->shared.project;
    if (changes) suspend_shortcuts(p);
    p->depth++;
    int code = call_engine(&p->shared, operation, arguments, count);
    if (--p->depth == 0 && changes) resume_shortcuts(p);
    return code;
}

int call_project(EN_Project handle, int operation, bool changes, argument *arguments, int count) {
    project *p = find_project(handle);
    if (!enter_project(p, handle)) {
        call_engine(NULL, operation, arguments, count); /* clears the outputs, which ends the caller's loop */
        return NO_PROJECT;
    }
    int code = call_entered(p, operation, changes, arguments, count);
    pthread_mutex_unlock(&p->lock);
    return code;
}

static void before_fork(void) {
    pthread_mutex_lock(&registry);
    lock_engine();
}

static void after_fork_in_parent(void) {
    unlock_engine();
    pthread_mutex_unlock(&registry);
}

/* Each project keeps its address, from which the child's own engine will copy it. */
static void after_fork_in_child(void) {
    abandon_engine();
    for (int i = 0; i < slots_made; i++) {
        project *p = slot(i);
        if (p->depth > 0) {
            p->torn = true;
            p->shared.address = 0;
            p->shared.nodes = p->shared.links = 0;
        }
        p->shared.project = 0;
        p->depth = 0;
        suspend_shortcuts(p);
        make_lock(p);
    }
    after_fork_in_parent();
}

__attribute__((constructor)) static void start(void) {
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
    EN_createproject(&legacy);
}
