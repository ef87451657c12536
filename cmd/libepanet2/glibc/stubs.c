/*
 * Stand-ins for libpthread.so.0 and libdl.so.2 as they were before glibc 2.34 moved their functions
 * into libc. They are only linked against, never loaded. The library then asks for these functions
 * by their first versions, which every glibc from 2.17 on provides.
 */
#define STUB(name) void name(void) {}

#ifdef LIBDL
STUB(dlclose) STUB(dlerror) STUB(dlopen) STUB(dlsym)
#else
STUB(pthread_attr_getstack) STUB(pthread_attr_getstacksize) STUB(pthread_create) STUB(pthread_detach)
STUB(pthread_getattr_np) STUB(pthread_key_create) STUB(pthread_setspecific) STUB(pthread_sigmask)
STUB(pthread_mutexattr_destroy) STUB(pthread_mutexattr_init) STUB(pthread_mutexattr_settype)
#endif
