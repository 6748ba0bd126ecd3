"""The two implementations, behind one call."""

import base64
import json
import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path

import kcl_lib.api as api
from discovery import package_root
from program import Outcome, Program

TIMEOUT_SECONDS = 120


def exec_args(program: Program) -> api.ExecProgramArgs:
    return api.ExecProgramArgs(
        work_dir=str(program.folder),
        k_filename_list=program.files,
        external_pkgs=[api.ExternalPkg(pkg_name=n, pkg_path=str(p)) for n, p in program.packages.items()],
        args=[api.Argument(name=n, value=v) for n, v in program.arguments.items()],
        compile_only=program.mode == "compile",
    )


def _reference_here(program: Program) -> Outcome:
    try:
        if program.mode == "test":
            args = exec_args(program)
            del args.k_filename_list[:]
            tests = api.API().test(api.TestArgs(exec_args=args, pkg_list=[str(program.folder)]))
            return Outcome(True, json.dumps({t.name: not t.error for t in tests.info}, sort_keys=True))
        result = api.API().exec_program(exec_args(program))
        if result.err_message:
            return Outcome(False, result.err_message)
        return Outcome(True, "" if program.mode == "compile" else result.yaml_result)
    except Exception as error:  # The library reports compile errors as plain exceptions.
        only_warnings = program.mode == "compile" and "warning[" in str(error) and "error[" not in str(error)
        return Outcome(True, "") if only_warnings else Outcome(False, str(error))


def reference(program: Program) -> Outcome:
    """Runs in a child process, since the reference can crash or never end."""
    read, write = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            silence = os.open(os.devnull, os.O_WRONLY)
            os.dup2(silence, 1)
            os.dup2(silence, 2)
            os.chdir(program.folder)
            signal.alarm(TIMEOUT_SECONDS)
            outcome = _reference_here(program)
            with os.fdopen(write, "w") as pipe:
                json.dump([outcome.accepted, outcome.text], pipe)
        finally:
            os._exit(0)
    os.close(write)
    with os.fdopen(read) as pipe:
        answer = pipe.read()
    os.waitpid(child, 0)
    return Outcome(*json.loads(answer)) if answer else Outcome(False, "the reference crashed or timed out")


def flags(program: Program) -> list[str]:
    words = ["--offline", "--strict"] if program.strict else ["--offline"]
    for name, path in program.packages.items():
        words += ["-E", f"{name}={path}"]
    for name, value in program.arguments.items():
        words += ["-D", f"{name}={value}"]
    return words


class Kiln:
    """One JVM that runs every program."""

    def __init__(self, classpath: str) -> None:
        java = Path(os.environ["JAVA_HOME"], "bin", "java")
        command = [str(java), "-cp", classpath, str(Path(__file__).with_name("Serve.java"))]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def _call(self, words: list[str]) -> tuple[int, str, str]:
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(b" ".join(base64.b64encode(w.encode()) for w in words) + b"\n")
        self._process.stdin.flush()
        code, out, err = self._process.stdout.readline().rstrip(b"\n").split(b" ")
        return int(code), base64.b64decode(out).decode(), base64.b64decode(err).decode()

    def run(self, program: Program) -> Outcome:
        start = ["-C", str(program.folder)]
        if program.mode == "compile":
            root = package_root(program.folder)
            parts = program.folder.relative_to(root).parts
            if not all(part.isidentifier() for part in parts):
                root, parts = program.folder, ()
            name = ".".join(["compiled", *parts])
            code, _, err = self._call([*start, "mod", "find", name, "-E", f"compiled={root}", *flags(program)])
            return Outcome(code == 0, "" if code == 0 else err)
        if program.mode == "test":
            code, out, err = self._call([*start, "test", *flags(program)])
            tests = {name: word == "PASS" for name, word in re.findall(r"(\w+): (PASS|FAIL) \(", out)}
            return Outcome(True, json.dumps(tests, sort_keys=True)) if tests or code == 0 else Outcome(False, err)
        with tempfile.NamedTemporaryFile(suffix=".out") as result:
            # The file is still empty when it is read as settings, which keeps kcl.yaml out.
            code, _, err = self._call([*start, "run", "-Y", result.name, "-o", result.name, *flags(program), *program.files])
            return Outcome(True, Path(result.name).read_bytes().decode(), err) if code == 0 else Outcome(False, err)
