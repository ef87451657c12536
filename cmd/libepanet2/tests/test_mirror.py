"""The mirror in the C front changes no answer: random scripts run alike on a library built without it."""
import math
import os
import random
import unittest
from collections.abc import Iterator
from typing import Any

from binding import EN, ROOT, TOWN, opened

WITHOUT_MIRROR = ROOT / "build" / "lib" / "without-mirror.so"
LINKS = 14  # of the town, which has fewer nodes
WRITABLE_NODE = [EN.ELEVATION, EN.BASEDEMAND, EN.PATTERN, EN.EMITTER, EN.INITQUAL]
WRITABLE_LINK = [EN.DIAMETER, EN.LENGTH, EN.ROUGHNESS, EN.MINORLOSS, EN.INITSTATUS, EN.STATUS, EN.KBULK, EN.KWALL]
USUAL_VALUES: dict[int, list[float]] = {EN.STATUS: [0, 1, 1], EN.INITSTATUS: [0, 1, 1], EN.DIAMETER: [150, 200, 300]}
STEPS = [("runH",), ("runH",), ("nextH",), ("initH", 0), ("runQ",), ("nextQ",), ("getstatistic", EN.ITERATIONS)]
RARE = [
    ("closeH",), ("openH",), ("solveH",), ("solveQ",), ("openQ",), ("initQ", 0), ("closeQ",), ("setflowunits", EN.CMH),
    ("addnode", "new", EN.JUNCTION), ("addlink", "new", EN.PIPE, "new", "11"), ("deletelink", 9, 0), ("setnodeid", 3, "new"),
    ("adddemand", 2, 1.0, "p2", ""), ("deletedemand", 3, 1), ("deletedemand", 4, 1), ("addpattern", "new"),
    ("setpattern", 1, [1.0, 2.0], 2), ("deletepattern", 2), ("setoption", EN.PRESS_UNITS, EN.KPA), ("setcoord", 2, 5, 6),
    ("setlinkvalue", 7, EN.LEAK_AREA, 0), ("setlinkvalue", 7, EN.LEAK_EXPAN, 0), ("setcurvevalue", 2, 2, 5, 900),
    ("setcontrol", 1, EN.HILEVEL, 3, 0, 4, 9), ("setlinknodes", 9, 3, 7), ("setlinktype", 2, EN.CVPIPE, 0),
    ("setjuncdata", 4, 12, 3, ""), ("close",), ("open", TOWN, "/dev/null", ""),
]


def accessor(draw: random.Random) -> Any:
    """Returns a function from an index to a call, as in the body of a script's loop."""
    entry, node_property, link_property = draw.choice([0, 1, 1, 2, 2, 3]), draw.randrange(34), draw.randrange(31)
    if draw.random() < 0.6:
        node_property = draw.choice(WRITABLE_NODE + [EN.PRESSURE, EN.HEAD, EN.DEMAND])
        link_property = draw.choice(WRITABLE_LINK + [EN.FLOW, EN.VELOCITY, EN.SETTING, EN.INITSETTING])
    getter = draw.choice(["getcount", "getnodetype", "getlinktype", "getnumdemands", "getlinknodes", "getcoord",
                          "getpatternlen", "getnodeid", "getlinkid", "getpatternid"])
    finder = draw.choice(["getnodeindex", "getlinkindex", "getpatternindex"])

    def value(which: int = -1) -> float:
        return draw.choice(USUAL_VALUES.get(which, [1, 2, 0.5]) * 8 + [0, 0.3, -1, 3, math.nan, math.inf])
    return draw.choice([
        lambda i: ("getnodevalue", i, node_property), lambda i: ("setnodevalue", i, node_property, value()),
        lambda i: ("getlinkvalue", i, link_property), lambda i: ("setlinkvalue", i, link_property, value(link_property)),
    ] * 4 + [
        lambda i: ("getbasedemand", i, entry), lambda i: ("setbasedemand", i, entry, value()),
        lambda i: ("getdemandpattern", i, entry), lambda i: ("setdemandpattern", i, entry, draw.randrange(4)),
        lambda i: ("getpatternvalue", entry, i % 5), lambda i: ("setpatternvalue", entry, i % 5, value()),
        lambda i: ("setpipedata", i, 100 * value(), value(EN.DIAMETER), value(), value()),
        lambda i: ("setjuncdata", i, value(), value(), draw.choice([None, "", "p2", "new"])),
        lambda i: (getter, i), lambda i: (finder, draw.choice([None, "", "new", "p2", "v1", i, i + 10])),
    ])


def script(draw: random.Random) -> Iterator[tuple[Any, ...]]:
    yield from [("openH",), ("initH", 0), ("runH",), ("openQ",), ("initQ", 0)][:draw.randrange(6)]
    accessors = [accessor(draw) for _ in range(6)]
    for _ in range(12):
        body = draw.sample(accessors, draw.randint(1, 4))
        yield from (call(i) for i in range(draw.choice([0, 0, 9]), LINKS + 2) for call in body)
        yield from draw.choices(STEPS, k=draw.randrange(3)) + draw.choices(RARE, k=draw.choice([0, 0, 1, 2]))


class Mirror(unittest.TestCase):
    def test_random_scripts(self) -> None:
        for seed in range(int(os.environ.get("SCRIPTS", 200))):
            pair = [opened(), opened(TOWN, WITHOUT_MIRROR)]
            for number, call in enumerate(script(random.Random(seed))):
                got, want = (project.call(*call) for project in pair)
                if got != want:
                    for a, b in zip(got, want, strict=True):
                        self.assertAlmostEqual(a, b, delta=1e-9 * abs(b or 0), msg=(seed, number, call))
            for project in pair:
                project.deleteproject()
