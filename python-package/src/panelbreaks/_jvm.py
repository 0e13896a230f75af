"""This process's JVM: started on first use, replaced if it dies, and ended with its host."""

from __future__ import annotations

import atexit
import contextlib
import os
import queue
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
from collections import deque
from pathlib import Path
from typing import Any

from py4j import protocol
from py4j.java_gateway import GatewayConnection, GatewayParameters

from panelbreaks import _launch
from panelbreaks._errors import CoreError, PanelError

START_TIMEOUT_SECONDS = 60.0
_EXIT_TIMEOUT_SECONDS = 2.0
_LINES_KEPT = 20

_WANT_OF_MEMORY = re.compile(r"Could not (reserve|allocate)|insufficient memory|Too small maximum")
_MEMORY_REMEDY = (
    "Set PANELBREAKS_HEAP to a size that this process may have, such as 512m, or raise any limit "
    "on its memory (ulimit -v)."
)
_OPTIONS_REMEDY = "Correct the options that Java picked up from the environment, or unset them."
_LOCALE_REMEDY = (
    "Its locale lacks those characters. Set LC_ALL to one that `locale -a` lists with UTF-8, or "
    "use plain ASCII paths: TMPDIR names the temporary folder, and PANELBREAKS_JAR a copy of the "
    "jar."
)
_JAR_REMEDY = "Reinstall the package, or correct PANELBREAKS_JAR if it is set."


class _StartError(Exception):
    """One Java could not start the core; another may."""

    def __init__(self, cause: str, remedy: str = _launch.INSTALL_JAVA) -> None:
        super().__init__(cause)
        self.remedy = remedy


class Jvm:
    """One running core. Any thread may call it, each over a connection of its own."""

    def __init__(self, command: list[str]) -> None:
        self._output: deque[str] = deque(maxlen=_LINES_KEPT)
        self._idle: deque[GatewayConnection] = deque()
        self._process = _spawn(command)
        self.folder = Path(tempfile.mkdtemp(prefix="panelbreaks-"))
        self._token = secrets.token_hex(32)
        try:
            self.port = self._await_port()
        except BaseException:
            self._process.kill()
            self.stop()
            raise

    @property
    def pid(self) -> int:
        return self._process.pid

    def alive(self) -> bool:
        return self._process.poll() is None

    def invoke(self, method: str, *arguments: str | int) -> Any:
        """Calls a method of the gateway.

        This speaks to Py4J's connection, below its client, which would resend a failed call and
        log a traceback at each Ctrl-C.
        """
        command = "".join(
            [
                protocol.CALL_COMMAND_NAME,
                f"{protocol.ENTRY_POINT_OBJECT_ID}\n{method}\n",
                *map(protocol.get_command_part, arguments),
                protocol.END_COMMAND_PART,
            ]
        )
        if not self.alive():
            raise self._lost()
        try:
            answer = self._exchange(command)
        except (protocol.Py4JError, OSError):
            raise self._lost() from None
        if protocol.is_error(answer)[0]:
            raise CoreError(f"The Java core could not answer `{method}`.{self._last_words()}")
        return protocol.get_return_value(answer, None)

    def stop(self) -> None:
        """Ends the JVM and removes its files."""
        self.close_pipe()
        try:
            self._process.wait(_EXIT_TIMEOUT_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        with contextlib.suppress(IndexError):
            while True:
                self._idle.pop().close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def close_pipe(self) -> None:
        """The JVM exits when no process holds its standard input open."""
        assert self._process.stdin is not None
        self._process.stdin.close()

    def _exchange(self, command: str) -> str:
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = GatewayConnection(
                GatewayParameters(address="127.0.0.1", port=self.port, auth_token=self._token)
            )
            # Py4J shuts the socket down on collection, which a forked child would do to its parent.
            connection.wr = None
            connection.start()
        try:
            answer: str = connection.send_command(command)
        except BaseException:
            # An answer may still be on its way, and the next call must not read it.
            connection.close()
            raise
        self._idle.append(connection)
        return answer

    def _await_port(self) -> int:
        ports: queue.SimpleQueue[int | None] = queue.SimpleQueue()
        threading.Thread(target=self._read_output, args=(ports,), daemon=True).start()
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # A JVM that has already failed says why below.
            self._process.stdin.write(f"{self._token}\n{_launch.spelled(self.folder)}\n".encode())
        try:
            port = ports.get(timeout=START_TIMEOUT_SECONDS)
        except queue.Empty:
            raise _StartError(
                f"gave no answer in {START_TIMEOUT_SECONDS:g} seconds.{self._last_words()}"
            ) from None
        if port is not None:
            return port
        raise self._failure_to_start()

    def _failure_to_start(self) -> _StartError:
        said = "\n".join(self._output)
        if "UnsupportedClassVersionError" in said:
            return _StartError("is older than Java 17.")
        if "InvalidPathException" in said or "ClassNotFoundException" in said:
            if paths := _launch.non_ascii_paths():
                return _StartError(f"cannot read the path {' or '.join(paths)}.", _LOCALE_REMEDY)
            return _StartError(f"found no core in {_launch.jar()}.", _JAR_REMEDY)
        cause = f"stopped at once.{self._last_words()}"
        if _WANT_OF_MEMORY.search(said):
            return _StartError(cause, _MEMORY_REMEDY)
        return _StartError(cause, _OPTIONS_REMEDY) if "Picked up " in said else _StartError(cause)

    def _read_output(self, ports: queue.SimpleQueue[int | None]) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as output:
            for raw in output:
                line = raw.decode(errors="replace").rstrip()
                if line.startswith("PORT "):
                    ports.put(int(line.removeprefix("PORT ")))
                else:
                    self._output.append(line)
        ports.put(None)

    def _lost(self) -> CoreError:
        self.stop()
        return CoreError(
            f"The Java process stopped during the call (exit status {self._process.returncode}). "
            "The next call starts a new one. If the system killed it for want of memory, set "
            f"PANELBREAKS_HEAP to less than the free memory.{self._last_words()}"
        )

    def _last_words(self) -> str:
        return " It said:\n" + "\n".join(self._output) if self._output else ""


def _spawn(command: list[str]) -> subprocess.Popen[bytes]:
    # In a process group of its own, the JVM does not receive the terminal's Ctrl-C.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    try:
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            cwd=tempfile.gettempdir(),
            env=_launch.environment(),
            start_new_session=True,
            creationflags=flags,
        )
    except OSError as error:
        raise _StartError(f"could not be run: {error.strerror}.") from None


_lock = threading.Lock()
_running: Jvm | None = None
_inherited: list[Jvm] = []


def current() -> Jvm:
    """The running JVM, which is started if there is none."""
    global _running
    with _lock:
        # In a long session, the system may also have swept the folder away.
        if _running is not None and not (_running.alive() and _running.folder.is_dir()):
            _running.stop()
            _running = None
        if _running is None:
            _running = _start()
        return _running


def _start() -> Jvm:
    failures, remedy = [], _launch.INSTALL_JAVA
    for command in _launch.commands():
        try:
            return Jvm(command)
        except _StartError as failure:
            failures.append(f"{command[0]} {failure}\n")
            # Where one Java is recent enough, installing another would not help.
            remedy = failure.remedy if remedy == _launch.INSTALL_JAVA else remedy
    cause = "Java could not start. " + "".join(failures) if failures else "Java was not found. "
    raise PanelError(cause + remedy)


@atexit.register
def _stop() -> None:
    if _running is not None:
        _running.stop()


def _disown() -> None:
    """Leaves the parent's JVM to the parent, whose replies a forked child would otherwise read."""
    global _lock, _running
    _lock = threading.Lock()
    if _running is not None:
        _running.close_pipe()
        _inherited.append(_running)  # Collecting it would warn of a process left running.
        _running = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
