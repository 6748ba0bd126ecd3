"""Says how two outcomes differ."""

import re

import yaml
from program import Outcome

# The errors of "What Kiln refuses" in docs/compatibility.md.
WRONG_VALUES = re.compile(
    r"^error: (the argument `\w+` of|this calls|a config cannot follow|text that is made from|a key must be a string"
    r"|the option `.*` cannot|this `yaml_stream` would|this (value|object) has no name|`not a |the loop's variable|overflow"
    r"|division by zero|`yaml_stream` has no option|the option `\w+` must|.* comes twice|.* can be read in two ways"
    r"|.* is given twice|.* takes \d argument|only `=`, |the attribute .* must be)"
)


def first_difference(ours: object, theirs: object, path: str = "") -> str | None:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        pairs = [(f"{path}.{k}", ours.get(k, "(absent)"), theirs.get(k, "(absent)")) for k in {**theirs, **ours}]
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        pairs = [(f"{path}[{i}]", a, b) for i, (a, b) in enumerate(zip(ours, theirs))]
    else:
        same = type(ours) is type(theirs) and ours == theirs
        return None if same else f"at {path}: Kiln has {ours!r:.200}, the reference {theirs!r:.200}"
    return next(filter(None, (first_difference(a, b, at) for at, a, b in pairs)), None)


def documents(text: str) -> list[object]:
    return [d for d in yaml.load_all(text.rstrip("\n") + "\n", Loader=yaml.CSafeLoader) if d is not None]


def one_line(error: str) -> str:
    return re.sub(r"\x1b\[[0-9;]*m|[\s^|]+", " ", error).strip()[:300]


def verdict(ours: Outcome, theirs: Outcome) -> tuple[str, str]:
    if not ours.accepted:
        return ("only the reference accepts", one_line(ours.text)) if theirs.accepted else ("both refuse", f"{one_line(ours.text)} / {one_line(theirs.text)}")
    if not theirs.accepted:
        return "only Kiln accepts", one_line(theirs.text)
    if ours.text.rstrip("\n") == theirs.text.rstrip("\n"):
        return "same", ""
    try:
        a, b = documents(ours.text), documents(theirs.text)
    except yaml.YAMLError as error:
        return "values differ", one_line(str(error))
    difference = first_difference(a, b)
    if difference:
        return "values differ", difference
    return ("same", "") if repr(a) == repr(b) else ("key order differs", "")


def places(error: str) -> set[tuple[str, str]]:
    return set(re.findall(r"([\w-]+\.k):(\d+)", error))


def explained(ours: Outcome, theirs: Outcome) -> tuple[str, str]:
    """Tells apart the differences that Kiln names, and the refusals that name different lines.

    The line of the reference's run-time errors is not compared: it is often one that ran earlier.
    """
    kind, detail = verdict(ours, theirs)
    if kind in ("values differ", "key order differs") and " another result: it " in ours.warnings:
        return "differ, with a warning", detail
    if kind == "same" and " another result: it " in ours.warnings:
        return "same, with a warning", one_line(ours.warnings)
    if kind == "only the reference accepts" and WRONG_VALUES.search(ours.text):
        return "a wrong value that Kiln refuses", detail
    if kind == "both refuse" and "error[" in theirs.text and places(theirs.text) and not places(theirs.text) & places(ours.text):
        return "refused at different lines", detail
    return kind, detail
