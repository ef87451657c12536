"""Compares the library with EPANET's own, which EPANET_LIB names, and with WNTR on top of each."""
import importlib
import importlib.util
import os
import pathlib
import re
import tempfile
import unittest
from collections.abc import Iterator
from typing import Any

from binding import EN, LIBRARY, ROOT, SIGNATURES, TOWN, Project, opened

EPANET = os.environ.get("EPANET_LIB", "")
SHARED = os.environ.get("PIPEWRIGHT_SHARED", "")
NODE_RESULTS = [EN.DEMAND, EN.HEAD, EN.PRESSURE, EN.QUALITY, EN.TANKVOLUME, EN.DEMANDDEFICIT, EN.EMITTERFLOW,
                EN.LEAKAGEFLOW, EN.DEMANDFLOW, EN.FULLDEMAND]
LINK_RESULTS = [EN.FLOW, EN.VELOCITY, EN.HEADLOSS, EN.STATUS, EN.SETTING, EN.ENERGY, EN.LINKQUAL, EN.PUMP_STATE,
                EN.PUMP_EFFIC, EN.LINK_LEAKAGE]
EDITS_BETWEEN_STEPS: list[tuple[Any, ...]] = [
    ("setnodevalue", 3, EN.BASEDEMAND, 11), ("setlinkvalue", 2, EN.DIAMETER, 200), ("setlinkvalue", 3, EN.STATUS, 0),
    ("setlinkvalue", 11, EN.SETTING, 25), ("setlinkvalue", 10, EN.SETTING, 0.95), ("setnodevalue", 12, EN.TANKLEVEL, 6),
    ("setpatternvalue", 1, 2, 1.5), ("setcontrol", 1, EN.HILEVEL, 10, 0, 12, 6.1), ("setnodevalue", 7, EN.EMITTER, 0.4),
    ("setnodevalue", 2, EN.SOURCEQUAL, 300), ("setoption", EN.DEMANDMULT, 1.2), ("settimeparam", EN.HYDSTEP, 1800),
    ("setlinkvalue", 3, EN.STATUS, 1), ("setnodevalue", 11, EN.ELEVATION, 31), ("setdemandmodel", EN.PDA, 0, 40, 0.5),
]


def queries(p: Project) -> Iterator[tuple[Any, ...]]:
    """Yields a call of each getter of the network's own figures, with indexes just out of range too."""
    nodes, _, links, patterns, curves, controls, rules = (p.getcount(kind) for kind in range(7))
    yield from [("getflowunits",), ("getqualinfo",), ("getdemandmodel",)]
    yield from (("getoption", option) for option in range(28))
    yield from (("gettimeparam", parameter) for parameter in range(17))
    for i in range(nodes + 2):
        yield from ((f, i) for f in ("getnodeid", "getnodetype", "getcoord", "getnumdemands"))
        yield from ((f, i, 1) for f in ("getbasedemand", "getdemandpattern"))
        yield from (("getnodevalue", i, which) for which in range(34) if which not in NODE_RESULTS)
    for i in range(links + 2):
        yield from ((f, i) for f in ("getlinkid", "getlinktype", "getlinknodes", "getvertexcount", "getheadcurveindex"))
        yield from (("getlinkvalue", i, which) for which in range(31) if which not in LINK_RESULTS)
    yield from ((f, i) for i in range(patterns + 2) for f in ("getpatternid", "getpatternlen", "getaveragepatternvalue"))
    yield from ((f, i) for i in range(curves + 2) for f in ("getcurve", "getcurvetype"))
    yield from ((f, i) for i in range(controls + 2) for f in ("getcontrol", "getcontrolenabled"))
    yield from ((f, i) for i in range(rules + 2) for f in ("getrule", "getruleID", "getruleenabled"))
    yield from ((f, i, 1) for i in range(rules + 2) for f in ("getpremise", "getthenaction", "getelseaction"))


@unittest.skipUnless(EPANET, "EPANET_LIB does not name EPANET's library")
class AgainstEpanet(unittest.TestCase):
    def assert_close(self, got: Any, want: Any, tolerance: float, call: Any) -> None:
        if isinstance(want, (tuple, list)):
            for pair in zip(got, want, strict=True):
                self.assert_close(pair[0], pair[1], tolerance, call)
        elif isinstance(want, float):
            self.assertAlmostEqual(got, want, delta=tolerance * (1 + abs(want)), msg=call)
        else:
            self.assertEqual(got, want, call)

    def both(self, pair: list[Project], call: tuple[Any, ...], tolerance: float = 1e-6) -> tuple[Any, ...]:
        got, want = (project.call(*call) for project in pair)
        compared = 1 if want[0] > 100 else len(want)
        self.assert_close(got[:compared], want[:compared], tolerance, call)
        return want

    def test_figures_of_the_network(self) -> None:
        for network in [TOWN, *(ROOT / "testdata" / "networks").glob("*.inp")]:
            with self.subTest(network.name):
                pair = [opened(network), opened(network, EPANET)]
                for call in queries(pair[1]):
                    self.both(pair, call)

    def test_edits_between_steps(self) -> None:
        pair = [opened(), opened(TOWN, EPANET)]
        for call in ("settimeparam", EN.DURATION, 86400), ("openH",), ("initH", 0), ("openQ",), ("initQ", 0):
            self.both(pair, call)
        for edit in EDITS_BETWEEN_STEPS:
            for call in edit, ("runH",), ("runQ",), ("timetonextevent",), ("getstatistic", EN.ITERATIONS):
                self.both(pair, call)
            for which in NODE_RESULTS:
                self.both(pair, ("getnodevalues", which), 1e-3)
            for which in LINK_RESULTS:
                self.both(pair, ("getlinkvalues", which), 1e-3)
            self.both(pair, ("nextH",))
            self.both(pair, ("nextQ",))

    def test_results_while_elements_come_and_go(self) -> None:
        pair = [opened(), opened(TOWN, EPANET)]
        self.both(pair, ("solveH",))
        self.both(pair, ("solveQ",))
        self.both(pair, ("getlinkvalues", EN.LINKQUAL), 1e-3)
        for edit in ("addlink", "twin", EN.PIPE, "10", "11"), ("deletelink", 15, EN.UNCONDITIONAL):
            self.both(pair, edit)
            for which in EN.PRESSURE, EN.QUALITY, EN.TANKVOLUME:
                self.both(pair, ("getnodevalues", which), 1e-3)
            self.both(pair, ("getlinkvalue", 2, EN.FLOW), 1e-3)

    def test_edits_of_a_rule(self) -> None:
        pair = [opened(), opened(TOWN, EPANET)]
        for edit in [
            ("setpremise", 1, 2, 3, EN.R_LINK, 2, EN.R_FLOW, EN.R_GE, 0, 4.5),
            ("setpremisevalue", 1, 2, 6), ("setpremiseindex", 1, 2, 3),
            ("setpremise", 1, 2, 2, EN.R_LINK, 11, EN.R_STATUS, EN.R_NE, EN.R_IS_ACTIVE, -1e10),
            ("setpremisestatus", 1, 2, EN.R_IS_OPEN),
            ("setpremise", 1, 2, 1, EN.R_NODE, 12, EN.R_GRADE, EN.R_BELOW, 0, 62), ("setpremisestatus", 1, 2, 1),
            ("setpremise", 1, 2, 2, EN.R_SYSTEM, 0, EN.R_CLOCKTIME, EN.R_LT, 0, 7200),
            ("setthenaction", 1, 1, 10, -1, 0.8), ("setelseaction", 1, 1, 3, EN.R_IS_CLOSED, -1e10),
        ]:
            for call in edit, ("getpremise", 1, 2), ("getthenaction", 1, 1), ("getelseaction", 1, 1):
                self.both(pair, call)

    def test_parameters_have_the_same_names(self) -> None:
        header = pathlib.Path(EPANET).resolve().parents[2] / "include" / "epanet2_2.h"
        if not header.exists():
            self.skipTest("EPANET_LIB is not in a build folder of EPANET's source")
        text = re.sub(r"/\*.*?\*/", "", header.read_text(errors="replace"), flags=re.S)
        declared = dict(re.findall(r"DLLEXPORT\s+EN_(\w+)\s*\((.*?)\)\s*;", text, flags=re.S))
        self.assertEqual(set(declared), set(SIGNATURES))
        for function in set(SIGNATURES) - {"runproject", "setreportcallback"}:
            names = [name for name in re.findall(r"(\w+)\s*(?:,|$)", declared[function]) if name != "ph"]
            self.assertEqual([name for _, name in SIGNATURES[function]], names, function)

    def test_each_closure_gets_the_same_verdict(self) -> None:
        shared = [pathlib.Path(SHARED, "epanet", "networks", "ctown.inp")] if SHARED else []
        for network in [TOWN, ROOT / "testdata" / "networks" / "net3.inp", *shared]:
            pair = [opened(network), opened(network, EPANET)]
            self.both(pair, ("openH",))
            demands = pair[0].getnodevalues(EN.BASEDEMAND)
            for link in range(1, pair[0].getcount(EN.LINKCOUNT) + 1):
                if pair[0].getlinktype(link) != EN.PIPE or pair[0].getlinkvalue(link, EN.INITSTATUS) == 0:
                    continue
                for call in ("setlinkvalue", link, EN.INITSTATUS, 0), ("initH", EN.INITFLOW):
                    self.both(pair, call)
                codes = [project.call("runH")[0] for project in pair]
                ours, theirs = (any(x < 0 < demand for x, demand in zip(project.getnodevalues(EN.PRESSURE), demands))
                                for project in pair)
                self.assertEqual((codes[0] > 0, ours), (codes[1] > 0, theirs), (network.name, link))
                self.both(pair, ("setlinkvalue", link, EN.INITSTATUS, 1))

    def test_each_reads_the_hydraulics_file_of_the_other(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            pair = [opened(), opened(TOWN, EPANET)]
            self.both(pair, ("solveH",))
            for i, project in enumerate(pair):
                project.savehydfile(f"{folder}/{i}.hyd")
            for i, project in enumerate(pair):
                project.usehydfile(f"{folder}/{1 - i}.hyd")
            self.both(pair, ("openQ",))
            self.both(pair, ("initQ", 0))
            while self.both(pair, ("runQ",)) and self.both(pair, ("stepQ",))[1] > 0:
                for which in EN.QUALITY, EN.HEAD:
                    self.both(pair, ("getnodevalues", which), 1e-3)
            for project in pair:
                project.deleteproject()


@unittest.skipUnless(EPANET and SHARED and importlib.util.find_spec("wntr"), "needs EPANET_LIB, PIPEWRIGHT_SHARED and WNTR")
class UnderWntr(unittest.TestCase):
    def simulate(self, name: str, library: object) -> tuple[dict[str, Any], dict[str, Any]]:
        """Returns the tables, and which entries to judge where that is not all."""
        wntr: Any = importlib.import_module("wntr")
        wntr.epanet.toolkit.libepanet = str(library)
        model = wntr.network.WaterNetworkModel(str(pathlib.Path(SHARED, "epanet", "networks", name)))
        with tempfile.TemporaryDirectory() as folder:
            results = wntr.sim.EpanetSimulator(model).run_sim(file_prefix=f"{folder}/run")
            self.assertEqual("Pipewright" in pathlib.Path(folder, "run.rpt").read_text(), library == LIBRARY)
        tables = {f"{kind} {name}": table for kind in ("node", "link") for name, table in getattr(results, kind).items()}
        # Two tables magnify rounding: velocity that of a small flow, and friction that of a small fall of head.
        flows, heads, links = tables["link flowrate"].abs(), tables["node head"], tables["link flowrate"].columns
        starts, ends = ([getattr(model.get_link(k), end) for k in links] for end in ("start_node_name", "end_node_name"))
        flowing = flows > 0.01 * flows.max().max()
        falling = abs(heads[starts].values - heads[ends].values) > 0.1
        return tables, {"link velocity": flowing, "link friction_factor": flowing & falling}

    def test_tables(self) -> None:
        for name in "net1.inp", "net3.inp", "net6.inp":
            (ours, _), (theirs, judged) = self.simulate(name, LIBRARY), self.simulate(name, EPANET)
            self.assertEqual(list(ours), list(theirs))
            for title, want in theirs.items():
                got = ours[title]
                self.assertTrue(got.index.equals(want.index) and got.columns.equals(want.columns), title)
                if title in judged:
                    got, want = got[judged[title]], want[judged[title]]
                tolerance = 0.01 if title in ("node head", "node pressure") else 0.001 * want.abs().max().max()
                with self.subTest(f"{name}: {title}"):
                    self.assertLessEqual((got - want).abs().max().max(), tolerance)
