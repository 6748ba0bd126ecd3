# The program that the AOT cache is trained on. What it uses starts fast in `kiln run`.
import base64
import crypto
import json
import manifests
import math
import regex
import units
import yaml
import platform
import render
import shapes

type Tier = "web" | "job"

protocol SizedProtocol:
    memory: units.NumberMultiplier

mixin LimitsMixin for SizedProtocol:
    limit: str = units.to_Mi(int(memory) * 2)

schema Base:
    name: str
    labels: {str:str} = {}
    ports: [int | str] = [80]

    check:
        regex.match(name, r"^[a-z][a-z0-9-]*$"), "bad name ${name}"
        all key in labels {
            len(key) < 64
        }

schema Workload[prefix: str](Base):
    mixin [LimitsMixin]
    tier: Tier = "web"
    memory: units.NumberMultiplier = 256Mi
    title: str = "{}-{}".format(prefix, name).upper()
    _notes = []
    if tier == "web":
        _notes += ["public"]
    else:
        _notes += ["private"]
    notes: [str] = _notes

schema Settings:
    level?: float
    [...str]: any

_common: Base {name = "common", labels: {team = "a"}}
_common: Base {labels: {zone = "b"}, ports += ["http"]}

_workloads = [Workload("x") {
    name = "app-${i}"
    labels: {**_common.labels, index = str(i)}
    if i % 2:
        tier = "job"
} for i in range(20)]

_apps = [platform.App {name = w.name, image = "app:1", replicas = max(1, len(w.ports))} for w in _workloads]
_settings = Settings {level = math.ceil(1.5) / 4, round = option("round", default=0)}
_data = {
    json = json.encode(_settings)
    yaml = yaml.encode(yaml.decode("a: [1, 2]"))
    sum = crypto.md5(base64.encode(",".join(sorted([w.name.split("-")[-1] for w in Workload.instances()]))))
    jobs = "\n".join([w.title[:8].replace("-", "_") for w in filter w in _workloads {
        w.tier == "job" and typeof(w) == "Workload" and w?.notes
    }])
}

_sizes = lambda text: str, fallback: {str:} = {} -> {str:} {
    parts: [str] = [part.strip() for part in text.split(",") if part]
    result: {str:} = {**fallback}
    if not parts:
        result = {}
    elif "=" in parts[0] and parts[0] not in fallback:
        result |= {part.split("=")[0]: part.split("=")[-1] for part in parts}
        result.count = len(parts) if parts else None
    assert regex.match(text, r"^(\w+=[0-9]{1,9}(m|Mi|Gi)?,? ?)*$"), "bad sizes"
    result
}
_more = {
    sizes = _sizes("cpu=1, memory=2Gi")
    names = [*[key for key, _ in _common.labels], if _settings.level: "level"]
    lists = sum([[w.name] for w in _workloads if w.name.startswith("app-1")], [])
    upper = map name in ["a"] {
        name.upper()
    }
    known = any port in _common.ports {
        port is not None and typeof(port) == "int" and -(port as int) < 0
    }
    first = _workloads?[0]?.labels?["team"] or Undefined
    box = shapes.Box {kind = "Box", sides = [{length = 1}], side: {length = 2}}
    spread = [if _workloads: *[1], if not _workloads: 2]
    mixed = [port if port else "none" for port in _common.ports]
    pairs = ["${a}${b}${str(1Mi)}${shapes._unit}" for a in [1] for b in [2]]
    boxed = shapes.Box {side = shapes.Side {length = 1}, sides = [shapes.Side {length = 2}]}
    merged = {a: {b = [1]}} | {a: {b += [2]}}
    unpacked = {**(_common as Base), "${_common.name}" = 1, if _workloads: count = len(_workloads)}
    words = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p", "q", "r", "s", "t"]
}

manifests.yaml_stream(render.all_objects(_apps) + _workloads + [_data, _more])
