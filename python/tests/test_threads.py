"""Long calls let other threads run, and stop when they are told to."""

import multiprocessing
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import varicurve as vc

# Each takes a few milliseconds, so together they outlast any test.
SLOW_GAPS = 200_000


def slow_batch(progress):
    lefts, rights = (np.tile(side, (SLOW_GAPS, 1, 1)) for side in ([(0, 0), (1, 1)], [(4, 1), (5, 0)]))
    vc.Problem.built_in("fair", min_radius=2).solve_many(lefts, rights, progress=progress)


def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work():
    started = threading.Event()
    reports = []

    def interrupt():
        started.wait()
        signal.raise_signal(signal.SIGINT)

    def progress(name, done, total):
        reports.append((name, total, done < total))
        started.set()

    threading.Thread(target=interrupt, daemon=True).start()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        slow_batch(progress)
    signal.signal(signal.SIGINT, before)
    assert set(reports) == {("gaps", SLOW_GAPS, True)}
    assert vc.Problem.built_in("example-1").solve().solved


def test_an_exception_from_the_listener_stops_the_work():
    with pytest.raises(ZeroDivisionError):
        slow_batch(lambda name, done, total: done / 0)


def roots(_):
    return len(vc.Problem.built_in("example-6").solve(all=True).roots)


def test_threads_share_a_problem():
    problem = vc.Problem.built_in("fair")

    def length(scale):
        return problem.solve(scale * np.array([(0, 0), (1, 1)]), scale * np.array([(4, 1), (5, 0)])).length / scale

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(length, range(1, 13))) == pytest.approx([length(1)] * 12)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system does not fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own():
    assert roots(None) == 6
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(roots, [None]).get(timeout=120) == [6]
