"""Both interfaces as a ctypes script sees them."""
import ctypes
import math
import os
import random
import tempfile
import unittest
from typing import Any

from binding import EN, LEGACY_SIGNATURES, LIBRARY, SIGNATURES, TOWN, Project, is_output, opened

WITHOUT_PROJECT = {"createproject", "deleteproject", "getversion", "geterror"}
OPENING = {"runproject", "init", "open", "openX", "close", "setreportcallback", "setreportcallbackuserdata"}
WITH_FILES = {"saveinpfile", "savehydfile", "usehydfile", "copyreport", "loadpatternfile"}


def inputs_of(function: str) -> list[tuple[str, str]]:
    return [(kind, name) for kind, name in SIGNATURES[function] if name.startswith("inout_") or not is_output(kind, name)]


def plain_arguments(function: str) -> list[Any]:
    return [{"char*": "a", "double*": [1.0], "void*": None}.get(kind, 1) for kind, _ in inputs_of(function)]


def flattened(values: Any) -> list[Any]:
    return [x for value in values for x in flattened(value)] if isinstance(values, (list, tuple)) else [values]


class Interface(unittest.TestCase):
    def test_every_function_is_exported_in_both_forms(self) -> None:
        library = ctypes.CDLL(str(LIBRARY))
        self.assertEqual(set(SIGNATURES) - set(LEGACY_SIGNATURES), {"createproject", "deleteproject", "runproject"})
        for name in ["EN_" + f for f in SIGNATURES] + ["EN" + f for f in LEGACY_SIGNATURES]:
            self.assertTrue(hasattr(library, name), name)

    def test_legacy_getters_are_the_others_in_single_precision(self) -> None:
        modern, legacy = opened(), opened(legacy=True)
        for project in modern, legacy:
            project.solveH()
            project.solveQ()
        for function in [f for f in SIGNATURES if f.startswith("get") and f not in WITHOUT_PROJECT]:
            wide, narrow = (flattened(p.call(function, *plain_arguments(function))) for p in (modern, legacy))
            self.assertEqual([ctypes.c_float(x).value if isinstance(x, float) else x for x in wide], narrow, function)
        legacy.close()

    def test_a_stale_or_null_handle_is_refused_by_every_function(self) -> None:
        stale, null = opened(), Project()
        stale.deleteproject()
        successor = opened()  # takes over the slot
        null.lead = [ctypes.c_void_p()]
        for function in set(SIGNATURES) - WITHOUT_PROJECT:
            for project in stale, null:
                self.assertEqual(project.call(function, *plain_arguments(function))[0], 102, function)
        self.assertEqual(stale.call("deleteproject"), (-1,))
        self.assertEqual(successor.getcount(EN.NODECOUNT), 13)

    def test_a_closed_project_has_nothing_to_work_on(self) -> None:
        project = Project()
        for function in set(SIGNATURES) - WITHOUT_PROJECT - OPENING - {"copyreport", "clearreport", "getqualinfo"}:
            self.assertIn(project.call(function, *plain_arguments(function))[0], range(102, 107), function)

    def test_quick_getters_and_setters_never_show_old_values(self) -> None:
        project, junctions = opened(), range(1, 11)
        project.openH()
        seen = []
        for demand in 1.0, 2.0, 3.0:
            for node in junctions:
                project.setnodevalue(node, EN.BASEDEMAND, demand)
            project.setlinkvalue(1, EN.DIAMETER, 100 * demand)
            for _ in range(3):
                self.assertEqual([project.getnodevalue(i, EN.BASEDEMAND) for i in junctions], [demand] * 10)
                self.assertEqual(project.getlinkvalue(1, EN.DIAMETER), 100 * demand)
            project.initH(0)
            project.runH()
            seen.append([project.getnodevalue(i, EN.PRESSURE) for i in junctions])
            self.assertEqual(seen[-1], project.getnodevalues(EN.PRESSURE)[:10])
        self.assertNotEqual(seen[0], seen[1])
        project.closeH()
        project.setnodevalue(10, EN.BASEDEMAND, 7)
        project.deletenode(1, EN.UNCONDITIONAL)
        self.assertEqual(project.getnodevalue(9, EN.BASEDEMAND), 7)

    def test_parameters_have_the_names_that_swig_wrappers_match_on(self) -> None:
        for function, names in {
            "runH": "out_currentTime", "nextH": "out_tStep", "getnodetype": "index out_nodeType",
            "getlinknodes": "index out_node1 out_node2", "geterror": "errcode out_errmsg maxLen",
            "getbasedemand": "nodeIndex demandIndex out_baseDemand", "setlinktype": "inout_index linkType actionCode",
        }.items():
            self.assertEqual([name for _, name in SIGNATURES[function]], names.split())

    def test_a_closed_project_has_no_quality_analysis(self) -> None:
        self.assertEqual(Project().call("getqualinfo"), (0, EN.NONE, "", "", 0))

    def test_a_premise_reads_back_as_it_was_set(self) -> None:
        project = opened()
        numbers = [1, EN.R_NODE, 12, EN.R_GRADE, EN.R_BELOW, 0, 62.0]
        project.setpremise(1, 1, *numbers)
        for function, at, value in ("setpremiseindex", 2, 13), ("setpremisestatus", 5, 1), ("setpremisevalue", 6, 99.0):
            getattr(project, function)(1, 1, value)
            numbers[at] = value
            self.assertEqual(project.getpremise(1, 1), tuple(numbers))
        project.addnode("new", EN.JUNCTION)
        self.assertEqual(project.getpremise(1, 1)[2], 14)

    def test_callbacks(self) -> None:
        project = Project()
        heard: list[Any] = []
        on_progress = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(heard.append)
        project.runproject(TOWN, "/dev/null", "", on_progress)
        self.assertIn(b"    Solving at 12:00:00 ...", heard)

        def on_line(data: int, handle: int, line: bytes) -> None:
            heard.append((data, handle, line, project.call("getcount", EN.NODECOUNT), project.call("close")))
        callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)(on_line)
        project.open(TOWN, "/dev/null", "")
        project.setreportcallback(callback)
        project.setreportcallbackuserdata(77)
        project.writeline("hello")
        self.assertEqual(heard[-1], (77, project.lead[0].value, b"hello", (0, 13), (262,)))

    def test_the_report_returns_to_its_file_after_a_close(self) -> None:
        project = opened()
        heard: list[Any] = []
        callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)(lambda *line: heard.append(line))
        project.setreportcallback(callback)
        project.close()
        with tempfile.NamedTemporaryFile("r") as report:
            project.open(TOWN, report.name, "")
            project.writeline("hello")
            self.assertIn("hello", report.read())
        self.assertEqual(heard, [])

    def test_random_calls_give_codes_and_finite_numbers(self) -> None:
        functions = sorted(set(SIGNATURES) - WITHOUT_PROJECT - OPENING - WITH_FILES)
        functions += ["setnodevalue", "setlinkvalue", "getnodevalues", "getlinkvalues", "runH", "nextH", "runQ", "nextQ"] * 6
        for seed in range(int(os.environ.get("SEQUENCES", 300))):
            draw, project = random.Random(seed), opened()
            for function in ["solveH", "openH", "initH", "openQ", "initQ"][:draw.randrange(6)] + draw.choices(functions, k=120):
                arguments = [random_argument(draw, kind, name) for kind, name in inputs_of(function)]
                code, *outputs = project.call(function, *arguments)
                self.assertNotEqual(code, 101, (seed, function, arguments))
                numbers = [x for x in flattened(outputs) if isinstance(x, float)]
                self.assertTrue(code > 100 or all(map(math.isfinite, numbers)), (seed, function, arguments, outputs))
            with tempfile.NamedTemporaryFile() as file:
                self.assertEqual(project.call("saveinpfile", file.name), (0,), seed)
            project.deleteproject()


def random_argument(draw: random.Random, kind: str, name: str) -> Any:
    if kind == "char*":
        rule = "RULE x\nIF TANK 2 LEVEL > 3\nTHEN PIPE 10 STATUS IS CLOSED"
        return draw.choice([None, "", "1", "2", "9", "10", "vol", "new", "a b", "x" * 300, "NODES ALL", rule])
    if kind == "double*":
        return sorted(draw.uniform(-1, 100) for _ in range(3))
    if kind == "double":
        return draw.choice([0, 1, 1, 2, 3, 0.5, 8, 120, -1, math.nan, math.inf])
    if kind == "long":
        return draw.choice([0, 1, 900, 3600, 7200, -1, 2**62])
    if name in ("len", "nPoints", "count"):
        return draw.randint(-1, 3)
    most = 33 if name in ("property", "option") else draw.choice([2, 2, 15])
    return draw.choice([-1, 2**31 - 1, -2**31]) if draw.random() < 0.03 else draw.randint(0, most)
