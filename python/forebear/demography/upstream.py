"""An analysis that starts from another's result must not hide that one's doubts."""

import contextlib
import json
import os
from pathlib import Path

from forebear._common.provenance import Log
from forebear.io.result import Result


def inherit(source: object, what: str, log: Log) -> None:
    """If the source is a result or its folder, tell of its warnings, and of simulated data."""
    count = 0
    if isinstance(source, Result):
        count = len(source.warnings)
        log.simulated |= source.provenance.simulated
    elif isinstance(source, str | os.PathLike):
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            summary = json.loads(Path(source, "summary.json").read_bytes())
            count = len(summary["warnings"])
            log.simulated |= summary["simulated"] is True
    if count:
        log.warn(
            f"The analysis that gave the {what} has warnings of its own ({count:,}). Read its "
            "report, since they may bear on this result too."
        )
