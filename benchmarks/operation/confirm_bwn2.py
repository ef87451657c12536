#!/usr/bin/env python3
"""Runs a design of BWN-II in native EPANET: its week, and a power failure of two hours from each hour.

usage: confirm_bwn2.py DESIGN.inp      EPANET_LIB names a native EPANET 2.3 library
It prints the yearly cost of energy and the least margins, and exits with 1 if one is not above zero.
"""
import ctypes
import math
import os
import sys
from collections.abc import Iterator
from typing import Any

WEEKS, HOUR = 40, 3600
# The codes of the toolkit.
NODES, LINKS, CONTROLS, RULES, JUNCTION, TANK, PUMP, LINK_OBJECT = 0, 2, 5, 6, 0, 2, 2, 1
ELEVATION, LEVEL, DEMAND, HEAD, PRESSURE, MIN_LEVEL, MAX_LEVEL = 0, 8, 9, 10, 11, 20, 21
INITIAL_STATUS, INITIAL_SETTING, STATUS, POWER, PRICE, PRICE_PATTERN, DURATION, PATTERN_START = 4, 5, 11, 13, 9, 10, 0, 4

library, project = ctypes.CDLL(os.environ["EPANET_LIB"]), ctypes.c_void_p()


def call(name: str, *arguments: object) -> None:
    passed = [ctypes.c_double(a) if isinstance(a, float) else a for a in arguments]
    if (code := getattr(library, "EN_" + name)(project, *passed)) > 100:
        sys.exit(f"EN_{name}: error {code}")


def get(name: str, *arguments: object, kind: Any = ctypes.c_double) -> Any:
    value = kind()
    call(name, *arguments, ctypes.byref(value))
    return value.value


def all_nodes(what: int) -> list[float]:
    values = (ctypes.c_double * len(nodes))()
    call("getnodevalues", what, values)
    return [0.0, *values]


def steps() -> Iterator[int]:
    """Yields the time of each solved step, after noting its margins."""
    call("initH", 10)
    while True:
        time = get("runH", kind=ctypes.c_long)
        pressure, demand, head = all_nodes(PRESSURE), all_nodes(DEMAND), all_nodes(HEAD)
        level.update({i: head[i] - floor[i] for i in tanks})
        note("pressure", min(pressure[i] - (25 if demand[i] > 0 else 0) for i in junctions))
        note("level above empty", min(level[i] - lowest[i] for i in tanks))
        yield time
        if get("nextH", kind=ctypes.c_long) == 0:
            return


def note(limit: str, margin: float) -> None:
    key = f"{limit}, {phase}"
    margins[key] = min(margins.get(key, math.inf), margin)


def has_standby(pump: int) -> bool:
    comment = ctypes.create_string_buffer(256)
    call("getcomment", LINK_OBJECT, pump, comment)
    return b"has standby power" in comment.value


library.EN_createproject(ctypes.byref(project))
call("open", os.fsencode(sys.argv[1]), os.devnull.encode(), b"")
nodes, links = (range(1, get("getcount", what, kind=ctypes.c_int) + 1) for what in (NODES, LINKS))
junctions, tanks = ([i for i in nodes if get("getnodetype", i, kind=ctypes.c_int) == kind] for kind in (JUNCTION, TANK))
pumps = [k for k in links if get("getlinktype", k, kind=ctypes.c_int) == PUMP]
valve, tariff = get("getlinkindex", b"V2", kind=ctypes.c_int), int(get("getoption", PRICE_PATTERN))
floor, lowest, highest, first = (
    {i: get("getnodevalue", i, what) for i in tanks} for what in (ELEVATION, MIN_LEVEL, MAX_LEVEL, LEVEL)
)
margins: dict[str, float] = {}
level: dict[int, float] = {}
hours, phase = {}, "week"

call("openH")
cost = rate = before = 0.0
for now in steps():
    cost, before = cost + rate * (now - before) / HOUR, now
    price = get("getoption", PRICE) * get("getpatternvalue", tariff, now // HOUR % 168 + 1)
    rate = price * sum(get("getlinkvalue", k, POWER) for k in pumps)
    if now % HOUR == 0:
        hours[now] = dict(level), get("getlinkvalue", valve, STATUS)
note("last level above first", min(level[i] - first[i] for i in tanks))
call("closeH")

# Every rule works a pump. In a failure a pump runs throughout, or not at all.
for rule in range(get("getcount", RULES, kind=ctypes.c_int), 0, -1):
    call("deleterule", rule)
for control in range(get("getcount", CONTROLS, kind=ctypes.c_int), 0, -1):
    link, whole, real = ctypes.c_int(), ctypes.c_int(), ctypes.c_double()
    results: list[Any] = [whole, link, real, whole, real]
    call("getcontrol", control, *map(ctypes.byref, results))
    if link.value in pumps:
        call("deletecontrol", control)
for k in pumps:
    call("setlinkvalue", k, INITIAL_SETTING, 1.0)
    call("setlinkvalue", k, INITIAL_STATUS, float(has_standby(k)))
phase = "power failures"
call("settimeparam", DURATION, ctypes.c_long(2 * HOUR))
for start in range(0, 167 * HOUR, HOUR):
    levels, status = hours[start]
    for i in tanks:
        call("setnodevalue", i, LEVEL, min(max(levels[i], lowest[i]), highest[i] - 1e-9))
    call("setlinkvalue", valve, INITIAL_STATUS, min(status, 1.0))
    call("settimeparam", PATTERN_START, ctypes.c_long(start))
    call("openH")
    for _ in steps():
        pass
    call("closeH")

print(f"energy: {WEEKS * cost:,.0f} a year")
for limit, margin in margins.items():
    print(f"{limit}: {margin:.3f} m to spare")
sys.exit(min(margins.values()) <= 0)
