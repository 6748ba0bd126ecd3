"""Seeded mutants of working programs: each has one of the mistakes that people make."""

import random
import re
import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from discovery import package_root
from program import Program

TOKEN = re.compile(
    r"""(?P<comment>\#.*)|(?P<string>r?(?:\"{3}[\s\S]*?\"{3}|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'))"""
    r"|(?P<number>\d[\w.]*)|(?P<name>\$?[^\W\d]\w*)|(?P<symbol>->|\*\*=?|//=?|<<=?|>>=?|[-+*/%|&^<>=!]=|\S)"
)
VALUES = {"int": "7", "float": "2.5", "str": '"x"', "bool": "True", "list": "[1]", "dict": "{k = 1}"}
TYPES = ["int", "float", "str", "bool"]
OPERATORS = [["+", "-", "*", "/", "%", "|"], ["==", "!=", "<", ">=", "in"], ["+=", "-=", "|="], ["and", "or", "+"]]
KEYWORDS = "import as rule schema mixin protocol check for assert if elif else or and not in is lambda all any filter map type".split()
LARGEST_PACKAGE = 200  # files

Edit = tuple[int, int, str]


class Text:
    """The edits that can be made to one file, by their kind."""

    def __init__(self, text: str, chance: random.Random) -> None:
        self.text = text
        self.chance = chance
        imports = [line.span() for line in re.finditer(r"(?m)^import .*", text)]
        self.tokens = [
            t for t in TOKEN.finditer(text) if t.lastgroup != "comment" and not any(a <= t.start() < b for a, b in imports)
        ]

    def _around(self) -> Iterator[tuple[str, re.Match[str], str]]:
        words = ["", *(t[0] for t in self.tokens), ""]
        return zip(words, self.tokens, words[2:])

    def _line_before(self, token: re.Match[str]) -> str:
        return self.text[self.text.rfind("\n", 0, token.start()) + 1 : token.start()]

    def _ends_value(self, word: str) -> bool:
        return word not in KEYWORDS and bool(re.search(r"""[\w)\]}"']$""", word))

    def wrong_type(self) -> Iterator[Edit]:
        for _, token, after in self._around():
            kind = {"string": "str", "number": "int"}.get(token.lastgroup or "", "bool" if token[0] in ("True", "False") else "")
            if kind and after not in (":", "=") and not token[0].endswith(('"""', "'''")):
                yield *token.span(), self.chance.choice([v for k, v in VALUES.items() if k != kind])
            elif token[0] in TYPES and after != "(":
                yield *token.span(), self.chance.choice([t for t in TYPES if t != token[0]])

    def misspelt_attribute(self) -> Iterator[Edit]:
        for before, token, after in self._around():
            if token.lastgroup == "name" and token[0] not in KEYWORDS and (before == "." or after in ("=", ":", "+=")):
                yield token.end(), token.end(), "x"

    def missing_attribute(self) -> Iterator[Edit]:
        for line in re.finditer(r"""(?m)^[ \t]+["']?[\w.]+["']?\?? ?[=:] .*[^\s\[({\\:]\n""", self.text):
            indent = line[0][: len(line[0]) - len(line[0].lstrip())]
            alone = self.text[: line.start()].rstrip().endswith(":") and not self.text.startswith(indent, line.end())
            if not alone and sum(map(line[0].count, "[({")) == sum(map(line[0].count, "])}")):
                yield *line.span(), "\n"

    def wrong_operator(self) -> Iterator[Edit]:
        for before, token, _ in self._around():
            group = next((g for g in OPERATORS if token[0] in g), None)
            line = self._line_before(token)
            in_head = token[0] == "in" and re.search(r"\b(for|all|any|map|filter|not)\b[\w\s,]*$", line)
            if group and self._ends_value(before) and line.strip() and not in_head and not (token[0] == "|" and "=" not in line):
                yield *token.span(), self.chance.choice([f" {o} " for o in group if o != token[0]])

    def wrong_key_or_argument(self) -> Iterator[Edit]:
        for before, token, after in self._around():
            if token.lastgroup == "string" and ((before == "[" and after == "]") or after in (":", "=")):
                yield token.end() - 1, token.end() - 1, "x"
            elif token[0] == "(" and self._ends_value(before) and not self._line_before(token).startswith(("schema", "rule", "protocol")):
                first = re.compile(r"""[\w."']+(, *|(?=\)))""").match(self.text, token.end())
                extra = self.chance.choice(list(VALUES.values())) + ("" if after == ")" else ", ")
                yield (*first.span(), "") if first and self.chance.random() < 0.5 else (token.end(), token.end(), extra)

    def mutate(self) -> tuple[str, str] | None:
        """Returns the changed text, and what was changed."""
        kinds: list[Callable[[], Iterator[Edit]]] = [
            self.wrong_type,
            self.misspelt_attribute,
            self.missing_attribute,
            self.wrong_operator,
            self.wrong_key_or_argument,
        ]
        kind = self.chance.choice(kinds)
        edits = list(kind())
        if not edits:
            return None
        start, end, new = self.chance.choice(edits)
        changed = self.text[:start] + new + self.text[end:]
        number = self.text.count("\n", 0, start)
        return changed, f"{kind.__name__} at line {number + 1} `{changed.splitlines()[number].strip()[:100]}`"


def can_mutate(program: Program) -> bool:
    local = all((program.folder / file).is_file() for file in program.files)
    return local and sum(1 for _ in package_root(program.folder).rglob("*")) <= LARGEST_PACKAGE


def mutants(working: list[Program], count: int, seed: int, scratch: Path) -> Iterator[Program]:
    """Each mutant is a copy of its program's package, which lasts until the next is asked for."""
    chance = random.Random(seed)
    made = 0
    while made < count:
        program = chance.choice(working)
        root = package_root(program.folder)
        file = (program.folder / chance.choice(program.files)).resolve()
        mutant = Text(file.read_text(), chance).mutate() if file.is_relative_to(root) else None
        if mutant:
            copy = Path(shutil.copytree(root, scratch / "mutant"))
            (copy / file.relative_to(root)).write_text(mutant[0])
            folder = copy / program.folder.relative_to(root)
            files = [name.replace(str(root), str(copy)) for name in program.files]
            yield replace(program, name=f"{program.name}, {mutant[1]}", folder=folder, files=files, strict=True)
            shutil.rmtree(copy)
            made += 1
