"""Writes programs that use every piece of the grammar. They parse, and need not make sense."""

import random
from collections.abc import Callable

_ATOMS = "a b.c $if a?.b 1 0x1F 0o17 1_000 2.50 1e-7 4Gi -1 True None Undefined 'a' \"b\" r'\\d' \"${a}\" '''x''' a[1:] a[::2] a?[0]".split()
_TYPES = ["int", "a.B", "[str]", "[]", "{str:int}", "{str:}", "int|str", "'a'|1|2.5", "(int,str)->any", "[{str:[int]}]", "1Mi"]
_OPERATORS = "+ - * / // % ** | & ^ << >> and or == != < >= in is".split() + ["not in", "is not"]


class Grammar:
    """The same seed gives the same program."""

    def __init__(self, seed: int) -> None:
        self._chance = random.Random(seed)

    def program(self) -> str:
        lines = self._some(0, 1, lambda: '"""The file."""')
        lines += self._some(0, 2, lambda: self._one("import a", "import a.b as c", "import .d"))
        lines += self._some(1, 4, lambda: self._pick(self._schema, self._schema, self._rule, self._alias, *[lambda: self._statement(2)] * 4))
        return "\n".join(lines) + "\n"

    def _one(self, *texts: str) -> str:
        return self._chance.choice(texts)

    def _pick(self, *writers: Callable[[], str]) -> str:
        return self._chance.choice(writers)()

    def _some(self, least: int, most: int, writer: Callable[[], str]) -> list[str]:
        return [writer() for _ in range(self._chance.randint(least, most))]

    def _maybe(self, text: str) -> str:
        return self._one("", text)

    @staticmethod
    def _block(lines: list[str]) -> str:
        return "".join("\n    " + line.replace("\n", "\n    ") for line in lines)

    def _branches(self, line: Callable[[], str]) -> str:
        heads = ["if a:", *self._some(0, 1, lambda: "\nelif b:"), *self._some(0, 1, lambda: "\nelse:")]
        return "".join(head + self._block(self._some(1, 2, line)) for head in heads)

    def _statement(self, depth: int) -> str:
        value = self._value(depth)
        if depth > 0 and self._chance.random() < 0.2:
            return self._branches(lambda: self._statement(depth - 1))
        return self._one(
            *[f"x = {value}"] * 4, f"x.y = z = {value}", f"x: {self._one(*_TYPES)} = {value}", f"x += {value}", f"print({value})",
            f"assert a{self._maybe(' if b')}{self._maybe(', ' + value)}", f"x: A {self._collection(depth, True)}",
            '"""Text."""',
        )

    def _alias(self) -> str:
        return f"type T = {self._one(*_TYPES)}"

    def _parameters(self) -> str:
        names = self._some(1, 3, lambda: "p" * self._chance.choice([1, 1, 1, 30]) + self._maybe(": " + self._one(*_TYPES[:8])))
        return ", ".join(names) + self._maybe(" = " + self._pick(lambda: "1", lambda: self._collection(0, True), lambda: self._collection(0, False)))

    def _schema(self) -> str:
        head = self._maybe(self._maybe("@deprecated\n")) + self._one("schema A", "schema A(B)", f"schema A[{self._parameters()}]", "mixin AMixin for P", "protocol P")
        body = self._some(0, 1, lambda: '"""A."""') + self._some(0, 1, lambda: self._one("mixin [AMixin]", "mixin [A, b.C]"))
        members = self._some(0, 4, lambda: self._pick(self._attribute, self._attribute, lambda: self._statement(1)))
        for index in self._some(0, 1, lambda: self._one("[str]: int", "[...str]: int", "[k: str]: int = 1")):
            members.insert(self._chance.randint(0, len(members)), index)
        checks = self._some(0, 1, lambda: "check:" + self._block(self._some(1, 2, self._check)))
        return head + ":" + self._block(body + members + checks or ["a: int"])

    def _attribute(self) -> str:
        name = self._one("a", "a", "a?", "'a-b'", '"a"?', "$type", "@info(a=1)\na", "@deprecated\na?")
        return f"{name}: {self._one(*_TYPES)}" + self._maybe(self._one(" = ", " = ", " |= ") + self._value(1))

    def _rule(self) -> str:
        return self._one("rule R:", "rule R[a](B, C) for P:") + self._block(self._some(0, 1, lambda: '"""R."""') + self._some(1, 2, self._check))

    def _check(self) -> str:
        return self._one("a > 1", "all x in y { x }", "all x in y {\n    x\n}") + self._maybe(" if b") + self._maybe(', "m"')

    def _collection(self, depth: int, config: bool) -> str:
        def member() -> str:
            value = self._value(depth - 1)
            key = self._one("k", "k.l", "'k'", "k[0]") + self._one(" = ", ": ", " += ")
            return self._one(*[key + value] * 5, "**a") if config else self._one(*[value] * 5, "*a")

        def line(nesting: int = 2) -> str:
            return self._branches(lambda: line(nesting - 1)) if nesting and self._chance.random() < 0.15 else member()

        inner = self._pick(lambda: ", ".join(self._some(0, 3, member)), lambda: self._block(self._some(1, 3, line)) + "\n")
        return "{" + inner + "}" if config else "[" + inner + "]"

    def _value(self, depth: int) -> str:
        if depth <= 0:
            return self._one(*_ATOMS)

        def inner() -> str:
            return self._value(depth - self._chance.randint(1, 2))

        return self._pick(
            inner,
            lambda: self._collection(depth, False),
            lambda: self._collection(depth, True),
            lambda: self._one("A ", "a.B(1, k=2) ") + self._collection(depth, True),
            lambda: f"a {self._one(*_OPERATORS)} {inner()}",
            lambda: f"{self._one('not ', '-', '~')}({inner()})",
            lambda: f"a if b else {inner()}",
            lambda: f"a as {self._one('int', 'a.B', '[str]', '{str:int}', 'int|str')}",
            lambda: f"f({inner()}{self._maybe(', k=' + inner())})",
            lambda: f"[{inner()} for x in y{self._maybe(' if x')}{self._maybe(' for k, v in x')}]",
            lambda: f"{{k: {inner()} for k, v in y}}",
            lambda: f"{self._one('all', 'any', 'map', 'filter')} x in y {{" + self._pick(inner, lambda: self._block([inner()]) + "\n") + "}",
            lambda: f"lambda{self._maybe(' ' + self._parameters())}{self._maybe(' -> int')} {{"
            + self._block(self._some(1, 3, lambda: self._statement(depth - 1)))
            + "\n}",
        )
