"""As much of an editor as a benchmark needs, over a language server's standard input and output."""

import json
import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

Message = dict[str, Any]


class Client:
    def __init__(self, command: str, root: Path) -> None:
        self.process = subprocess.Popen([command, "lsp"], cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.serial = 0
        self.published: Message = {}
        self.request("initialize", {"rootUri": root.as_uri(), "capabilities": {}})
        self.notify("initialized", {})

    def notify(self, method: str, params: Any, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def request(self, method: str, params: Any) -> Any:
        self.serial += 1
        self.notify(method, params, id=self.serial)
        answer = self.until(lambda message: message.get("id") == self.serial)
        if "error" in answer:
            raise SystemExit(f"error: {method}: {answer['error']['message']}")
        return answer["result"]

    def put(self, file: Path, text: str, opened: bool = True) -> int:
        """Gives a file a text, and returns its version."""
        self.serial += 1
        document = {"uri": file.as_uri(), "version": self.serial}
        if opened:
            self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": text}]})
        else:
            self.notify("textDocument/didOpen", {"textDocument": document | {"languageId": "kcl", "text": text}})
        return self.serial

    def diagnostics(self, version: int) -> list[str]:
        if self.published.get("version") != version:
            self.until(lambda _: self.published.get("version") == version)
        return [each["message"] for each in self.published["diagnostics"]]

    def until(self, wanted: Callable[[Message], bool]) -> Message:
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            message = json.loads(self.process.stdout.read(int(header.removeprefix(b"Content-Length:"))))
            if message.get("method") == "textDocument/publishDiagnostics":
                self.published = message["params"]
            if wanted(message):
                return message
        raise SystemExit("error: the server has ended")

    def cpu_ms(self) -> float:
        """Returns the CPU time of all the server's threads so far."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) * 1000 / os.sysconf("SC_CLK_TCK")

    def peak_mib(self) -> float:
        return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[0]) / 1024

    def close(self) -> None:
        self.request("shutdown", None)
        self.notify("exit", None)
        if self.process.wait() != 0:
            raise SystemExit("error: the server failed as it ended")
