/* Calls the Go engine where it is linked into the library: on Windows and macOS. */
#include <stdio.h>

#include "front.h"

engine_entry pipewright_call;

#ifdef _WIN32

/* The runtime's threads run on after FreeLibrary, so the library must stay. */
__attribute__((constructor)) static void pin_library(void) {
    HMODULE module;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (void *)pin_library, &module);
}

int call_engine(shared_project *shared, int operation, argument *arguments, int count) {
    return pipewright_call(shared, operation, arguments, count);
}

#else

/* A Go runtime does not survive a fork, and a linked one cannot be started again. */
static bool forked, told;

int call_engine(shared_project *shared, int operation, argument *arguments, int count) {
    if (!forked) return pipewright_call(shared, operation, arguments, count);
    if (!told) fputs("libepanet2: on this system it does not work after a fork; start workers with spawn or exec\n", stderr);
    told = true;
    return without_engine(operation, arguments, count);
}

void lock_engine(void) {}

void unlock_engine(void) {}

void abandon_engine(void) { forked = true; }

#endif
