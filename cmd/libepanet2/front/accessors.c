/* The getters and setters that the mirror serves. Whatever it cannot answer, errors included, goes to the engine. */
#include <math.h>
#include <string.h>

#include "front.h"

#define QUICK static inline __attribute__((always_inline))
#define SLOW static __attribute__((noinline))

_Static_assert(node_properties == EN_FULLDEMAND + 1 && link_properties == EN_VALVE_TYPE + 1, "a column for each property");
_Static_assert(id_size == EN_MAXID + 1, "a cell holds an ID");

/* A cell, by its column, its element and, where that has a row of cells, its entry. Column -1 is none. */
typedef struct {
    int which, index, entry;
} place;

QUICK place node_value(int index, int property) {
    return (place){(unsigned)property < node_properties ? col_node_value + property : -1, index, 0};
}

QUICK place link_value(int index, int property) {
    return (place){(unsigned)property < link_properties ? col_link_value + property : -1, index, 0};
}

QUICK place row_entry(int which, int index, int entry) { return (place){entry > 0 ? which : -1, index, entry}; }

/* Returns the project if its mirror may answer and the column has the element. */
QUICK project *serving(EN_Project handle, place at) {
    project *p = slot_of((uintptr_t)handle);
    if (at.which < 0 || !p || !handle || p->mirror_token != (uintptr_t)handle) return NULL;
    return at.index - 1u < (unsigned)__atomic_load_n(&p->shared.columns[at.which].length, __ATOMIC_ACQUIRE) ? p : NULL;
}

/* Returns the position of a cell, or -1 beyond the end of its row. */
QUICK int cell_of(column *c, place at) {
    __atomic_store_n(&c->uses, __atomic_load_n(&c->uses, __ATOMIC_RELAXED) + 1u, __ATOMIC_RELAXED);
    if (at.entry == 0) return at.index - 1;
    int first = c->first[at.index - 1];
    return at.entry <= c->first[at.index] - first ? first + at.entry - 1 : -1;
}

QUICK bool read_cell(EN_Project handle, place at, bool only_writable, double *value) {
    project *p = serving(handle, at);
    if (!p) return false;
    column *c = &p->shared.columns[at.which];
    int cell = cell_of(c, at);
    if (cell < 0 || isnan(c->values[cell]) || (only_writable && c->states[cell] == cell_read_only)) return false;
    *value = c->values[cell];
    return true;
}

QUICK bool allows(const column *c, double value) {
    return value >= c->least && value <= c->most && (!c->whole || value == (int)value);
}

QUICK bool write_cell(EN_Project handle, place at, double value) {
    project *p = serving(handle, at);
    if (!p) return false;
    column *c = &p->shared.columns[at.which];
    int cell = cell_of(c, at);
    if (cell < 0 || !allows(c, value) || c->states[cell] == cell_read_only) return false;
    c->values[cell] = value + 0.0; /* which turns -0 into 0 */
    c->states[cell] = cell_written;
    p->shared.written[at.which] = p->shared.waiting = true;
    if (p->followed & c->change) void_followers(p, c, at.index);
    return true;
}

SLOW bool read_after_miss(EN_Project handle, place at, bool only_writable, double *value) {
    return at.which >= 0 && note_miss(handle, at.which) && read_cell(handle, at, only_writable, value);
}

QUICK bool look_up(EN_Project handle, place at, double *value) {
    return read_cell(handle, at, false, value) || read_after_miss(handle, at, false, value);
}

QUICK bool is_writable(EN_Project handle, place at) {
    double held;
    return read_cell(handle, at, true, &held) || read_after_miss(handle, at, true, &held);
}

QUICK bool look_up_int(EN_Project handle, place at, int *value) {
    double held;
    if (!value || !look_up(handle, at, &held)) return false;
    *value = (int)held;
    return true;
}

#define ASK(handle, name, ...) \
    call_project(handle, op_##name, NOTHING, (argument[]){__VA_ARGS__}, sizeof((argument[]){__VA_ARGS__}) / sizeof(argument))

SLOW int ask_int(EN_Project handle, int operation, int index, int *value) {
    argument list[] = {ARGUMENT(index), ARGUMENT(value)};
    return call_project(handle, operation, NOTHING, list, 2);
}

SLOW int get_after_miss(EN_Project handle, place at, bool only_writable, int operation, int second, double *value) {
    if (value && read_after_miss(handle, at, only_writable, value)) return 0;
    argument list[] = {ARGUMENT(at.index), ARGUMENT(second), ARGUMENT(value)};
    return call_project(handle, operation, NOTHING, list, 3);
}

/* The operation takes the index, a second number and the value, here and below. */
QUICK int get(EN_Project handle, place at, bool only_writable, int operation, int second, double *value) {
    if (value && read_cell(handle, at, only_writable, value)) return 0;
    return get_after_miss(handle, at, only_writable, operation, second, value);
}

/* A property that has writable cells bears on no other figure, whichever cell is set. */
SLOW int set_after_miss(EN_Project handle, place at, int operation, int second, double value) {
    if (at.which >= 0 && !serving(handle, at) && note_miss(handle, at.which) && write_cell(handle, at, value)) return 0;
    argument list[] = {ARGUMENT(at.index), ARGUMENT(second), ARGUMENT(value)};
    if (operation == op_setdemandpattern) list[2] = ARGUMENT((int)value);
    project *p = slot_of((uintptr_t)handle);
    bool alone = p && at.which >= 0 && p->shared.columns[at.which].change;
    int code = call_project(handle, operation, alone ? RESULTS : ANYTHING, list, 3);
    if (code == 0 && (p = serving(handle, at))) {
        column *c = &p->shared.columns[at.which];
        int cell = cell_of(c, at);
        if (cell >= 0) c->values[cell] = NAN;
    }
    return code;
}

QUICK int set(EN_Project handle, place at, int operation, int second, double value) {
    return write_cell(handle, at, value) ? 0 : set_after_miss(handle, at, operation, second, value);
}

int EN_getnodevalue(EN_Project handle, int node, int property, double *value) {
    return get(handle, node_value(node, property), false, op_getnodevalue, property, value);
}

int EN_setnodevalue(EN_Project handle, int node, int property, double value) {
    return set(handle, node_value(node, property), op_setnodevalue, property, value);
}

int EN_getlinkvalue(EN_Project handle, int link, int property, double *value) {
    return get(handle, link_value(link, property), false, op_getlinkvalue, property, value);
}

int EN_setlinkvalue(EN_Project handle, int link, int property, double value) {
    return set(handle, link_value(link, property), op_setlinkvalue, property, value);
}

int EN_getpatternvalue(EN_Project handle, int pattern, int period, double *value) {
    return get(handle, row_entry(col_factor, pattern, period), false, op_getpatternvalue, period, value);
}

int EN_setpatternvalue(EN_Project handle, int pattern, int period, double value) {
    return set(handle, row_entry(col_factor, pattern, period), op_setpatternvalue, period, value);
}

/* The first demand category is also a property of its node, whose cell is writable wherever there is one. */
int EN_getbasedemand(EN_Project handle, int node, int category, double *value) {
    if (category == 1) return get(handle, node_value(node, EN_BASEDEMAND), true, op_getbasedemand, 1, value);
    return get(handle, row_entry(col_base_demand, node, category), false, op_getbasedemand, category, value);
}

int EN_setbasedemand(EN_Project handle, int node, int category, double value) {
    if (category == 1) return set(handle, node_value(node, EN_BASEDEMAND), op_setbasedemand, 1, value);
    return set(handle, row_entry(col_base_demand, node, category), op_setbasedemand, category, value);
}

static place demand_pattern(int node, int category) {
    return category == 1 ? node_value(node, EN_PATTERN) : row_entry(col_demand_pattern, node, category);
}

int EN_getdemandpattern(EN_Project handle, int node, int category, int *pattern) {
    place at = demand_pattern(node, category);
    double held;
    if (!pattern || !(read_cell(handle, at, true, &held) || read_after_miss(handle, at, true, &held)))
        return ASK(handle, getdemandpattern, ARGUMENT(node), ARGUMENT(category), ARGUMENT(pattern));
    *pattern = (int)held;
    return 0;
}

int EN_setdemandpattern(EN_Project handle, int node, int category, int pattern) {
    return set(handle, demand_pattern(node, category), op_setdemandpattern, category, pattern);
}

/* Of the links only a pipe has a length to write, and then it takes all four sizes or none. */
int EN_setpipedata(EN_Project handle, int link, double length, double diameter, double roughness, double minor_loss) {
    bool usual = length > 0 && diameter > 0 && roughness > 0 && minor_loss >= 0 && isfinite(length + diameter + roughness + minor_loss);
    if (usual && is_writable(handle, link_value(link, EN_LENGTH))) {
        int code = EN_setlinkvalue(handle, link, EN_LENGTH, length);
        if (code == 0) code = EN_setlinkvalue(handle, link, EN_DIAMETER, diameter);
        if (code == 0) code = EN_setlinkvalue(handle, link, EN_ROUGHNESS, roughness);
        return code ? code : EN_setlinkvalue(handle, link, EN_MINORLOSS, minor_loss);
    }
    argument list[] = {ARGUMENT(link), ARGUMENT(length), ARGUMENT(diameter), ARGUMENT(roughness), ARGUMENT(minor_loss)};
    return call_project(handle, op_setpipedata, ANYTHING, list, 5);
}

#define INT_GETTER(name, which, offset)                                                                       \
    int EN_##name(EN_Project handle, int index, int *value) {                                                 \
        place at = {which, (int)((unsigned)index + offset), 0};                                               \
        return look_up_int(handle, at, value) ? 0 : ask_int(handle, op_##name, index, value);                 \
    }
INT_GETTER(getcount, col_count, 1)
INT_GETTER(getnodetype, col_node_type, 0)
INT_GETTER(getnumdemands, col_demand_count, 0)
INT_GETTER(getlinktype, col_link_type, 0)
INT_GETTER(getpatternlen, col_pattern_length, 0)

int EN_getlinknodes(EN_Project handle, int link, int *from, int *to) {
    if (to && look_up_int(handle, (place){col_from, link, 0}, from) && look_up_int(handle, (place){col_to, link, 0}, to)) return 0;
    return ASK(handle, getlinknodes, ARGUMENT(link), ARGUMENT(from), ARGUMENT(to));
}

int EN_getcoord(EN_Project handle, int node, double *x, double *y) {
    if (x && y && look_up(handle, (place){col_x, node, 0}, x) && look_up(handle, (place){col_y, node, 0}, y)) return 0;
    return ASK(handle, getcoord, ARGUMENT(node), ARGUMENT(x), ARGUMENT(y));
}

/* Returns a column of IDs that has the element, or NULL. */
QUICK column *ids_with(EN_Project handle, int which, int index) {
    place at = {which, index, 0};
    project *p = serving(handle, at);
    if (!p && !(note_miss(handle, which) && (p = serving(handle, at)))) return NULL;
    cell_of(&p->shared.columns[which], at);
    return &p->shared.columns[which];
}

QUICK bool copy_id(EN_Project handle, int which, int index, char *id) {
    column *ids = id ? ids_with(handle, which, index) : NULL;
    const char *held = ids ? (const char *)ids->values + (size_t)(index - 1) * id_size : "";
    return *held && strcpy(id, held);
}

QUICK bool find_index(EN_Project handle, int which, const char *id, int *index) {
    column *ids = id && index ? ids_with(handle, which, 1) : NULL;
    return ids && (*index = find_id(ids, id));
}

#define ID_GETTERS(kind)                                                                                               \
    int EN_get##kind##id(EN_Project handle, int index, char *id) {                                                     \
        return copy_id(handle, col_##kind##_id, index, id) ? 0 : ASK(handle, get##kind##id, ARGUMENT(index), ARGUMENT(id)); \
    }                                                                                                                  \
    int EN_get##kind##index(EN_Project handle, const char *id, int *index) {                                           \
        if (find_index(handle, col_##kind##_id, id, index)) return 0;                                                  \
        return ASK(handle, get##kind##index, ARGUMENT(id), ARGUMENT(index));                                           \
    }
ID_GETTERS(node)
ID_GETTERS(link)
ID_GETTERS(pattern)

/* A junction with a demand takes its three figures, or none. */
int EN_setjuncdata(EN_Project handle, int node, double elevation, double demand, const char *pattern_id) {
    int pattern = 0;
    if (isfinite(elevation + demand) && is_writable(handle, node_value(node, EN_BASEDEMAND)) &&
        (!pattern_id || !*pattern_id || find_index(handle, col_pattern_id, pattern_id, &pattern))) {
        int code = EN_setnodevalue(handle, node, EN_ELEVATION, elevation);
        if (code == 0) code = EN_setnodevalue(handle, node, EN_BASEDEMAND, demand);
        return code ? code : EN_setnodevalue(handle, node, EN_PATTERN, pattern);
    }
    argument list[] = {ARGUMENT(node), ARGUMENT(elevation), ARGUMENT(demand), ARGUMENT(pattern_id)};
    return call_project(handle, op_setjuncdata, ANYTHING, list, 4);
}

#define LEGACY_GETTER(name)                                         \
    int EN##name(int index, int second, float *value) {             \
        if (!value) return BAD_ARGUMENT;                            \
        double wide = 0;                                            \
        int code = EN_##name(legacy_handle, index, second, &wide);  \
        *value = (float)wide;                                       \
        return code;                                                \
    }
LEGACY_GETTER(getnodevalue)
LEGACY_GETTER(getlinkvalue)
LEGACY_GETTER(getbasedemand)
LEGACY_GETTER(getpatternvalue)
