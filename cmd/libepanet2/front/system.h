/* What differs between Windows and the other systems. Include it before EPANET's headers. */
#ifndef PIPEWRIGHT_SYSTEM_H
#define PIPEWRIGHT_SYSTEM_H

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#undef TEXT

#define DLLEXPORT __declspec(dllexport)
#define INTERNAL
#define CAN_FORK 0

typedef CRITICAL_SECTION mutex;
static inline void make_mutex(mutex *m) { InitializeCriticalSection(m); }
static inline void lock(mutex *m) { EnterCriticalSection(m); }
static inline void unlock(mutex *m) { LeaveCriticalSection(m); }

#else

#include <pthread.h>

#define DLLEXPORT __attribute__((visibility("default")))
#define INTERNAL __attribute__((visibility("hidden")))
#define CAN_FORK 1

typedef pthread_mutex_t mutex;

/* It is recursive, as on Windows. */
static inline void make_mutex(mutex *m) {
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(m, &recursive);
    pthread_mutexattr_destroy(&recursive);
}

static inline void lock(mutex *m) { pthread_mutex_lock(m); }
static inline void unlock(mutex *m) { pthread_mutex_unlock(m); }

#endif
#endif
