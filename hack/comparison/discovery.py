"""Finds the programs in a folder."""

import json
import re
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from program import Program


def _manifest(folder: Path) -> dict[str, Any]:
    try:
        return tomllib.loads((folder / "kcl.mod").read_text())
    except (OSError, tomllib.TOMLDecodeError):
        return {}


def _settings(folder: Path) -> dict[str, Any]:
    file = folder / "kcl.yaml"
    return (file.exists() and yaml.safe_load(file.read_text())) or {}


def package_root(folder: Path) -> Path:
    """Returns the nearest folder that has a kcl.mod, or else the given one."""
    return next((p for p in (folder, *folder.parents) if (p / "kcl.mod").exists()), folder)


def _in_modules(modules: Path, name: str, version: str) -> Path | None:
    """A package is a folder of kcl-lang/modules, or one below it that is named for its version."""
    home = next((p for p in (modules / name, modules / name.replace("_", "-")) if p.is_dir()), None)
    if home is None or (home / "kcl.mod").exists():
        return home
    versions = sorted(p.parent for p in home.glob("*/kcl.mod"))
    return next((p for p in versions if f"{version}.".startswith(f"{p.name}.")), versions[-1] if versions else None)


def dependencies(folder: Path, modules: Path | None) -> dict[str, Path]:
    """Returns local folders for a program's dependencies, so that neither side downloads any."""
    found: dict[str, Path] = {}
    pending = [package_root(folder)]
    for root in pending:
        for name, source in _manifest(root).get("dependencies", {}).items():
            spec = source if isinstance(source, dict) else {"version": source}
            if "path" in spec:
                path: Path | None = (root / spec["path"]).resolve()
            else:
                package = spec.get("package") or spec.get("oci", name).rsplit("/", 1)[-1]
                path = modules and _in_modules(modules, package, str(spec.get("version") or spec.get("tag")))
            if path and path.is_dir() and name.replace("-", "_") not in found:
                found[name.replace("-", "_")] = path
                pending.append(path)
    return found


def _entries(folder: Path) -> list[str]:
    configs = _settings(folder).get("kcl_cli_configs") or {}
    named = configs.get("files") or configs.get("file") or _manifest(folder).get("profile", {}).get("entries")
    if not named:
        return sorted(p.name for p in folder.glob("*.k") if not p.name.startswith("_") and not p.name.endswith("_test.k"))
    return [entry.replace("${KCL_MOD}", str(package_root(folder))) for entry in named]


def _options(folder: Path) -> dict[str, str]:
    return {o["key"]: json.dumps(o.get("value"), default=str) for o in _settings(folder).get("kcl_options") or []}


def _function_inputs(program: Program) -> Iterator[Program]:
    """A KRM function's `suite` folder has inputs for it: a KCLRun, and the objects to work on."""
    for file in sorted(program.folder.glob("suite/*.yaml")):
        try:
            documents = [d for d in yaml.safe_load_all(file.read_text()) if isinstance(d, dict)]
        except yaml.YAMLError:
            continue
        config = next((d for d in documents if d.get("kind") == "KCLRun"), {})
        items = [d for d in documents if d is not config]
        values = {
            "params": (config.get("spec") or {}).get("params") or {},
            "items": items,
            "resource_list": {"items": items, "functionConfig": config},
        }
        arguments = {name: json.dumps(value, default=str) for name, value in values.items()}
        yield replace(program, name=f"{program.name} < {file.name}", arguments=arguments)


def in_folder(root: Path, modules: Path | None, mode: str) -> Iterator[Program]:
    """Yields a program for each folder that has KCL files, or tests if the mode is "test"."""
    for folder in sorted({p.parent for p in root.rglob("*_test.k" if mode == "test" else "*.k")}):
        packages = dependencies(folder, modules)
        files = _entries(folder)
        program = Program(str(folder.relative_to(root.parent)), folder, files, packages, _options(folder), mode)
        if files or mode == "test":
            yield program
        if mode == "run":
            yield from _function_inputs(program)


def of_text(name: str, text: str, scratch: Path) -> Program:
    folder = scratch / re.sub(r"\W", "_", name)
    folder.mkdir()
    (folder / "main.k").write_text(text)
    return Program(name, folder, ["main.k"])


def in_markdown(root: Path, scratch: Path) -> Iterator[Program]:
    """Yields each code block that is marked as KCL or Python, as KCL's docs mark theirs."""
    for page in sorted(root.rglob("*.md")):
        text = page.read_text()
        for block in re.finditer(r"^```(?:python|kcl)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            line = text.count("\n", 0, block.start()) + 1
            yield of_text(f"{page.relative_to(root)}:{line}", block[1], scratch)
