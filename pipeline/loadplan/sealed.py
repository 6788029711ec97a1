"""JSON files that carry their own checksum, so that damage is noticed rather than believed."""

import json
from pathlib import Path
from typing import Any

from loadplan.digests import digest_bytes
from loadplan.layout import write_whole


def write_sealed(path: Path, value: Any) -> None:
    body = json.dumps(value).encode()
    write_whole(path, digest_bytes(body).encode() + b"\n" + body)


def read_sealed(path: Path) -> Any:
    """The value, or None if the file is absent or damaged."""
    try:
        checksum, _, body = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    return json.loads(body) if checksum == digest_bytes(body).encode() else None
