"""Runs and sweeps under Open MPI's mpirun, and in the environments that other launchers leave."""

import os
import re
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from mpi_jobs import *  # noqa: F403
from plain_user import run_at
from test_sweep import LONG_PLAN, PLAN, VERSION_1_PLAN, rows_of

pytestmark = pytest.mark.unsanitized
# One host, shared memory between the ranks, and loopback to the launcher.
MPIRUN = (
    "mpirun --host localhost:5 --bind-to none --mca plm isolated --mca pml ob1 --mca btl self,vader "
    "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0"
).split()
SWEEP = f"bin/congestsim {shlex.join(PLAN)}"


@pytest.fixture(scope="module")
def whole(congestsim):
    return congestsim(*PLAN, "--out", "-").stdout


@pytest.fixture
def mpirun(home):
    if not shutil.which("mpirun"):
        pytest.skip("mpirun is not installed")
    return lambda *words, **options: run_at(home, *MPIRUN, *words, **options)


@pytest.fixture
def plugin(build_folder):
    path = build_folder / "plugins/libcongestsim_mpi.so"
    if not path.exists():
        pytest.skip("this build has no MPI")
    return path


@pytest.fixture
def as_built(home, plugin):
    shutil.copytree(plugin.parent, home / "bin/plugins")


@pytest.fixture
def launch(congestsim, plugin, mpirun):
    """It stays the same user, since another might not be allowed to read the checkout or run this Python."""
    env = os.environ | {"LD_LIBRARY_PATH": str(plugin.parent)}
    launcher = type(congestsim)(MPIRUN[0])
    return lambda *words, **options: launcher(
        *MPIRUN[1:], "--allow-run-as-root", "-n", *words, **{"env": env, **options}
    )


def test_two_ranks_write_the_same_file(mpirun, home, as_built, congestsim):
    done = mpirun("-n", "2", "bin/congestsim", *LONG_PLAN, "--out", "out.csv")
    assert "does every run" not in done.stderr
    assert (home / "out.csv").read_text() == congestsim(*LONG_PLAN, "--out", "-").stdout
    assert done.stdout == congestsim(*LONG_PLAN, "--out", home / "out.csv").stdout


def test_installed_ranks_resume_a_file_and_pass_on_failed_runs(mpirun, home, plugin, root):
    shutil.copytree(plugin.parent, home / "lib/congestsim")
    stored = root / "tests/compat/0.1.0/sweeps/version1.csv"
    run_at(home, "touch", "out.csv")
    (home / "out.csv").write_text(stored.read_text()[:400])
    done = mpirun("-n", "3", "bin/congestsim", *VERSION_1_PLAN, "--out", "out.csv", status=3)
    assert "does every run" not in done.stderr and done.stderr.count("did not succeed") == 1
    counts = [
        [{**row, "error": ""} for row in rows_of(path.read_text())] for path in (stored, home / "out.csv")
    ]
    assert counts[0] == counts[1]


def test_ranks_share_a_coroutine_and_outlive_a_crash(launch, congestsim, build_folder):
    faulty = build_folder / "tests/faulty"
    flags = "--algo gather --graph path --n 70 --ids shuffled --bandwidth unlimited --json".split()
    alone = type(congestsim)(faulty)(*flags).stdout
    # With no library path, the program has to find the plug-in by itself.
    assert launch("2", faulty, *flags, "--mpi", env=os.environ).stdout == alone
    done = launch("2", faulty, *"sweep --algo segfault --n 6,4,7,5 --out -".split(), status=1)
    assert "does every run" not in done.stderr
    assert [row["status"] for row in rows_of(done.stdout)] == ["1", "0", "1", "0"]


def test_ranks_with_different_commands_are_refused(mpirun, home, as_built):
    rank = "-n", "1", "bin/congestsim", *PLAN, "--out", "out.csv"
    assert "need the same command" in mpirun(*rank, ":", *rank, "--delay", "unit", status=2).stderr
    assert not (home / "out.csv").exists()


def test_without_mpi_only_rank_0_writes(mpirun, home, whole):
    done = mpirun("-n", "3", "bin/congestsim", *PLAN, "--out", "out.csv")
    assert done.stderr.count("so rank 0 of 3 does every run") == 1
    assert done.stdout.count("Algorithm") == 1
    assert (home / "out.csv").read_text() == whole


def test_mpi_is_not_loaded_without_a_launcher(congestsim, plugin):
    loaded = congestsim(*PLAN, env={**os.environ, "LD_DEBUG": "files"}).stderr
    assert "libc.so" in loaded and "mpi.so" not in loaded


def test_a_second_sweep_in_one_launch_falls_to_rank_0(mpirun, home, as_built, whole):
    done = mpirun("-n", "2", "sh", "-c", f"{SWEEP} --out a.csv && {SWEEP} --out b.csv")
    assert done.stderr.count("was started before, so rank 0 of 2 does every run") == 1
    assert (home / "a.csv").read_text() == (home / "b.csv").read_text() == whole


@pytest.mark.parametrize("ranks", ["0", "2", "1|2"])
def test_a_sweep_that_only_some_ranks_start_is_made_once(mpirun, home, as_built, whole, ranks):
    script = f"case $OMPI_COMM_WORLD_RANK in {ranks}) CONGEST_MPI_WAIT=1 {SWEEP} --out out.csv;; esac"
    done = mpirun("-n", "3", "sh", "-c", script)
    assert done.stderr.count("did not start this command within 1 s") == 1
    assert (home / "out.csv").read_text() == whole


def srun_task(home, rank, variables, command):
    slurm = (
        f"SLURM_JOBID=7 SLURM_STEP_ID=0 SLURM_NODELIST=localhost SLURM_PROCID={rank} SLURM_STEP_NUM_TASKS=2"
    )
    return run_at(home, "sh", "-c", f"{slurm} {variables.format(rank)} {command.format(rank)}")


@pytest.mark.parametrize(
    "variables", ["", "PMI_RANK={} PMI_SIZE=2", "PMI_RANK={} PMI_SIZE=2 PMI_FD=99", "PMIX_RANK={}"]
)
def test_under_an_srun_that_offers_no_mpi_rank_0_does_the_sweep(home, as_built, whole, variables):
    with ThreadPoolExecutor() as pool:
        other = pool.submit(srun_task, home, 1, variables, f"{SWEEP} --out out.csv")
        first = srun_task(home, 0, variables, f"sh -c 'sleep 0.5; {SWEEP} --out out.csv'")
    assert "so rank 0 of 2 does every run" in first.stderr
    assert (home / "out.csv").read_text() == whole
    assert other.result().stdout == "" or not variables


def test_tasks_of_srun_with_files_of_their_own_each_do_their_sweep(home, whole):
    srun_task(home, 1, "CONGEST_MPI_WAIT=1", SWEEP + " --out {}.csv")
    assert (home / "1.csv").read_text() == whole


def own_words(done):
    """What the program wrote to standard error, without what mpirun adds and the count of bytes."""
    return re.sub(r"notice: the \d ranks sent .*\n", "", done.stderr.split("-" * 20)[0])


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--algo loglogn --n 700 --json", 0),
        ("--algo kutten-peleg --graph sparse --n 500 --tree -", 0),
        ("--algo constant --graph band --n 400", 0),
        ("--algo naive --n 300", 3),
        ("--algo ghs-sync --graph ring --n 300 --max-rounds 40", 1),
        ("--algo loglogn-unsafe --graph euclidean --n 400 --seed 2", 1),
    ],
)
def test_a_shared_run_prints_the_same_on_any_number_of_ranks(mpirun, home, as_built, arguments, status):
    command = "bin/congestsim", *arguments.split(), "--mpi"
    alone = run_at(home, *command, status=status)
    assert alone.stdout == run_at(home, *command[:-1], status=status).stdout
    for ranks in "1235":
        done = mpirun("-n", ranks, *command, status=status)
        assert (done.stdout, own_words(done)) == (alone.stdout, alone.stderr)
        assert status != 0 or ranks == "1" or f"the {ranks} ranks sent each other" in done.stderr


def test_a_users_own_program_is_shared(mpirun, home, as_built, build_folder):
    shutil.copy(build_folder / "examples/bfs", home / "bin")
    command = "bin/bfs", "--graph", "grid", "--n", "400", "--mpi"
    done = mpirun("-n", "3", "-x", "LD_LIBRARY_PATH=bin/plugins", *command)
    assert done.stdout == run_at(home, *command).stdout and "3 ranks sent" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--algo ghs --n 9", "one event at a time"),
        ("--algo logn --input -", "only rank 0 gets standard input"),
        *(
            (f"--algo logn --n 9 {flag}", f"with {flag.split()[0]}, which needs every message")
            for flag in (
                "--html a.html",
                "--trace a.jsonl",
                "--explain",
                "--breakdown",
                "--top 3",
                "--cut half",
            )
        ),
    ],
)
def test_what_cannot_be_shared_is_refused_with_the_reason(congestsim, tmp_path, arguments, reason):
    assert reason in congestsim(*arguments.split(), "--mpi", status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


def test_a_run_is_refused_where_mpi_is_missing(mpirun):
    done = mpirun("-n", "2", "bin/congestsim", "--algo", "logn", "--n", "9", "--mpi", status=2)
    assert "the 2 ranks cannot share this run. This build has no MPI" in done.stderr


def test_a_file_that_one_rank_lacks_ends_the_run(mpirun, home, as_built):
    (home / "0.txt").write_text("1 2 5\n")
    script = "bin/congestsim --mpi --algo logn --input $OMPI_COMM_WORLD_RANK.txt"
    assert "error: rank 1: cannot read 1.txt" in mpirun("-n", "2", "sh", "-c", script, status=2).stderr


def test_a_rank_that_is_killed_ends_the_run(mpirun, as_built):
    # The kernel kills rank 1 after a second of work, in a run that would take hours.
    script = (
        "[ $OMPI_COMM_WORLD_RANK = 0 ] || ulimit -t 1; exec bin/congestsim --mpi --algo loglogn --n 500000"
    )
    assert re.search("rank 1 .* exited on signal", mpirun("-n", "2", "sh", "-c", script, status=137).stderr)


def test_ranks_in_separate_networks_share_a_run_over_tcp(home, as_built, congestsim, root):
    if subprocess.run(["unshare", "--user", "--map-root-user", "--net", "true"], check=False).returncode != 0:
        pytest.skip("this system allows no network namespaces")
    arguments = "--algo", "loglogn", "--n", "2000", "--mpi"
    shutil.copy(root / "tests/cli/two_networks.sh", home)
    done = run_at(home, "./two_networks.sh", "bin/congestsim", *arguments)
    assert done.stdout == congestsim(*arguments).stdout
    counted = float(re.search(r"sent each other ([\d.]+) kB", done.stderr)[1]) * 1000
    assert counted < int(re.search(r"the link carried (\d+) bytes", done.stderr)[1]) < 1.5 * counted
