/*
 * Loads the Go engine on Linux. A Go runtime does not survive a fork, since its threads are
 * left behind. So the engine is a second shared object, held here as bytes, and each
 * process loads a copy of its own at its first call.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "front.h"

__asm__(".pushsection .rodata\n"
        "engine_start: .incbin \"" ENGINE_FILE "\"\n"
        "engine_end:\n"
        ".popsection");
extern const char engine_start[] __attribute__((visibility("hidden")));
extern const char engine_end[] __attribute__((visibility("hidden")));

static engine_entry *_Atomic entry;
static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static char failure[512];

/* Signal actions before and after the engine was loaded. */
static struct sigaction host_actions[NSIG], engine_actions[NSIG];

static void *fail(const char *cause) {
    snprintf(failure, sizeof failure, "%s", cause ? cause : "unknown cause");
    return NULL;
}

/* Tells why there is no engine, once. Every call tries again. */
__attribute__((format(printf, 1, 2))) static engine_entry *refuse(const char *format, ...) {
    static bool told;
    if (told) return NULL;
    told = true;
    va_list arguments;
    va_start(arguments, format);
    fputs("libepanet2: cannot load the engine: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\n", stderr);
    va_end(arguments);
    return NULL;
}

static bool write_engine(int fd) {
    for (const char *next = engine_start; next < engine_end;) {
        ssize_t written = write(fd, next, engine_end - next);
        if (written < 0 && errno != EINTR) return false;
        if (written > 0) next += written;
    }
    return true;
}

/*
 * dlopen knows an object by its path, and a descriptor's path may well be that of an
 * engine loaded earlier. Each "./" gives the same file another name.
 */
static void *open_afresh(const char *folder, const char *name) {
    char path[PATH_MAX];
    size_t length = snprintf(path, sizeof path, "%s/", folder);
    while (length + strlen(name) + 3 < sizeof path) {
        length += sprintf(path + length, "./");
        strcpy(path + length, name);
        void *earlier = dlopen(path, RTLD_LAZY | RTLD_NOLOAD);
        if (!earlier) {
            void *engine = dlopen(path, RTLD_NOW | RTLD_LOCAL);
            return engine ? engine : fail(dlerror());
        }
        dlclose(earlier);
    }
    return fail(strerror(ENAMETOOLONG));
}

static void *open_descriptor(int fd, const char *folder, const char *name) {
    void *engine = write_engine(fd) ? open_afresh(folder, name) : fail(strerror(errno));
    close(fd);
    return engine;
}

static void *open_from_memory(void) {
    int fd = syscall(SYS_memfd_create, "libepanet2-engine", MFD_CLOEXEC); /* glibc has no function for it before 2.27 */
    if (fd < 0) return fail(strerror(errno));
    char name[16];
    snprintf(name, sizeof name, "%d", fd);
    return open_descriptor(fd, "/proc/self/fd", name);
}

/* For systems without /proc, or that forbid running code from memory. */
static void *open_from_file(void) {
    const char *folder = getenv("TMPDIR");
    if (!folder || !*folder) folder = "/tmp";
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/libepanet2-XXXXXX", folder);
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd < 0) return fail(strerror(errno));
    void *engine = open_descriptor(fd, folder, strrchr(path, '/') + 1);
    unlink(path);
    return engine;
}

static void record_actions(struct sigaction *actions) {
    for (int signal = 1; signal < NSIG; signal++) sigaction(signal, NULL, &actions[signal]);
}

/*
 * The Go runtime reserves this much address space, nearly all of it never used, and ends
 * the process if it cannot. So it is not started under a limit that leaves less.
 */
enum { RESERVED_MB = 1700 };

static bool has_address_space(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return true;
    size_t size = (size_t)RESERVED_MB << 20;
    void *space = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return space != MAP_FAILED && munmap(space, size) == 0;
}

static engine_entry *load(void) {
    if (!has_address_space()) {
        return refuse("it needs %d MB of free address space; raise the limit of ulimit -v", RESERVED_MB);
    }
    struct rlimit descriptors;
    getrlimit(RLIMIT_NOFILE, &descriptors);
    record_actions(host_actions);

    /* The runtime's threads inherit this mask, which leaves the host's signals to the host's threads. */
    sigset_t all, hosts;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &hosts);
    void *engine = open_from_memory();
    if (!engine) engine = open_from_file();
    pthread_sigmask(SIG_SETMASK, &hosts, NULL);
    engine_entry *found = engine ? (engine_entry *)dlsym(engine, "pipewright_call") : NULL;
    if (!found) return refuse("%s; mount /proc, or set TMPDIR to a folder from which programs may run", failure);

    int version; /* the first call waits for the runtime to start */
    argument list[] = {ARGUMENT(&version)};
    found(NULL, op_getversion, list, 1);
    record_actions(engine_actions);
    setrlimit(RLIMIT_NOFILE, &descriptors); /* Go raises it, which the host did not ask for */
    return found;
}

/*
 * On arm64, Go keeps a word below its stack pointer, which a signal taken on that stack destroys.
 * The runtime moves the handlers that it finds at its start to another stack. This moves those
 * that the host has installed since, whenever a run begins.
 */
static void move_handlers_off_the_stack(int operation) {
#ifdef __aarch64__
    bool begins = operation == op_runproject || operation == op_open || operation == op_openX || operation == op_init ||
                  operation == op_openH || operation == op_solveH || operation == op_openQ || operation == op_solveQ;
    for (int signal = 1; begins && signal < NSIG; signal++) {
        struct sigaction action;
        if (sigaction(signal, NULL, &action) != 0 || action.sa_flags & SA_ONSTACK) continue;
        action.sa_flags |= SA_ONSTACK;
        sigaddset(&action.sa_mask, SIGURG); /* that stack is too small for the runtime's handler on top */
        if (action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN) sigaction(signal, &action, NULL);
    }
#else
    (void)operation;
#endif
}

int call_engine(shared_project *shared, int operation, argument *arguments, int count) {
    move_handlers_off_the_stack(operation);
    engine_entry *call = entry;
    if (!call) {
        lock_engine();
        if (!entry) entry = load();
        call = entry;
        unlock_engine();
    }
    return call ? call(shared, operation, arguments, count) : without_engine(operation, arguments, count);
}

void lock_engine(void) { pthread_mutex_lock(&loading); }

void unlock_engine(void) { pthread_mutex_unlock(&loading); }

/* In a child: forgets the dead runtime, and takes back the signals that it still holds. */
void abandon_engine(void) {
    if (!entry) return;
    entry = NULL;
    for (int signal = 1; signal < NSIG; signal++) {
        struct sigaction now;
        void (*engines)(int) = engine_actions[signal].sa_handler;
        if (engines != host_actions[signal].sa_handler && sigaction(signal, NULL, &now) == 0 &&
            now.sa_handler == engines)
            sigaction(signal, &host_actions[signal], NULL);
    }
}
