"""A program to run, and what came of it."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Program:
    name: str
    folder: Path
    files: list[str]
    packages: dict[str, Path] = field(default_factory=dict)
    arguments: dict[str, str] = field(default_factory=dict)
    mode: str = "run"  # or "compile", or "test"
    strict: bool = False


@dataclass(frozen=True)
class Outcome:
    """`text` is YAML if the program was accepted, else the error."""

    accepted: bool
    text: str
    warnings: str = ""
