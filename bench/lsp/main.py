"""Times the language server's answers to key strokes, after checking each, and reads its peak memory."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import workload
from client import Client

SAMPLES = 100
CURSOR = "‸"


def require(holds: bool, found: object) -> None:
    if not holds:
        raise SystemExit(f"error: the server gave a wrong answer: {str(found)[:500]}")


def measure(client: Client, name: str, target: int, stroke: Callable[[int], int]) -> None:
    times: list[float] = []
    cpu = 0.0
    for sample in range(SAMPLES):
        start, before = time.perf_counter(), client.cpu_ms()
        version = stroke(sample)
        times.append((time.perf_counter() - start) * 1000)
        cpu += (client.cpu_ms() - before) / SAMPLES
        # A person's next key stroke comes after the diagnostics of this one.
        client.diagnostics(version)
    print(f"| {name} | {statistics.median(times):.0f} | {statistics.quantiles(times, n=20)[-1]:.0f} | {cpu:.0f} | {target} |")


def run(command: str, root: Path, program: str) -> None:
    main = root / "main.k"

    def completion(code: str, wanted: str) -> Callable[[int], int]:
        def stroke(sample: int) -> int:
            # Each text is new, so that no answer comes from a cache.
            before, _, after = f"{program}# {sample}\n{code}".partition(CURSOR)
            version = client.put(main, before + after)
            position = {"line": before.count("\n"), "character": len(before.rpartition("\n")[2])}
            items = client.request("textDocument/completion", {"textDocument": {"uri": main.as_uri()}, "position": position})
            labels = [item["label"] for item in items["items"]]
            require(wanted in labels, labels)
            return version

        return stroke

    def mistake(sample: int) -> int:
        version = client.put(main, program + workload.deployment("typed", f"image{sample} = 1"))
        found = client.diagnostics(version)
        require(len(found) == 1 and f"no attribute `image{sample}`" in found[0], found)
        return version

    start = time.perf_counter()
    client = Client(command, root)
    started = time.perf_counter()
    found = client.diagnostics(client.put(main, program, opened=False))
    require(not found, found)
    print(f"It answers `initialize` after {(started - start) * 1000:.0f} ms, and gives the first diagnostics")
    print(f"after {(time.perf_counter() - start) * 1000:.0f} ms, with {client.cpu_ms():.0f} ms of CPU.\n")

    print("| From a key stroke to | Median, ms | 95th percentile, ms | Mean CPU, ms | Target, ms |")
    print("| --- | --- | --- | --- | --- |")
    measure(client, "Diagnostics", 200, mistake)
    measure(client, "A container's attributes", 50, completion(workload.deployment("typed", CURSOR), "image"))
    measure(client, "The schemas of core/v1, with docs", 50, completion(f"pod = k8s_api_core_v1.{CURSOR}", "Pod"))
    measure(client, "The names in scope", 50, completion(f"pod = {{spec = [ap{CURSOR}", "app0"))
    print(f"\nPeak memory (RSS): {client.peak_mib():.0f} MiB. Target: 300 MiB.")
    client.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("k8s", type=Path)
    parser.add_argument("--command", required=True)
    parser.add_argument("--crds", type=lambda path: Path(path).resolve())
    arguments = parser.parse_args()
    command = str(Path(arguments.command).resolve()) if "/" in arguments.command else arguments.command
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        run(command, root, workload.write(root, arguments.k8s.resolve(), arguments.crds, command))


if __name__ == "__main__":
    main()
