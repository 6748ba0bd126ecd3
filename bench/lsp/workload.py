"""A workspace whose one program imports every package of the k8s module, and those of many CRDs."""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

CRDS = 100
DESCRIPTION = "Tells the controller how to treat this part of the resource when it reconciles it. " * 2


def fields(depth: int, objects: int) -> dict[str, Any]:
    properties: dict[str, Any] = {f"value{i}": {"type": "string", "description": DESCRIPTION} for i in range(6)}
    properties |= {f"part{i}": fields(depth - 1, objects) for i in range(objects if depth else 0)}
    return {"type": "object", "description": DESCRIPTION, "properties": properties}


def crd(number: int) -> dict[str, Any]:
    """Every tenth has 2,800 fields, as one with a few pod templates does. The others have 150."""
    schema = {"type": "object", "properties": {"spec": fields(3, 7) if number % 10 == 0 else fields(2, 4)}}
    group = f"group{number}.example.com"
    return {
        "apiVersion": "apiextensions.k8s.io/v1",
        "kind": "CustomResourceDefinition",
        "metadata": {"name": f"things.{group}"},
        "spec": {
            "group": group,
            "scope": "Namespaced",
            "names": {"kind": "Thing", "plural": "things"},
            "versions": [{"name": "v1", "served": True, "storage": True, "schema": {"openAPIV3Schema": schema}}],
        },
    }


def write(root: Path, k8s: Path, crds: Path | None, command: str) -> str:
    """Writes the workspace, and returns the text of its program."""
    if crds is None:
        crds = root / "crd-files"
        crds.mkdir()
        for number in range(CRDS):
            (crds / f"{number}.json").write_text(json.dumps(crd(number)))
    subprocess.run([command, "import", "-o", "types", "--only", "crds", crds], cwd=root, check=True, stdout=subprocess.DEVNULL)
    (root / "kcl.mod").write_text(f'[package]\nname = "bench"\n\n[dependencies]\nk8s = {{ path = {json.dumps(str(k8s))} }}\n')

    packages: dict[str, str] = {}
    size = 0
    for name, folder in {"k8s": k8s, "crds": root / "types" / "crds"}.items():
        for file in sorted(folder.rglob("*.k")):
            size += file.stat().st_size
            for schema in re.findall(r"(?m)^schema (\w+):", file.read_text())[:1]:
                packages.setdefault(".".join((name, *file.parent.relative_to(folder).parts)), schema)
    print(f"The program imports {len(packages)} packages, with {size / 2**20:.1f} MiB of KCL.\n")

    aliases = {package: re.sub(r"\W", "_", package) for package in packages}
    text = "".join(f"import {package} as {alias}\n" for package, alias in aliases.items())
    text += "".join(f"_{aliases[package]}: [{aliases[package]}.{schema}] = []\n" for package, schema in packages.items())
    text += "".join(deployment(f"app{number}", "") for number in range(20))
    (root / "main.k").write_text(text)
    return text


def deployment(name: str, container: str) -> str:
    return f"""
{name} = k8s_api_apps_v1.Deployment {{
    metadata.name = "{name}"
    spec = {{
        selector.matchLabels.app = "{name}"
        template.spec.containers = [{{
            name = "app"
            ports = [{{containerPort = 80}}]
            {container}
        }}]
    }}
}}
"""
