"""Starts what the benchmarks run on: the command, PostgreSQL and a cluster, all on loopback."""
import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

BUILT = Path(__file__).resolve().parent.parent / "src/Cli/bin/Release/net10.0/dunlin"
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("DUNLIN_")}


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def cpu_seconds(process: int, with_ended_children: bool = False) -> float:
    """What a process has used, or 0 if it is gone. Needs Linux."""
    try:
        ticks = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:15 if with_ended_children else 13]
    except (FileNotFoundError, ProcessLookupError):
        return 0
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def search_seconds(process: int) -> float:
    """What the threads of a process that search have used. Needs Linux."""
    total = 0
    for task in Path(f"/proc/{process}/task").glob("*"):
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            if (task / "comm").read_text().startswith("dunlin-slots"):
                total += int((task / "schedstat").read_text().split()[0])
    return total / 1e9


@contextlib.contextmanager
def postgres() -> Iterator[str]:
    """Runs an empty PostgreSQL with its default durability, and gives its URL."""
    pg_ctl = shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None)
    if pg_ctl is None:
        sys.exit("PostgreSQL is not installed; on Debian, run: apt-get install postgresql")
    user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as folder:
        def control(*words: str) -> None:
            subprocess.run([str(pg_ctl), "--silent", "-D", "data", *words], user=user, cwd=folder, check=True)

        if user:
            shutil.chown(folder, user)
        port = free_port()
        control("initdb", "-o", "-U dunlin -A trust")
        control("start", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
        try:
            yield f"postgres://dunlin:unused@127.0.0.1:{port}/postgres"
        finally:
            control("stop", "-m", "immediate")


@contextlib.contextmanager
def started(command: list[str], folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    with open(folder / "log", "ab") as log, \
            subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.DEVNULL, stderr=log) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def members(dunlin: str, folder: Path, store: str, nodes: int, slots: int) -> Iterator[tuple[str, list[int]]]:
    """Runs a seed and some nodes, and gives the seed's URL and the ids of the processes."""
    address, http = (f"127.0.0.1:{free_port()}" for _ in range(2))
    ids = []
    with contextlib.ExitStack() as stack:
        for verb, *options in [["seed", "--listen", address, "--http", http]] + nodes * [["node"]]:
            healthy = Path(tempfile.mkdtemp(dir=folder)) / "healthy"
            common = ["--join", address, "--store", store, "--slots", str(slots), "--allow-programs",
                      "--health-file", str(healthy)]
            member = stack.enter_context(started([dunlin, verb, *options, *common], folder))
            ids.append(member.pid)
            deadline = time.monotonic() + 120
            while not healthy.exists():
                if member.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"{(folder / 'log').read_text()[-2000:]}the {verb} did not start")
                time.sleep(0.1)
        yield f"http://{http}", ids


@contextlib.contextmanager
def cluster(dunlin: str, folder: Path, nodes: int = 1, slots: int = 1) -> Iterator[str]:
    """Runs PostgreSQL, a seed and some nodes, and gives the seed's URL."""
    with postgres() as store, members(dunlin, folder, store, nodes, slots) as (url, _):
        yield url
