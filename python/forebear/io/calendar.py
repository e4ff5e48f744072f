"""Read calendar dates as decimal years, and never guess which of two numbers is the month."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd

from forebear._common.arguments import Bools, Floats
from forebear._common.errors import InputError
from forebear.io.cells import Text

FIRST_YEAR, LAST_YEAR = 1000, 2200
"""Outside these, a number is likelier an age, a typing slip or a spreadsheet's count of days."""

# English, German, French, Spanish, Portuguese, Italian, Dutch and Swedish, without accents.
_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus augusti",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "del"}
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?,? ")
_TIME = re.compile(r"(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-][\d:]+)?$")
_YEAR = re.compile(r"([0-9]{4,5})([.,][0-9]+)?")
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})(?:[T ][0-9]{2}:[0-9:.]+Z?)?")
_NOTHING = (math.nan, math.nan)


def _month_prefixes() -> dict[str, int]:
    months: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTH_NAMES, 1):
        for name in names.split():
            for end in range(3, len(name) + 1):
                months.setdefault(name[:end], set()).add(month)
    return {prefix: found.pop() for prefix, found in months.items() if len(found) == 1}


_MONTHS = _month_prefixes()


def _decimal_year(year: int, month: int, day: int | None) -> float:
    """The start of the day, or with no day the middle of the month."""
    try:
        start = datetime.date(year, month, 1 if day is None else day).toordinal()
        new_year = datetime.date(year, 1, 1).toordinal()
        length = datetime.date(year + 1, 1, 1).toordinal() - new_year
    except (ValueError, OverflowError):
        return math.nan
    if day is None:
        end = datetime.date(year + month // 12, month % 12 + 1, 1).toordinal()
        return year + ((start + end) / 2 - new_year) / length
    return year + (start - new_year) / length


def _readings(cell: str) -> tuple[float, float]:
    """A cell's date with the day before the month, and with the month before the day."""
    if len(cell) > 60:
        return _NOTHING
    if iso := _ISO.fullmatch(cell):
        return (_decimal_year(int(iso[1]), int(iso[2]), int(iso[3])),) * 2
    if _YEAR.fullmatch(cell):
        return (float(cell.replace(",", ".")),) * 2
    cell = unicodedata.normalize("NFKD", re.sub("[年月日년월일–‐]", "-", cell)).casefold()
    cell = _WEEKDAY.sub("", _TIME.sub("", re.sub("[\u0300-\u036f]", "", cell)))
    if not re.fullmatch(r"[a-z0-9][a-z0-9 ,./-]*", cell):
        return _NOTHING
    if re.fullmatch(r"\d{8}", cell):
        cell = f"{cell[:4]}-{cell[4:6]}-{cell[6:]}"
    parts = [part for part in re.findall(r"\d+|[a-z]+", cell) if part not in _FILLERS]
    years = [i for i, part in enumerate(parts) if len(part) == 4 and part.isdigit()]
    if len(parts) not in (2, 3) or years not in ([0], [len(parts) - 1]):
        return _NOTHING
    year = int(parts.pop(years[0]))
    numbers = [int(part) for part in parts if part.isdigit() and len(part) <= 2]
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    if len(numbers) + len(months) != len(parts) or len(months) > 1:
        return _NOTHING
    if len(parts) == 1 and numbers and years == [0] and numbers[0] == (year + 1) % 100:
        return _NOTHING  # 1904/05 may be a span of two years
    month, day = [*months, *numbers, None][:2]
    assert month is not None
    month_first = _decimal_year(year, month, day)
    if months or day is None or years == [0]:
        return month_first, month_first
    return _decimal_year(year, day, month), month_first


def parse_years(text: Text, order: str | None, place: Callable[[int], str]) -> tuple[Floats, Bools]:
    """Read a column as decimal years (NaN where a cell is no date), and say which are bare years.

    Unless `order` is given, 03/04/1950 is read only if its column has dates that can be read just
    one way, and they all agree.
    """
    codes, distinct = pd.factorize(text)
    both = np.fromiter(map(_readings, distinct), dtype=(float, 2)).reshape(-1, 2)
    both[(both < FIRST_YEAR) | (both >= LAST_YEAR + 1)] = np.nan
    day_first, month_first = both.T
    if order is None:
        only_day = (np.isnan(month_first) & ~np.isnan(day_first))[codes]
        only_month = (np.isnan(day_first) & ~np.isnan(month_first))[codes]
        doubtful = (np.abs(day_first - month_first) > 0)[codes]
        remedy = "Give --date-order dmy or --date-order mdy."
        if only_day.any() and only_month.any():
            i, j = int(only_day.argmax()), int(only_month.argmax())
            raise InputError(
                f"{place(i)}: {text[i]!r} has the day first, but {text[j]!r} in the same column "
                f"has the month first. {remedy}"
            )
        if doubtful.any() and not (only_day.any() or only_month.any()):
            i = int(doubtful.argmax())
            raise InputError(f"{place(i)}: in {text[i]!r} day or month could be first. {remedy}")
        order = "dmy" if only_day.any() else "mdy"
    years = day_first if order == "dmy" else month_first

    numeric = np.array([_YEAR.fullmatch(cell) is not None for cell in distinct], dtype=bool)
    # Day counts from 1902 to 1906 look like years. The rest of the column gives them away.
    if np.sum(numeric & np.isnan(years)) > np.sum(numeric & ~np.isnan(years)):
        years = np.where(numeric, np.nan, years)
    bare = numeric & (years == np.floor(years))
    # Among true decimal years 1950.0 is an instant. Elsewhere it is 1950 as some program wrote it.
    if (numeric & (years > np.floor(years))).any():
        bare &= np.array([cell.isdigit() for cell in distinct], dtype=bool)
    return years[codes], bare[codes]
