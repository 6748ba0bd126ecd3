"""Measures Kiln's engine beside the reference, after checking that both give the same results."""

import argparse
import itertools
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
sys.path.insert(0, str(ROOT / "hack" / "comparison"))

import discovery  # noqa: E402
import kcl_lib.api as api  # noqa: E402
import runners  # noqa: E402
from program import Outcome, Program  # noqa: E402
from verdict import verdict  # noqa: E402

SIZES = {"deployment": 1, "objects": 5000, "merges": 1000, "strings": 5000}
SCALED = {"objects": 1000, "merges": 1000, "strings": 5000, "append": 20000, "sum": 20000}
PARTS = ("warm", "process", "scale", "threads")
SAMPLES = 11
TURNS = 5
PROCESSES = 31
ROUNDS = itertools.count(1)
REFERENCE = api.API()

# A whole process of the reference: its interpreter, its library, and one run.
PROCESS = """import sys, kcl_lib.api as api
args = api.ExecProgramArgs.FromString(bytes.fromhex(sys.argv[1]))
print(api.API().exec_program(args).yaml_result)"""


class Kiln:
    """The engine in a JVM with the operator's flags and memory."""

    def __init__(self, classpath: str) -> None:
        command = [str(Path(os.environ["JAVA_HOME"], "bin", "java")), f"@{ROOT}/packaging/operator.options"]
        command += ["-XX:MaxRAM=1g", "-cp", classpath, str(HERE / "Measure.java")]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, programs: list[Program], **order: object) -> Any:
        assert self._process.stdin and self._process.stdout
        line = json.dumps({"programs": [asdict(p) for p in programs], **order}, default=str)
        print(line, file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def in_turn(self, *orders: dict[str, Any]) -> list[list[dict[str, float]]]:
        """Returns the samples of each order. Taking them in turn gives each the same noise."""
        for order in orders:
            self.ask(**order, seconds=4)
        rounds = [[self.ask(**order, seconds=0.5) for order in orders] for _ in range(SAMPLES)]
        return [list(samples) for samples in zip(*rounds)]


def times(samples: list[dict[str, float]]) -> list[float]:
    return [sample["seconds"] for sample in samples]


def reference(program: Program, round_: int, fast: bool) -> Outcome:
    args = runners.exec_args(replace(program, arguments={**program.arguments, "round": str(round_)}))
    args.fast_eval = fast
    result = REFERENCE.exec_program(args)
    return Outcome(not result.err_message, result.err_message or result.yaml_result)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def reference_pass(programs: list[Program], edit: bool) -> Callable[[], None]:
    """Returns one pass over the programs, in the faster of the reference's two modes."""

    def one_pass(fast: bool) -> None:
        for program in programs:
            round_ = next(ROUNDS)
            if edit:
                file = program.folder / "main.k"
                file.write_text(re.sub(r"\n# edit \d+\n\Z", "", file.read_text()) + f"\n# edit {round_}\n")
            reference(program, round_, fast)

    fast = timed(lambda: one_pass(True)) <= timed(lambda: one_pass(False))
    return lambda: one_pass(fast)


def require_same(name: str, ours: str, theirs: Outcome) -> None:
    kind, detail = verdict(Outcome(True, ours), theirs)
    if kind != "same":
        sys.exit(f"{name}: {kind}: {detail}")


def spread(seconds: list[float], runs: int = 1) -> str:
    low, middle, high = (f(seconds) * 1000 / runs for f in (min, statistics.median, max))
    return f"{middle:.4g} ms ({low:.4g} to {high:.4g})"


def against(value: float, target: float, at_most: bool = False) -> str:
    met = value <= target if at_most else value >= target
    return f"{value:.2f} | {target:g}{'' if met else ', MISSED'}"


def row(name: str, ours: list[float], theirs: list[float], target: float, runs: int = 1) -> None:
    ratio = statistics.median(theirs) / statistics.median(ours)
    print(f"| {name} | {spread(ours, runs)} | {spread(theirs, runs)} | {against(ratio, target)} |", flush=True)


def workload(name: str, size: int, modules: Path) -> Program:
    return Program(name, HERE / "workloads", [f"{name}.k"], {"k8s": modules / "k8s" / "1.31"}, {"size": str(size)})


def whole_process(app: Program, command: Path) -> None:
    ours = [str(command), "-C", str(app.folder), "run", *runners.flags(app)]

    def theirs(fast: bool) -> list[str]:
        args = runners.exec_args(app)
        args.fast_eval = fast
        return [sys.executable, "-c", PROCESS, args.SerializeToString().hex()]

    def run(words: list[str]) -> str:
        return subprocess.run(words, check=True, capture_output=True, text=True, cwd=app.folder).stdout

    commands = [ours, theirs(True), theirs(False)]
    for each in commands[1:]:
        require_same(app.name, run(ours), Outcome(True, run(each)))
    rounds = [[timed(lambda: run(each)) for each in commands] for _ in range(PROCESSES)]
    kiln, *modes = (list(side) for side in zip(*rounds))
    row("a whole process, guestbook/prod", kiln, min(modes, key=statistics.median), 1)


def warm(kiln: Kiln, name: str, programs: list[Program], orders: dict[str, tuple[dict[str, Any], float]]) -> None:
    """Prints a row for each order and its target. They take turns with the reference, to share its noise."""
    theirs = reference_pass(programs, any(order.get("edit") for order, _ in orders.values()))
    for order, _ in orders.values():
        kiln.ask(programs, **order, seconds=3)
    turns = [
        (timed(theirs), *(kiln.ask(programs, **order, seconds=1)["seconds"] for order, _ in orders.values()))
        for _ in range(TURNS)
    ]
    reference_side, *sides = (list(side) for side in zip(*turns))
    for (how, (_, target)), ours in zip(orders.items(), sides):
        row(f"{name}, {how}", ours, reference_side, target, len(programs))


def compare(kiln: Kiln, suites: dict[str, list[Program]], folders: list[Path]) -> None:
    for name, programs in suites.items():
        for program, ours in zip(programs, kiln.ask(programs)):
            require_same(program.name, ours, reference(program, 0, True))
        orders: dict[str, tuple[dict[str, Any], float]] = {"fetched": ({"fetched": folders}, 15)}
        if name == "konfig":
            orders = {"fetched": ({"fetched": folders}, 60), "on disk": ({}, 15)}
        warm(kiln, name, programs, orders)
    warm(kiln, "konfig", suites["konfig"], {"on disk, one file edited": ({"edit": True}, 15)})


def scale(kiln: Kiln, modules: Path) -> None:
    print("\n| Ten times the input | Small | Large | Time | Target | Allocation | Target |\n" + "| --- " * 7 + "|")
    for name, size in SCALED.items():
        # The reference is compared on less, as it takes minutes for some of the sizes that are timed.
        sample = workload(name, 200, modules)
        require_same(name, kiln.ask([sample])[0], reference(sample, 0, True))
        small, large = kiln.in_turn(*({"programs": [workload(name, n, modules)]} for n in (size, size * 10)))
        growth = [statistics.median(b[key] / a[key] for a, b in zip(small, large)) for key in ("seconds", "bytes")]
        cells = f"{spread(times(small))} | {spread(times(large))} | " + " | ".join(against(g, 12, True) for g in growth)
        print(f"| {name}, from {size} | {cells} |", flush=True)


def threads(kiln: Kiln, other: Kiln, suites: dict[str, list[Program]]) -> None:
    """Two processes share nothing, so they show what the machine's two cores can give."""

    def apart(programs: list[Program], seconds: float) -> float:
        with ThreadPoolExecutor() as pool:
            return 1 / sum(pool.map(lambda each: 1 / each.ask(programs, seconds=seconds)["seconds"], (kiln, other)))

    print("\n| Two threads | One | Two | Times the runs | Target | Two processes |\n" + "| --- " * 6 + "|")
    for name, programs in suites.items():
        apart(programs, 4)
        rounds = [
            (*(kiln.ask(programs, seconds=0.5, threads=n)["seconds"] for n in (1, 2)), apart(programs, 0.5))
            for _ in range(SAMPLES)
        ]
        one, two, processes = (list(side) for side in zip(*rounds))
        ratios = [statistics.median(a / b for a, b in zip(one, side)) for side in (two, processes)]
        cells = f"{spread(one, len(programs))} | {spread(two, len(programs))} | {against(ratios[0], 1.7)}"
        print(f"| {name} | {cells} | {ratios[1]:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("konfig", type=Path, help="a checkout of kcl-lang/konfig")
    parser.add_argument("modules", type=Path, help="a checkout of kcl-lang/modules")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default all")
    parser.add_argument("--command", type=Path, required=True, help="an installed kiln, for the whole process")
    parser.add_argument("--classpath", default=str(ROOT / "cli/target/kiln.jar"))
    args = parser.parse_args()
    parts = args.parts or PARTS
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    modules = args.modules.resolve()
    kiln = Kiln(args.classpath)
    with tempfile.TemporaryDirectory() as scratch:
        konfig = Path(shutil.copytree(args.konfig, Path(scratch, "konfig"), ignore=shutil.ignore_patterns(".git")))
        apps = [p for p in discovery.in_folder(konfig / "examples", modules, "run") if len(p.files) > 1]
        suites = {"konfig": apps, **{name: [workload(name, size, modules)] for name, size in SIZES.items()}}
        if {"warm", "process"} & set(parts):
            print(f"| Measure ({len(apps)} konfig apps) | Kiln | Reference | Times faster | Target |\n" + "| --- " * 5 + "|")
        if "warm" in parts:
            used = {path for programs in suites.values() for p in programs for path in p.packages.values()}
            compare(kiln, suites, [konfig, HERE / "workloads", *used])
        if "process" in parts:
            whole_process(next(app for app in apps if app.name.endswith("guestbook/prod")), args.command.resolve())
        if "scale" in parts:
            scale(kiln, modules)
        if "threads" in parts:
            threads(kiln, Kiln(args.classpath), suites)


if __name__ == "__main__":
    main()
