import importlib
import multiprocessing
import os
import pickle
import signal
import socket
import sys
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest

import econokin as ek
from econokin import fokker_planck as fp
from econokin import migration
from econokin.sweeps import workers

SMALL = {"agents": 50, "steps": 20, "replicates": 10}
GRID = {"stake": [0.1, 0.2, 0.3]}


def assert_same(left, right):
    pd.testing.assert_frame_equal(left, right, check_exact=True)


@pytest.fixture
def client(scheduler):
    from distributed import Client

    with Client(scheduler, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        yield client


@pytest.fixture
def own_rule(tmp_path, monkeypatch):
    """A rule in a user's module, with a helper from another. No worker can import either."""
    (tmp_path / "own_helpers.py").write_text("def half(x):\n    return x / 2\n")
    (tmp_path / "own_rules.py").write_text(
        "import econokin as ek\n"
        "from own_helpers import half\n"
        "@ek.rule\n"
        "def gift(a, b, luck, stake=0.1):\n"
        "    amount = half(luck) * stake * a\n"
        "    return a - amount, b + amount\n"
    )
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        module = importlib.import_module("own_rules")
    yield module.gift
    del sys.modules["own_rules"], sys.modules["own_helpers"]


def test_one_thread_two_threads_and_an_executor_agree():
    expected = ek.sweep(ek.YardSale, GRID, threads=1, **SMALL)
    assert_same(ek.sweep(ek.YardSale, GRID, threads=2, **SMALL), expected)
    with ThreadPoolExecutor(2) as pool:
        assert_same(ek.sweep(ek.YardSale, GRID, executor=pool, **SMALL), expected)


def test_workers_in_this_process_leave_a_user_s_rule_as_it_was(own_rule):
    function = own_rule._function
    with ThreadPoolExecutor(2) as pool:
        ek.sweep(own_rule, GRID, executor=pool, **SMALL)
    assert own_rule._function is function


def test_a_batch_that_proves_slow_is_handed_back_in_part(monkeypatch):
    expected, sizes = ek.sweep(ek.YardSale, GRID, **SMALL), []
    run_batch = workers._run_batch

    def first_only(*arguments):
        outcomes, _ = run_batch(*arguments)
        sizes.append(len(outcomes))
        return outcomes[:1], workers._SECONDS_A_BATCH / 8

    monkeypatch.setattr(workers, "_run_batch", first_only)
    with ThreadPoolExecutor(1) as pool:
        assert_same(ek.sweep(ek.YardSale, GRID, executor=pool, **SMALL), expected)
    assert max(sizes) > 1


def test_spawned_processes_run_a_user_s_rule(own_rule):
    options = {"measures": {"poorest": lambda run: run.wealth.min()}, **SMALL}
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        table = ek.sweep(own_rule, GRID, executor=pool, **options)
    assert_same(table, ek.sweep(own_rule, GRID, threads=1, **options))


def test_a_script_without_a_main_guard_fails_once_with_advice(script):
    done = script(
        """
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor
        import econokin as ek

        def sweep(**options):
            return ek.sweep(ek.YardSale, agents=10, steps=5, replicates=4, **options)

        print("started", flush=True)
        assert sweep(threads=2).equals(sweep(threads=1))  # Threads need no guard.
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            sweep(executor=pool)
        """
    )
    assert done.returncode == 1
    assert 2 <= done.stdout.count("started") <= 3
    assert 'start the sweep under `if __name__ == "__main__":`' in done.stderr


def test_a_notebook_s_rule_runs_in_spawned_processes():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    cell = nbformat.v4.new_code_cell(
        "import multiprocessing, concurrent.futures as futures, econokin as ek\n"
        "@ek.rule\n"
        "def gift(a, b, luck):\n"
        "    return a - luck * a, b + luck * a\n"
        "size = dict(agents=10, steps=5, replicates=4)\n"
        "with futures.ProcessPoolExecutor(2, multiprocessing.get_context('spawn')) as pool:\n"
        "    table = ek.sweep(gift, executor=pool, **size)\n"
        "table.equals(ek.sweep(gift, threads=1, **size))"
    )
    notebook = nbclient.execute(nbformat.v4.new_notebook(cells=[cell]), timeout=600)
    assert notebook.cells[0].outputs[-1].data["text/plain"] == "True"


def test_a_worker_with_another_version_is_refused(monkeypatch):
    versions = iter(["ours"])
    monkeypatch.setattr(workers, "_versions", lambda: next(versions, "older"))
    with ThreadPoolExecutor(1) as pool, pytest.raises(ek.EconokinError, match="worker has older"):
        ek.sweep(ek.YardSale, agents=10, steps=1, executor=pool)


def test_only_the_run_that_kills_its_workers_is_blamed():
    class KilledWorker(Exception):
        pass

    class Fragile(ThreadPoolExecutor):
        """Run 1 always takes its worker down, and the first time run 2 is on it too."""

        seen = frozenset()

        def submit(self, function, *arguments):
            indices = {job.index for job in pickle.loads(arguments[-1])}
            dies, self.seen = 1 in indices or 2 in indices - self.seen, self.seen | indices
            if not dies:
                return super().submit(function, *arguments)
            future = Future()
            future.set_exception(KilledWorker())
            return future

    with Fragile(1) as pool, pytest.warns(ek.EconokinWarning, match="replicate=1: every worker"):
        table = ek.sweep(ek.YardSale, GRID, executor=pool, **SMALL)
    assert table["gini"].drop(1).equals(ek.sweep(ek.YardSale, GRID, **SMALL)["gini"].drop(1))


def test_an_absent_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:  # Ours, and it refuses connections.
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(ek.InputError, match=f"cannot reach a Dask scheduler at {address}"):
            ek.sweep(ek.YardSale, executor=address, **SMALL)


def test_a_cluster_gives_the_same_bits_for_every_kind_of_model(client, own_rule):
    requests = [
        (ek.YardSale, GRID, {"agents": 50, "steps": 20, "replicates": 200}),
        (own_rule, GRID, {"tax": 0.1, "tax_schedule": lambda w: w * w, **SMALL}),
        (fp.stationary, {"chi": [0.5, 1]}, {}),
        (migration.Migration, None, {"states": migration.published_states(3), "years": 2}),
    ]
    for model, grid, options in requests:
        options["history"] = model is migration.Migration
        expected = ek.sweep(model, grid, threads=1, **options)
        assert_same(ek.sweep(model, grid, executor=client, **options), expected)


def test_a_killed_worker_changes_nothing(client, tmp_path):
    ours, fuse = os.getpid(), tmp_path / "fuse"
    fuse.touch()

    def poorest(run):
        if os.getpid() != ours and run.model.stake == 0.2:
            try:
                fuse.unlink()
            except FileNotFoundError:
                return run.wealth.min()
            os.kill(os.getpid(), signal.SIGKILL)
        return run.wealth.min()

    options = {"measures": {"poorest": poorest}, **SMALL}
    table = ek.sweep(ek.YardSale, GRID, executor=client, **options)
    assert not fuse.exists()
    assert_same(table, ek.sweep(ek.YardSale, GRID, threads=1, **options))


def test_the_command_takes_a_scheduler_and_a_server(scheduler, postgres, own_rule, cli, tmp_path):
    settings = ["stake=0.1:0.3:0.1", *(f"{name}={value}" for name, value in SMALL.items())]
    words = ["sweep", f"{tmp_path / 'own_rules.py'}:gift", *settings, "--store", postgres]
    for counts in ("runs: 30 computed, 0 reused", "runs: 0 computed, 30 reused"):
        status, _, errors = cli(*words, "--scheduler", scheduler)
        assert (status, errors.strip()) == (0, counts)
    assert ek.sweeps.load(postgres)["gini"].equals(ek.sweep(own_rule, GRID, **SMALL)["gini"])
