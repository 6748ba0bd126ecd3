"""Cuts KCL into tokens, well enough to find its strings, comments, numbers and brackets."""

import re

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
    |(?P<string>[rR]?(?:\"\"\"(?:[^"\\]+|\\.|"(?!""))*+\"\"\"|'''(?:[^'\\]+|\\.|'(?!''))*+'''
        |"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'))
    |(?P<number>\d[\d_]*(?:\.\d*)?(?:[eE][-+]\d+)?\w*)
    |(?P<word>\$?\w+)
    |(?P<newline>\n)
    |(?P<space>[ \t]+|\\\n)
    |(?P<symbol>\.\.\.|->|(?:\*\*|//|<<|>>|[-+*/%&|^<>=!])=?|.)""",
    re.VERBOSE | re.DOTALL,
)


def tokens(text: str) -> list[tuple[str, str]]:
    """Returns the kind and the text of each token. Together they are the whole text."""
    return [(str(match.lastgroup), match.group()) for match in _TOKEN.finditer(text)]
