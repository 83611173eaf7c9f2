"""A TLS 1.2 client over any stream, on the host's OpenSSL, that fails in mbedTLS's words."""

import ssl
from collections.abc import Callable
from typing import Any

from picohrv.sim.cpython.dialect import as_bytes
from picohrv.sim.cpython.errors import OSError
from picohrv.sim.cpython.modules import errno
from picohrv.sim.cpython.modules.select import IOCTL_POLL, POLLIN

PROTOCOL_TLS_CLIENT = 0
CERT_NONE, CERT_OPTIONAL, CERT_REQUIRED = 0, 1, 2

_UNTRUSTED = "The certificate is not correctly signed by the trusted CA"
_WRONG_NAME = "The certificate Common Name (CN) does not match with the expected CN"
_BY_OPENSSL_CODE = {
    9: "The certificate validity starts in the future",
    10: "The certificate validity has expired",
}
_CLOSED = (-0x7280, "MBEDTLS_ERR_SSL_CONN_EOF")
_ALERT = (-0x7780, "MBEDTLS_ERR_SSL_FATAL_ALERT_MESSAGE")
_INVALID = (-0x7200, "MBEDTLS_ERR_SSL_INVALID_RECORD")


class SSLContext:
    def __init__(self, protocol: int) -> None:
        if protocol != PROTOCOL_TLS_CLIENT:
            raise ValueError("only a client is simulated")
        self.verify_mode = CERT_REQUIRED
        self._context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        self._context.maximum_version = ssl.TLSVersion.TLSv1_2
        self._context.check_hostname = False  # OpenSSL's rules are not the chip's
        self._context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN

    def load_verify_locations(self, certificates: Any) -> None:
        data = as_bytes(certificates)
        try:
            self._context.load_verify_locations(cadata=data.decode() if b"-----" in data else data)
        except (ssl.SSLError, ValueError, TypeError):
            raise ValueError("invalid cert") from None

    def wrap_socket(
        self,
        stream: Any,
        *,
        do_handshake_on_connect: bool = True,
        server_hostname: str | None = None,
    ) -> "SSLSocket":
        verifies = self.verify_mode == CERT_REQUIRED
        if verifies and not server_hostname:
            raise ValueError("CERT_REQUIRED requires server_hostname")
        self._context.verify_mode = ssl.CERT_REQUIRED if verifies else ssl.CERT_NONE
        secured = SSLSocket(self._context, stream, server_hostname)
        while do_handshake_on_connect and not secured.shake_hands():
            pass
        return secured


class SSLSocket:
    """`read` and `write` give None where a stream that is not to block would have to."""

    def __init__(self, context: ssl.SSLContext, stream: Any, name: str | None) -> None:
        self._stream = stream
        self._incoming, self._outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._tls = context.wrap_bio(self._incoming, self._outgoing, server_hostname=name)
        self._name = name if context.verify_mode == ssl.CERT_REQUIRED else None
        self._shaken = False
        self._unsent = b""
        self._taken = 0  # by a write that has yet to be reported as done
        self._failed = False

    def shake_hands(self) -> bool:
        if not self._shaken and self._drive(lambda: self._tls.do_handshake() or True):  # type: ignore[func-returns-value]
            if self._name and not _is_for(self._tls.getpeercert(), self._name):
                self._failed = True
                raise ValueError(f"\n{_WRONG_NAME}\n")
            self._shaken = True
        return self._shaken

    def read(self, most: int = -1) -> bytes | None:
        if not self.shake_hands():
            return None
        data: bytes | None = self._drive(lambda: self._tls.read(most if most >= 0 else 1 << 14))
        return data

    def readinto(self, buffer: Any) -> int | None:
        data = self.read(len(buffer))
        if data is None:
            return None
        buffer[: len(data)] = data
        return len(data)

    def write(self, data: Any) -> int | None:
        """After None it must be called again with the same data."""
        if not self.shake_hands():
            return None
        self._taken = self._taken or self._drive(lambda: self._tls.write(as_bytes(data)))
        if not self._flush():
            return None
        taken, self._taken = self._taken, 0
        return taken

    def setblocking(self, blocking: bool) -> None:
        self._stream.setblocking(blocking)

    def close(self) -> None:
        self._failed = True
        self._stream.close()

    def ioctl(self, request: int, events: int) -> int:
        if request == IOCTL_POLL and not self._shaken:
            return events if self._stream.ioctl(request, events | POLLIN) else 0
        waiting = request == IOCTL_POLL and (self._tls.pending() or self._incoming.pending)
        return int(self._stream.ioctl(request, events)) | (events & POLLIN if waiting else 0)

    def _flush(self) -> bool:
        self._unsent += self._outgoing.read()
        while self._unsent and (count := self._stream.write(self._unsent)):
            self._unsent = self._unsent[count:]
        return not self._unsent

    def _drive(self, step: Callable[[], Any]) -> Any:
        """Carry bytes between OpenSSL and the stream until the step is done, or would block."""
        if self._failed:
            raise OSError(errno.EBADF)
        while True:
            try:
                return step()
            except ssl.SSLWantReadError:
                data = self._stream.read(4096) if self._flush() else None
            except ssl.SSLError as error:
                self._failed = True
                raise _in_mbedtls_words(error) from None
            if data is None:
                return None
            if not data:
                if self._shaken:
                    return b""
                raise OSError(*_CLOSED)
            self._incoming.write(data)


def _in_mbedtls_words(error: ssl.SSLError) -> Exception:
    if isinstance(error, ssl.SSLCertVerificationError):
        return ValueError(f"\n{_BY_OPENSSL_CODE.get(error.verify_code, _UNTRUSTED)}\n")
    return OSError(*(_ALERT if "ALERT" in str(error) else _INVALID))


def _is_for(certificate: Any, host: str) -> bool:
    """The common name counts only if there are no others, and may then be an address."""
    others = certificate.get("subjectAltName", ())
    names = [name for kind, name in others if kind in ("DNS", "IP Address")]
    if not others:
        names = [
            name for part in certificate["subject"] for key, name in part if key == "commonName"
        ]
    host = host.lower()
    return any(name.lower() in (host, f"*.{host.partition('.')[2]}") for name in names)
