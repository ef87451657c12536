// One whole run of a model on an EPANET library, as its command-line program does it.
//
// usage: whole-run LIBRARY NETWORK.inp REPORT OUTPUT
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv) {
    void *library = argc == 5 ? dlopen(argv[1], RTLD_NOW) : NULL;
    int (*run)(const char *, const char *, const char *, void (*)(char *)) = library ? dlsym(library, "ENepanet") : NULL;
    if (!run) {
        fputs("usage: whole-run LIBRARY NETWORK.inp REPORT OUTPUT\n", stderr);
        return 2;
    }
    int code = run(argv[2], argv[3], argv[4], NULL);
    if (code > 100) fprintf(stderr, "toolkit error %d\n", code);
    return code > 100;
}
