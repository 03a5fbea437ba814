"""One request to CelesTrak at a time, within its usage rules."""

import functools
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, QUrl, Signal
from PySide6.QtNetwork import QNetworkAccessManager, QNetworkProxy, QNetworkReply, QNetworkRequest

from sagin_model.about import NAME, VERSION
from sagin_model.base.errors import InputError
from sagin_model.base.work import Result
from sagin_model.files.celestrak.cache import DownloadCache, Hold, describe_span
from sagin_model.files.celestrak.queries import REPLY_LIMIT_BYTES, Query, Refusal, judge_reply
from sagin_model.files.text import describe_size

SILENCE_LIMIT_MS = 30_000

_POLL_MS = 10
_STUCK_AFTER_S = 3.0


def describe_hold(hold: Hold) -> str:
    """Say why a query has to wait, and for how long."""
    wait = describe_span(hold.until_utc - datetime.now(UTC))
    return f"{hold.outcome}\n\nCelesTrak blocks those who ask again within two hours, so the next try is in {wait}."


class Download(QObject):
    """Fetches a query into the cache. Each `start` ends in `succeeded` or `failed`; a failure is never retried."""

    progressed = Signal(int)  # bytes received
    succeeded = Signal(object)  # the Path of the element file
    failed = Signal(str)

    def __init__(self, cache: DownloadCache, parent: QObject | None = None) -> None:
        super().__init__(parent)
        _load_certificates_in_background()
        self._cache = cache
        self._manager = QNetworkAccessManager(self)
        self._reply: QNetworkReply | None = None
        self._pieces: list[bytes] = []
        self._received_bytes = 0
        self._started_s = 0.0
        self._was_sent = False
        self._abort_reason = ""
        self._filing: Future[Path] | None = None
        self._filing_timer = QTimer(self, interval=_POLL_MS)
        self._filing_timer.timeout.connect(self._report_if_filed)

    @property
    def is_running(self) -> bool:
        """Whether a request is under way, or its reply is being checked."""
        return self._reply is not None or self._filing is not None

    def start(self, query: Query) -> None:
        """Send `query`, unless the two-hour rule forbids it."""
        if self.is_running:
            return
        try:
            self._claim(query)
        except InputError as error:
            self.failed.emit(str(error))
            return
        self._query, self._started_s = query, time.monotonic()
        self._pieces, self._received_bytes, self._was_sent, self._abort_reason = [], 0, False, ""
        # Qt itself reconnects once if the server hangs up before any reply, and has no switch for that.
        self._reply = self._manager.get(_request(query))
        self._reply.requestSent.connect(self._note_sent)
        self._reply.readyRead.connect(self._take_piece)
        self._reply.finished.connect(self._finish)

    def cancel(self) -> None:
        """Stop a transfer. A reply that has arrived whole is still put in the cache."""
        # Word that a request has left comes a moment late. Only one that is stuck connecting is surely unsent.
        self._was_sent |= time.monotonic() - self._started_s < _STUCK_AFTER_S
        self._abort("The download was cancelled.")

    def _claim(self, query: Query) -> None:
        lock = QLockFile(str(self._cache.lock_path(query)))
        if not lock.tryLock(0):
            if lock.error() == QLockFile.LockError.LockFailedError:
                raise InputError("Another window is asking for these data at this moment.")
            raise InputError(f"Nothing was asked, because the cache folder {self._cache.folder} cannot be written.")
        try:
            now = datetime.now(UTC)
            if hold := self._cache.hold(query, now):
                raise InputError(describe_hold(hold))
            self._cache.note_request(query, now)
        finally:
            lock.unlock()

    def _note_sent(self) -> None:
        self._was_sent = True

    def _abort(self, reason: str) -> None:
        if self._reply is not None:
            self._abort_reason = reason
            self._reply.abort()

    def _take_piece(self) -> None:
        if self._reply is None or not self._reply.isOpen():
            return
        self._pieces.append(bytes(self._reply.readAll().data()))
        self._received_bytes += len(self._pieces[-1])
        if self._received_bytes > REPLY_LIMIT_BYTES:
            self._abort(f"The reply is larger than the limit of {describe_size(REPLY_LIMIT_BYTES)}.")
        else:
            self.progressed.emit(self._received_bytes)

    def _finish(self) -> None:
        reply, self._reply = self._reply, None
        if reply is None:
            return
        reply.deleteLater()
        pieces, self._pieces = self._pieces, []
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
        if self._abort_reason or status is None or (status == 200 and reply.error() != reply.NetworkError.NoError):
            self._fail(self._abort_reason or _describe_failure(reply, self._was_sent), self._was_sent or bool(status))
            return
        location = bytes(reply.rawHeader("Location").data()).decode(errors="replace")
        # Checking and writing a whole catalogue takes too long for the window's thread.
        self._filing = _in_background(
            functools.partial(_file_reply, self._cache, self._query, status, pieces, location)
        )
        self._filing_timer.start()

    def _fail(self, message: str, reached_server: bool) -> None:
        """The server counts every request that it saw, even one whose reply never arrived."""
        if reached_server:
            with suppress(InputError):  # the note made before sending keeps the rule
                self._cache.note_refusal(self._query, Refusal(message), datetime.now(UTC))
        else:
            self._cache.forget_request(self._query)
        self.failed.emit(message)

    def _report_if_filed(self) -> None:
        if self._filing is None or not self._filing.done():
            return
        self._filing_timer.stop()
        filing, self._filing = self._filing, None
        try:
            path = filing.result()
        except InputError as error:
            self.failed.emit(str(error))
        else:
            self.succeeded.emit(path)


@functools.cache
def _load_certificates_in_background() -> None:
    """The first https request loads the system's certificates, which would stall the window for 0.1 to 0.3 s.

    Only get() does so without holding the GIL. An address with no host loads them and reaches nobody.
    """

    def load() -> None:
        manager = QNetworkAccessManager()
        manager.setProxy(QNetworkProxy(QNetworkProxy.ProxyType.NoProxy))
        manager.get(QNetworkRequest(QUrl("https:"))).abort()

    _in_background(load)


def _in_background(work: Callable[[], Result]) -> Future[Result]:
    worker = ThreadPoolExecutor(1, "sagin-download")
    future = worker.submit(work)
    worker.shutdown(wait=False)
    return future


def _request(query: Query) -> QNetworkRequest:
    request = QNetworkRequest(QUrl(query.url))
    request.setHeader(QNetworkRequest.KnownHeaders.UserAgentHeader, f"{NAME.replace(' ', '-')}/{VERSION}")
    request.setAttribute(
        QNetworkRequest.Attribute.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.ManualRedirectPolicy
    )
    request.setAttribute(QNetworkRequest.Attribute.Http2AllowedAttribute, False)
    request.setTransferTimeout(SILENCE_LIMIT_MS)
    return request


def _describe_failure(reply: QNetworkReply, was_sent: bool) -> str:
    errors, host = QNetworkReply.NetworkError, reply.url().host()
    if reply.error() in (errors.TimeoutError, errors.OperationCanceledError):
        return f"The download timed out: {host} sent nothing for {SILENCE_LIMIT_MS / 1000:g} s."
    if reply.error() == errors.SslHandshakeFailedError:
        return f"No secure connection to {host} could be made ({reply.errorString()})."
    if was_sent:
        return f"The connection to {host} broke before the reply was complete ({reply.errorString()})."
    return f"Cannot reach {host} ({reply.errorString()}). You may be offline, or the address may be wrong."


def _file_reply(cache: DownloadCache, query: Query, status: int, pieces: list[bytes], location: str) -> Path:
    body = b"".join(pieces)
    if refusal := judge_reply(query, status, body, location):
        cache.note_refusal(query, refusal, datetime.now(UTC))
        raise InputError(refusal.message)
    return cache.store(query, body, datetime.now(UTC))
