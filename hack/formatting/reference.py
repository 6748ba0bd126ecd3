"""The reference's formatter, with its answers kept on disk."""

import hashlib
import importlib.metadata
import os
import resource
import tempfile
from pathlib import Path

import kcl_lib.api as api

MOST_PASSES = 8
MOST_BYTES = 1 << 30
MOST_SECONDS = 30


class Reference:
    """Formats with kcl-lib's format_path until the text no longer changes."""

    def __init__(self, cache: Path) -> None:
        self._cache = cache / importlib.metadata.version("kcl-lib")
        self._cache.mkdir(parents=True, exist_ok=True)
        self._folder = tempfile.TemporaryDirectory()
        self._api = api.API()

    def last_result(self, text: bytes) -> bytes | None:
        """Returns None if the reference does not parse the text."""
        answer = self._cache / hashlib.sha256(text).hexdigest()
        if not answer.exists():
            self._ask(text, answer)
        kept = answer.read_bytes() if answer.exists() else b"-"
        return {b"-": None, b"=": text}.get(kept[:1], kept[1:])

    def _ask(self, text: bytes, answer: Path) -> None:
        """Works in a child process, since some broken files make the reference fill the memory."""
        child = os.fork()
        if child == 0:
            try:
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
                resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
                result = self._settle(text)
                partial = answer.with_suffix(".partial")
                partial.write_bytes(b"-" if result is None else b"=" if result == text else b"+" + result)
                partial.replace(answer)
            finally:
                os._exit(0)
        os.waitpid(child, 0)

    def _settle(self, text: bytes) -> bytes | None:
        result = self._once(text)
        # A file that does not parse is left alone in silence. Only then do blank lines stay at its end.
        if result == text:
            return None if self._once(text + b"\n\n\n") == text + b"\n\n\n" else text
        for _ in range(MOST_PASSES):
            text, result = result, self._once(result)
            if result == text:
                break
        return result

    def _once(self, text: bytes) -> bytes:
        file = Path(self._folder.name, "to-format.k")
        file.write_bytes(text)
        try:
            self._api.format_path(api.FormatPathArgs(path=str(file)))
        except Exception:  # The library reports a crash as a plain exception.
            return text
        return file.read_bytes()

    def tree(self, text: bytes) -> str:
        """Returns the syntax tree of a text that parses, as JSON."""
        path = str(Path(self._folder.name, "to-format.k"))
        return str(self._api.parse_file(api.ParseFileArgs(path=path, source=text.decode())).ast_json)
