"""Threads, and multiprocessing after a baseline run."""
import concurrent.futures
import multiprocessing
import threading
import unittest
from typing import Any

from binding import EN, Project, opened

FACTORS = [0.6, 0.8, 1.0, 1.2, 1.4, 1.6]
FORK = multiprocessing.get_context("fork")
PATIENCE = 120  # seconds, so that a hang is a failure
inherited: dict[str, Project] = {}


def study(project: Project, factor: float) -> Any:
    project.setoption(EN.DEMANDMULT, factor)
    project.solveH()
    project.solveQ()
    return project.getnodevalues(EN.PRESSURE), project.getnodevalues(EN.QUALITY)


def on_own_project(factor: float) -> Any:
    project = opened()
    result = study(project, factor)
    project.deleteproject()
    return result


def on_inherited_project(factor: float) -> Any:
    return study(inherited["modern"], factor), study(inherited["legacy"], factor)


def rest_of_run(_: object = None) -> Any:
    project, heads = inherited["running"], []
    while project.nextH() > 0:
        project.runH()
        heads += project.getnodevalues(EN.HEAD)
    return heads


def quality_from_saved_hydraulics(_: object = None) -> Any:
    inherited["solved"].solveQ()
    return inherited["solved"].getnodevalues(EN.QUALITY)


def in_pool(work: Any, items: list[Any], **options: Any) -> list[Any]:
    with FORK.Pool(2, **options) as pool:
        return pool.map_async(work, items, chunksize=1).get(PATIENCE)


def in_grandchildren() -> Any:
    inherited["modern"].setnodevalue(2, EN.BASEDEMAND, 9)
    return in_pool(on_inherited_project, [1.0])[0] == on_inherited_project(1.0)


class Parallel(unittest.TestCase):
    def setUp(self) -> None:
        self.baseline = [on_own_project(factor) for factor in FACTORS]
        self.assertNotEqual(self.baseline[0], self.baseline[1])

    def test_threads(self) -> None:
        with concurrent.futures.ThreadPoolExecutor(6) as pool:
            self.assertEqual(list(pool.map(on_own_project, FACTORS * 20)), self.baseline * 20)

    def test_projects_opened_in_children(self) -> None:
        self.assertEqual(in_pool(on_own_project, FACTORS * 5), self.baseline * 5)
        self.assertEqual(in_pool(on_own_project, FACTORS, maxtasksperchild=1), self.baseline)
        self.assertEqual(on_own_project(FACTORS[0]), self.baseline[0])

    def test_projects_opened_before_the_fork(self) -> None:
        inherited.update(modern=opened(), legacy=opened(legacy=True))
        for project in inherited.values():
            project.setreport("NODES 10 11")
            project.setnodevalue(3, EN.BASEDEMAND, 6)  # still waiting in the front at the fork
        self.assertEqual(in_pool(on_inherited_project, FACTORS), [on_inherited_project(factor) for factor in FACTORS])
        with concurrent.futures.ProcessPoolExecutor(1, FORK) as pool:
            self.assertTrue(pool.submit(in_grandchildren).result(PATIENCE))

    def test_runs_begun_before_the_fork(self) -> None:
        inherited.update(running=opened(), solved=opened())
        inherited["solved"].solveH()
        for step in "openH", "initH", "runH", "nextH", "runH":
            inherited["running"].call(step, 0)
        self.assertEqual(in_pool(quality_from_saved_hydraulics, [0]), [quality_from_saved_hydraulics()])
        in_child, in_parent = in_pool(rest_of_run, [0])[0], rest_of_run()
        self.assertGreater(len(in_parent), 100)
        for got, want in zip(in_child, in_parent, strict=True):
            self.assertAlmostEqual(got, want, delta=1e-4)

    def test_fork_while_another_thread_solves(self) -> None:
        done = threading.Event()

        def keep_solving() -> None:
            while not done.is_set():
                on_own_project(1)
        thread = threading.Thread(target=keep_solving)
        thread.start()
        try:
            self.assertEqual(in_pool(on_own_project, FACTORS * 2, maxtasksperchild=1), self.baseline * 2)
        finally:
            done.set()
            thread.join()
