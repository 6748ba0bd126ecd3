"""Formats KCL files with the reference and with Kiln, and lists where they differ."""

import argparse
import collections
import difflib
import os
import re
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path

import verdicts
from grammar import Grammar
from reference import Reference
from scrambling import scrambled

LARGEST_TO_SCRAMBLE = 20_000
TARGET = 0.995


def inputs(args: argparse.Namespace) -> dict[bytes, str]:
    """Returns each distinct text, with a name."""
    texts: dict[bytes, str] = {}
    for folder in args.folders:
        for file in sorted(folder.rglob("*.k")):
            if file.is_file():
                texts.setdefault(file.read_bytes(), str(file))
    for seed in range(args.seed, args.seed + args.generate):
        texts.setdefault(Grammar(seed).program().encode(), f"program {seed}")
    if not args.scramble:
        return texts
    return {
        scrambled(text.decode(errors="replace"), zlib.crc32(text) + seed).encode(): f"{name}, scrambled with seed {seed}"
        for text, name in texts.items()
        if len(text) <= LARGEST_TO_SCRAMBLE
        for seed in range(args.seed, args.seed + args.scramble)
    }


def with_kiln(texts: list[bytes], classpath: str) -> list[bytes | None]:
    """Formats copies in one run of the command. A file that it refuses gives None."""
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, f"{number}.k") for number in range(len(texts))]
        for file, text in zip(files, texts):
            file.write_bytes(text)
        java = Path(os.environ["JAVA_HOME"], "bin", "java")
        command = [str(java), "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", classpath, "dev.kiln.cli.Main", "-C", scratch, "fmt"]
        errors = subprocess.run(command, capture_output=True, text=True, check=False).stderr
        if "Exception" in errors and "\tat dev.kiln" in errors or "Could not find or load" in errors:
            sys.exit(errors)
        refused = set(re.findall(r"\b(\d+\.k):\d+:\d+", errors))
        return [None if file.name in refused else file.read_bytes() for file in files]


def show(text: bytes, ours: bytes | None, theirs: bytes | None) -> None:
    lines = [(result or b"").decode().splitlines() for result in (theirs, ours or text)]
    print(*list(difflib.unified_diff(*lines, "reference", "kiln", lineterm=""))[:40], sep="\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="hack/compare-formatting", description=__doc__, epilog="The files are not changed.")
    parser.add_argument("folders", nargs="*", type=Path, help="compare on the .k files below these")
    parser.add_argument("--generate", type=int, default=0, metavar="N", help="compare on N generated programs")
    parser.add_argument("--scramble", type=int, default=0, metavar="N", help="compare on N other layouts of each small file instead")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first program or layout")
    parser.add_argument("--all", action="store_true", help="list the differences that are meant too")
    parser.add_argument("--diff", action="store_true", help="show how the listed files differ")
    parser.add_argument("--cache", type=Path, default=Path(__file__).parents[2] / ".tools/formatted", help="keep the reference's answers here")
    parser.add_argument("--classpath", default=str(Path(__file__).parents[2] / "cli/target/kiln.jar"))
    args = parser.parse_args()
    texts = inputs(args)
    reference = Reference(args.cache)
    counts: collections.Counter[str] = collections.Counter()
    for (text, name), ours in zip(texts.items(), with_kiln(list(texts), args.classpath)):
        verdict = verdicts.verdict(text, ours, reference)
        counts[verdict] += 1
        if verdict in verdicts.FAULTS or (args.all and verdict not in (verdicts.SAME, verdicts.BOTH_REFUSE)):
            print(f"{name}: {verdict}", flush=True)
            if args.diff:
                show(text, ours, reference.last_result(text))
    print(f"{counts.total()} distinct files", *(f"{n:7} {kind}" for kind, n in counts.most_common()), sep="\n")
    compared = counts[verdicts.SAME] + sum(counts[kind] for kind in verdicts.FAULTS)
    share = counts[verdicts.SAME] / compared if compared else 0
    print(f"{share:.2%} of the files that the reference formats without harm are the same; the target is {TARGET:.1%}")
    return 0 if share >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
