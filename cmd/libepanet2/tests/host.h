/* What host.c and the file for each system share. */
#include <stdbool.h>

#include "epanet2.h"
#include "epanet2_2.h"

#ifdef _WIN32
#define NO_FILE "NUL"
#else
#define NO_FILE "/dev/null"
#endif

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == 0)

enum { THREADS = 8 };

/* host.c */
extern const char *town;
void fail(const char *file, int line, const char *condition);
EN_Project opened(const char *input, const char *report);
double far_pressure(double demand_factor);
bool file_holds(const char *path, const char *text);
int entries(const char *folder);

/* The system's own */
void in_threads(void (*work)(double *), double values[THREADS]);
long resident_kb(void);
int open_descriptors(void);
void test_system(bool emulated);
