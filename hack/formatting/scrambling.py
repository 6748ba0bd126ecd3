"""Changes the layout of a file at random, in ways that both parsers mostly accept."""

import random

from tokens import tokens

_SPACED = {",", "=", ":", "(", ")", "[", "]", "{", "}", "+", "==", "|"}
_CLOSING = {"[": "]", "{": "}", "(": ")"}


def scrambled(text: str, seed: int) -> str:
    """Each seed picks its own mix of changes, so that some files get only one kind."""
    chance = random.Random(seed)
    rate = {kind: chance.choice([0, 0.05, 0.3]) for kind in ("space", "blank", "above", "after", "break", "quote", "continue")}

    def now(kind: str) -> bool:
        return chance.random() < rate[kind]

    on_heads = chance.random() < 0.1
    step = chance.choice([" ", "  ", "    ", "      "])
    lines: list[str] = []
    for number, line in enumerate(_lines(tokens(text))):
        margin = line.pop(0)[1].replace("    ", step) if line and line[0][0] == "space" else ""
        if not line and now("blank"):
            continue
        lines += [""] * chance.randint(1, 3) if now("blank") else []
        while now("above"):
            lines += [f"{chance.choice([margin, margin, ''])}# above {number}"] + [""] * chance.randint(0, 1)
        broken = _breakable(line, chance) if now("break") else {}
        out = margin
        for at, (kind, word) in enumerate(line):
            if kind == "string" and now("quote") and not set(word[1:-1]) & set("\"'\\"):
                word = word.translate(str.maketrans("\"'", "'\""))
            if kind == "space" and word != "\\\n":
                word = " " * chance.randint(1, 3) if now("space") else word
                word += "\\\n" + margin + step if line[at - 1][1] in ("=", "and", "or", "+") and now("continue") else ""
            out += "\n" + margin if broken.get(at) == "close" else ""
            out += word + (" " if word in _SPACED and now("space") else "")
            if broken.get(at) == "after":
                out += (f" # within {number}" if now("after") else "") + "\n" + margin + step
        if line and line[-1][0] != "comment" and (on_heads or not _is_head(line)) and now("after"):
            out += f"  # after {number}"
        lines.append(out.replace("\n" + margin + step + " ", "\n" + margin + step) if broken else out)
    return "\n".join(lines)


def _is_head(line: list[tuple[str, str]]) -> bool:
    """The reference spoils a comment on such a line, which would hide any other difference in the file."""
    words = [word for kind, word in line if kind != "space"]
    return "lambda" in words or (words[-1:] == [":"] and (words[0] in ("if", "elif") or "[" in words))


def _lines(words: list[tuple[str, str]]) -> list[list[tuple[str, str]]]:
    lines: list[list[tuple[str, str]]] = [[]]
    for token in words:
        if token[0] == "newline":
            lines.append([])
        else:
            lines[-1].append(token)
    return lines


def _breakable(line: list[tuple[str, str]], chance: random.Random) -> dict[int, str]:
    """Picks a list, a config or a call that is all on the line, and returns where to break it."""
    found: list[dict[int, str]] = []
    open_brackets: list[tuple[int, dict[int, str]]] = []
    for at, (kind, word) in enumerate(line):
        if word in _CLOSING:
            open_brackets.append((at, {at: "after"}))
        elif open_brackets and word == "," and chance.random() < 0.7:
            open_brackets[-1][1][at] = "after"
        elif open_brackets and word == _CLOSING[line[open_brackets[-1][0]][1]]:
            start, places = open_brackets.pop()
            before = [text for _, text in line[:start]]
            is_value = "=" in before and before[-1] in (" ", "(") and "lambda" not in before
            is_call = word == ")" and before and line[start - 1][0] == "word" and before[0] not in ("schema", "rule")
            if at > start + 1 and (is_call or (is_value and word != ")")) and all(text != "for" for _, text in line[start:at]):
                found.append(places | {at: "close"})
    return chance.choice(found) if found else {}
