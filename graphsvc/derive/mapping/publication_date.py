"""Which of the dates in a record is that of publication."""

from typing import NamedTuple

from graphsvc.derive.mapping.genres import PICTURES
from graphsvc.derive.mapping.reader import Remark, Values
from graphsvc.derive.mapping.values.dates import from_islamic
from graphsvc.model.values import Date, Term

_MAY_BE_OLD = ("bibo:Book", "bibo:Manuscript", "gs:OtherOutput", *PICTURES)
_FOR_NO_DATE = "1900-01-01", "1970-01-01"  # as databases write an empty one
_FIRST_MODERN_YEAR = 1500  # no article, thesis or report is older


class PublicationDate(NamedTuple):
    issued: Date | None
    year: int | None  # without a date, that of the record
    text: str | None  # the date as written, if that adds anything


def publication_date(
    values: Values, genre: Term, year_of_issue: int, datestamp: Date | None, remarks: list[Remark]
) -> PublicationDate:
    """`year_of_issue` is 0 unless a journal's own site gives it.

    Such a site dates an article by the day that it was put online, which for a back issue is later.
    """
    stated, others, deposited = (values.all(f) for f in ("issued", "other dates", "deposit dates"))
    years = {date.year for date in stated + others + deposited}

    def believable(dates: list[Date]) -> list[Date]:
        found = [date for date in dates if _is_believable(date.year, years, genre)]
        return [date for date in found if date.value not in _FOR_NO_DATE] or found

    issued = min(believable(stated) or believable(others) or believable(deposited), default=None)
    if year_of_issue and not believable(stated) and (not issued or issued.year > year_of_issue):
        issued = Date(str(year_of_issue))
    if not issued and (persian := [y + 621 for y in years if _is_persian(y, values)]):
        issued = Date(str(min(persian)))
    printed = values.first("date text")
    if issued:
        adds = printed and printed[:10] != issued.value
        return PublicationDate(issued, issued.year, printed if adds else None)
    if printed:
        return PublicationDate(None, None, printed)
    doubted = f"{min(years)} is not a believable year; " if years else ""
    remarks.append(Remark(f"{doubted}the record has no date of publication"))
    made = values.first("record created") or datestamp
    return PublicationDate(None, made.year if made else None, None)


def _is_believable(year: int, others: set[int], genre: Term) -> bool:
    """An early year is wrong for a modern genre, or if it is another date in another calendar."""
    if year >= _FIRST_MODERN_YEAR:
        return True
    islamic = from_islamic(year)
    is_repeat = not others.isdisjoint({year + 621, year + 622, islamic - 1, islamic})
    return genre.rdf_class in _MAY_BE_OLD and not is_repeat


def _is_persian(year: int, values: Values) -> bool:
    return 1300 <= year < 1450 and any(tag.startswith("fa") for tag in values.all("language"))
