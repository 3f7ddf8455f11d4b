#!/usr/bin/env python3
"""What one coordinator and one PostgreSQL carry, on one seed with four slots and studies whose searches cost next to nothing.

    dotnet build src/Cli -c Release && bench/capacity.py

Each load runs twice, and the first time only warms the seed up. Rates are by the clock. CPU times leave out the search, and
depend less on what else the machine does. It needs Linux, PostgreSQL and psql.
"""
import json
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

from processes import BUILT, cpu_seconds, members, postgres, search_seconds

SPHERE = {"builtin": "sphere", "dimension": 30}
ECHO = {"command": ["sed", "-u", "s/.*/1/"], "mode": "stream", "cache": False, "variables": {"x": [-5, 5], "y": [-5, 5]}}
LOADS: dict[str, tuple[int, dict[str, object]]] = {
    "trials": (50_000, {"trials": 50_000, "problem": SPHERE, "algorithm": {"use": "spso", "particles": 8}, "stop": {"iterations": 1}}),
    "jobs": (1000, {"problem": SPHERE, "algorithm": {"use": "spso", "particles": 8, "sweep": {"inertia": [step / 2000 for step in range(1000)]}},
                    "stop": {"iterations": 1}}),
    "meetings": (2000, {"problem": SPHERE, "algorithm": {"use": "spso", "particles": 8, "islands": {"count": 2, "every": 1}},
                        "stop": {"iterations": 2001}}),
    "stored evaluations": (40_000, {"trials": 4, "problem": ECHO, "algorithm": {"use": "spso", "particles": 40},
                                    "stop": {"evaluations": 10_000}}),
}


class Bench:
    def __init__(self, url: str, store: str, seed: int) -> None:
        self.url, self.store, self.seed = url, store, seed
        self.server = int(Path(self.query("SHOW data_directory"), "postmaster.pid").read_text().split()[0])
        self.http = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def query(self, sql: str) -> str:
        return subprocess.check_output(["psql", self.store, "-XAtc", sql], text=True).strip()

    def connections(self) -> int:
        return int(self.query("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'dunlin'"))

    def ask(self, route: str, body: bytes | None = None) -> Any:
        with self.http.open(urllib.request.Request(f"{self.url}/api/studies{route}", body, {"Content-Type": "text/plain"}), timeout=120) as reply:
            return json.load(reply)

    def wait(self, study: str, holds: Callable[[Any], object]) -> None:
        deadline = time.monotonic() + 600
        while not holds(status := self.ask(f"/{study}/status")):
            if status["state"] == "failed" or time.monotonic() > deadline:
                sys.exit(f"a study did not go on: {status}")
            time.sleep(0.1)

    def clocks(self) -> list[float]:
        """The wall time, and the CPU times of the seed and of PostgreSQL."""
        sessions = Path(f"/proc/{self.server}/task/{self.server}/children").read_text().split()
        server = cpu_seconds(self.server, with_ended_children=True) + sum(cpu_seconds(int(session)) for session in sessions)
        return [time.monotonic(), cpu_seconds(self.seed) - search_seconds(self.seed), server]

    def timed(self, study: str, holds: Callable[[Any], object], verb: str = "") -> list[float]:
        before = self.clocks()
        if verb:
            self.ask(f"/{study}/{verb}", b"")
        self.wait(study, holds)
        return [after - then for then, after in zip(before, self.clocks())]


def show(what: str, count: float, times: list[float]) -> None:
    wall, seed, server = (seconds / count for seconds in times)
    print(f"{what:24}{1 / wall:10,.0f} a second{1e3 * seed:10.3f} CPU ms each in the seed{1e3 * server:10.3f} in PostgreSQL", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as name, postgres() as store, \
            members(str(BUILT), Path(name), store, nodes=0, slots=4) as (url, (seed,)):
        bench, connections = Bench(url, store, seed), 0
        for what, (count, load) in LOADS.items():
            for turn in range(2):
                study = bench.ask("", json.dumps(load | {"name": f"{what} {turn}"}).encode())
                times = bench.timed(study["id"], lambda status: status["state"] == "finished")
            show(what, count * (1 - study["progress"]["fraction"]), times)
            connections = max(connections, bench.connections())

        # A pause ends once the checkpoint is stored. The first one that is due anyway has been stored by then.
        for turn in range(2):
            large = {"name": f"large {turn}", "problem": SPHERE | {"dimension": 200}, "algorithm": {"use": "spso", "particles": 20_000}}
            study = bench.ask("", json.dumps(large | {"stop": {"iterations": 10**6}}).encode())["id"]
            stored = f"FROM snapshot WHERE persistence_id LIKE 'swarm-{study}-%'"
            bench.wait(study, lambda _: bench.query(f"SELECT count(*) {stored}") == "1")
            times = bench.timed(study, lambda status: status["swarms"] == 0, "pause")
        show("checkpoint MB", int(bench.query(f"SELECT length(snapshot) {stored}")) / 2**20, times)
        time.sleep(25)
        print(f"A member's connections: {connections} after these loads, {bench.connections()} at rest")


if __name__ == "__main__":
    main()
