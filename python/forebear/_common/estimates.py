"""Tables of single figures: a row for each `quantity`, with its `estimate`, `low` and `high`."""

import pandas as pd


def headline(estimates: pd.DataFrame) -> dict[str, float]:
    """The table as keys of a summary: `tfr`, `tfr_low`, `tfr_high` and so on."""
    return {
        row["quantity"] + ("" if part == "estimate" else f"_{part}"): value
        for row in estimates.to_dict("records")
        for part, value in row.items()
        if part != "quantity"
    }
