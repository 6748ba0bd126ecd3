"""Says why two results differ. The reference's own parser is the judge of what a text means."""

import json
import re
from decimal import Decimal
from typing import Any

from reference import Reference
from tokens import tokens

SAME = "same"
BOTH_REFUSE = "both refuse"
ONLY_KILN = "only Kiln parses it"
FLOATS = "same, but for floats that the reference makes ints"
PROTOCOL = "same, but for a schema that the reference makes a protocol"
BROKEN = "the reference's result does not parse"
COMMENT = "the reference loses or changes a comment"
MEANING = "the reference changes the program"
ONLY_REFERENCE = "Kiln refuses it"
DIFFERENT = "different"
FAULTS = (ONLY_REFERENCE, PROTOCOL, DIFFERENT)


def verdict(text: bytes, ours: bytes | None, reference: Reference) -> str:
    theirs = reference.last_result(text)
    if ours is None or theirs is None:
        return BOTH_REFUSE if ours == theirs else ONLY_KILN if theirs is None else ONLY_REFERENCE
    if ours == theirs:
        return SAME
    plain_ours, plain_theirs = _without_whole_floats(ours), _without_whole_floats(theirs)
    if plain_ours == plain_theirs:
        return FLOATS
    if re.sub(rb"(?m)^schema (?=\w*Protocol\b)", b"protocol ", plain_ours) == plain_theirs:
        return PROTOCOL
    if reference.last_result(theirs) is None:
        return BROKEN
    if _comments(text) != _comments(theirs):
        return COMMENT
    if _program(reference.tree(text)) != _program(reference.tree(theirs)):
        return MEANING
    return DIFFERENT


def _without_whole_floats(text: bytes) -> bytes:
    return "".join(_as_int(word) if kind == "number" else word for kind, word in tokens(text.decode())).encode()


def _as_int(number: str) -> str:
    found = re.match(r"\d+(\.\d*([eE][-+]?\d+)?|[eE][-+]?\d+)", number.replace("_", ""))
    if found and float(found.group()).is_integer():
        return str(int(Decimal(repr(float(found.group())))))
    return number


def _comments(text: bytes) -> list[str]:
    return [word.rstrip("\r") for kind, word in tokens(text.decode()) if kind == "comment"]


def _program(tree: str) -> Any:
    """Returns a syntax tree without its places, and without what only its layout decides."""

    def bare(node: dict[str, Any]) -> Any:
        if "node" in node:
            return node["node"]
        if node.get("type") == "Lambda" and node["return_ty"] in (None, {"type": "Any"}):
            return node | {"return_ty": None}
        if node.get("type") in ("Int", "Float") and isinstance(node.get("value"), (int, float)):
            return node["value"]
        return {key: value for key, value in node.items() if key not in ("comments", "raw_value")}

    return json.loads(tree, object_hook=bare)
