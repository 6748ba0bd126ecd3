"""Runs KCL programs through the reference and through Kiln, and lists where they differ."""

import argparse
import collections
import hashlib
import importlib.metadata
import itertools
import json
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import discovery
import mutation
import runners
from generator import Generator
from program import Outcome, Program
from verdict import explained

AGREEMENTS = ("same", "same, with a warning", "both refuse", "differ, with a warning", "a wrong value that Kiln refuses")


def programs(args: argparse.Namespace, scratch: Path) -> Iterator[Program]:
    modules = args.modules and args.modules.resolve()
    return itertools.chain(
        *(discovery.in_folder(folder.resolve(), modules, args.mode) for folder in args.folders),
        *(discovery.in_markdown(folder.resolve(), scratch) for folder in args.docs),
        (
            discovery.of_text(f"seed {seed}", Generator(seed, args.tangled).program(), scratch)
            for seed in range(args.seed, args.seed + args.generate)
        ),
    )


def reference(program: Program, cache: Path | None) -> Outcome:
    if cache is None:
        return runners.reference(program)
    texts = [p.read_bytes() for p in sorted(program.folder.glob("*.k"))]
    key = repr((importlib.metadata.version("kcl-lib"), program.files, program.name, program.mode, program.packages, program.arguments, texts))
    file = cache / hashlib.sha256(key.encode()).hexdigest()
    if not file.exists():
        outcome = runners.reference(program)
        cache.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps([outcome.accepted, outcome.text]))
    return Outcome(*json.loads(file.read_text()))


def works(program: Program, kiln: runners.Kiln, cache: Path | None) -> bool:
    theirs = reference(program, cache)
    return theirs.accepted and explained(kiln.run(program), theirs)[0] == "same"


def main() -> int:
    parser = argparse.ArgumentParser(prog="hack/compare", description=__doc__, epilog="Programs run with your rights.")
    parser.add_argument("folders", nargs="*", type=Path, help="each folder below these that has .k files is a program")
    parser.add_argument("--modules", type=Path, help="a checkout of kcl-lang/modules, for dependencies")
    parser.add_argument("--mode", choices=["run", "compile", "test"], default="run")
    parser.add_argument("--docs", type=Path, action="append", default=[], help="run the code blocks of its Markdown")
    parser.add_argument("--generate", type=int, default=0, metavar="N", help="run N generated programs")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first of them, or of the mutants")
    parser.add_argument("--tangled", action="store_true", help="let them read what later statements assign")
    parser.add_argument("--mutate", type=int, default=0, metavar="N", help="run N mutants of the working programs instead, with --strict")
    parser.add_argument("--strict", action="store_true", help="run Kiln with --strict")
    parser.add_argument("--all", action="store_true", help="list the refusals and the named differences too")
    parser.add_argument("--show", type=int, metavar="SEED", help="print one generated program")
    parser.add_argument("--cache", type=Path, help="keep the reference's answers here; changed imports are not noticed")
    parser.add_argument("--classpath", default=str(Path(__file__).parents[2] / "cli/target/kiln.jar"))
    args = parser.parse_args()
    if args.show is not None:
        print(Generator(args.show, args.tangled).program(), end="")
        return 0
    kiln = runners.Kiln(args.classpath)
    counts: collections.Counter[str] = collections.Counter()
    with tempfile.TemporaryDirectory() as scratch:
        chosen: Iterator[Program] = (replace(program, strict=args.strict) for program in programs(args, Path(scratch)))
        if args.mutate:
            working = [p for p in chosen if mutation.can_mutate(p) and works(p, kiln, args.cache)]
            print(f"{len(working)} working programs", flush=True)
            chosen = mutation.mutants(working, args.mutate, args.seed, Path(scratch))
        for program in chosen:
            kind, detail = explained(kiln.run(program), reference(program, args.cache))
            counts[kind] += 1
            if kind not in AGREEMENTS or (args.all and detail):
                print(f"{program.name}: {kind}: {detail}", flush=True)
    print(f"{counts.total()} programs: " + ", ".join(f"{n} {kind}" for kind, n in counts.most_common()))
    return 0 if counts and all(kind in AGREEMENTS for kind in counts) else 1


if __name__ == "__main__":
    sys.exit(main())
