"""An analysis that starts from another's result must not hide that one's doubts."""

import contextlib
import json
import os
from pathlib import Path

from forebear._common.provenance import Log
from forebear.io.result import Result


def pass_on_warnings(source: object, what: str, log: Log) -> None:
    """Warn if the source is a result, or a result's folder, with warnings of its own."""
    count = len(source.warnings) if isinstance(source, Result) else 0
    if isinstance(source, str | os.PathLike):
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            count = len(json.loads(Path(source, "summary.json").read_bytes())["warnings"])
    if count:
        log.warn(
            f"The analysis that gave the {what} has warnings of its own ({count:,}). Read its "
            "report, since they may bear on this result too."
        )
