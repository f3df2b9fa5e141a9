import random
import string

import pytest
from pyoxigraph import NamedNode

from graphsvc.derive.mapping.values import TYPES, dates, names
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.identifiers import identifier
from graphsvc.derive.mapping.values.language import language
from graphsvc.derive.mapping.values.person_ids import dai, person_id
from graphsvc.derive.mapping.values.subjects import jel
from graphsvc.derive.mapping.values.url import url


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("2009", "2009"),
        ("2009-2", "2009-02"),
        ("2009/02/26", "2009-02-26"),
        ("20090226", "2009-02-26"),
        ("2009-00-00", "2009"),
        ("11-1996", "1996-11"),
        ("November 1996", "1996-11"),
        ("5 Sept. 1996", "1996-09-05"),
        ("May 5, 1996", "1996-05-05"),
        ("26/02/2009", "2009-02-26"),
        ("2009-02-26T23:59:00-08:00", "2009-02-26"),
    ],
)
def test_a_date_keeps_its_precision(given, expected):
    assert dates.calendar_date(given).value == expected


@pytest.mark.parametrize(
    ("given", "year"),
    [("01/02/2024", 2024), ("[1996]", 1996), ("2009-02-30", 2009), ("1828-1970", 1828),
     ("1uuu", None), ("190^", None), ("0000", None), ("9999", None), ("3000 BC", None)],
)  # fmt: skip
def test_a_doubtful_date_gives_at_most_its_year(given, year):
    with pytest.raises(BadValue) as caught:
        dates.calendar_date(given)
    assert caught.value.salvage == (year and dates.Date(str(year)))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("2004-12-29 15:55:55.85+01", "2004-12-29T14:55:55Z"),
        ("2020-08-15T01:50:05.152997Z", "2020-08-15T01:50:05Z"),
        ("2022-03-16T15:13:40", "2022-03-16T15:13:40Z"),
        ("9999-01-01", "9999-01-01"),
    ],
)
def test_timestamps_are_in_utc(given, expected):
    assert dates.timestamp(given).value == expected


@pytest.mark.parametrize(
    "name",
    [
        names.from_parts("K.G.", "Fictie, van der"),
        names.from_parts("K.G. van der", "Fictie"),
        names.from_parts("K.G.", "van der Fictie"),
        names.from_parts("", "Fictie, K.G. van der"),
        names.from_parts("", "K.G. van der Fictie"),
        names.from_parts("K.G. van der", "van der Fictie"),
        names.from_whole("Fictie, K.G. van der, prof. dr."),
        names.from_whole("K.G. van der Fictie, PhD"),
        names.from_whole("K.G. van der Fictie"),
        names.from_whole("van der Fictie, K.G., 1950-"),
        names.from_whole("van der Fictie K.G."),
    ],
)
def test_every_way_of_writing_a_particle_gives_one_name(name):
    assert name == names.Name("K.G.", "van der Fictie")


def test_initials_after_a_name_and_a_call_name():
    assert names.from_whole("Madeup JM") == names.Name("JM", "Madeup")
    assert names.from_whole("Fictie, J. de (Jan)") == names.Name("J. (Jan)", "de Fictie")


def test_the_words_after_a_jel_code_are_not_codes():
    codes = [subject.code for subject in jel("E52, E58 and G21; F1 - Trade, M2 and the G7")]
    assert codes == ["E52", "E58", "G21", "F1"]


def test_a_given_name_that_looks_like_a_particle_stays():
    assert names.from_parts("Thi Van", "Madeup") == names.Name("Thi Van", "Madeup")


@pytest.mark.parametrize(
    "given",
    ["10.5555/Ab", "doi:10.5555/ab", "DOI: 10.5555/ab.", "info:doi/10.5555/ab",
     "https://doi.org/10.5555%2Fab", "http://dx.doi.org/doi:10.5555/ab"],
)  # fmt: skip
def test_a_doi_is_bare_and_in_lower_case(given):
    assert identifier(given) == (given, "doi", "10.5555/ab")


def test_a_wrong_check_digit_keeps_only_the_given_string():
    with pytest.raises(BadValue, match="not a valid ISSN") as caught:
        identifier("urn:issn:0000-0018")
    assert caught.value.salvage == ("urn:issn:0000-0018", "", "")


def test_the_spellings_of_a_dai_have_one_key():
    spellings = ["http://Staff.example/1", "https://staff.example/1", "staff.example/1"]
    assert len({dai(spelling).key for spelling in spellings}) == 1
    assert dai("staff.example/1").key != dai("staff.example/01").key


@pytest.mark.parametrize("given", ["1234", "info:eu-repo/dai/nl/000"])
def test_a_dai_that_would_join_strangers_is_not_used(given):
    with pytest.raises(BadValue):
        dai(given)


def test_an_orcid_work_address_identifies_no_author():
    with pytest.raises(BadValue):
        person_id("ORCID: /0000-0000-0000-001X/work/179")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("dut", "nl"),
        ("nld", "nl"),
        ("ENG", "en"),
        ("en_US", "en-US"),
        ("German", "de"),
        ("und", ""),
    ],
)
def test_languages_become_bcp_47(given, expected):
    assert language(given) == expected


@pytest.mark.parametrize(
    "given", ["file:///etc/passwd", "javascript:alert(1)", "/a.pdf", "http://", "http://a b/c"]
)
def test_only_absolute_web_addresses_are_links(given):
    with pytest.raises(BadValue):
        url(given)


def test_any_text_gives_a_value_or_a_complaint_and_links_are_valid_iris():
    rng = random.Random(1)
    pieces = [
        *string.printable,
        *"é中\ufffd\ue000²٣",
        "10.5555/",
        "2009",
        "-02",
        "T10:00",
        "%2",
        ", ",
    ]
    starts = ["", "http://a.example/", "http://", "doi:", "urn:isbn:", "orcid ", "2009-02-26"]
    links = 0
    for _ in range(3000):
        text = rng.choice(starts) + "".join(rng.choices(pieces, k=rng.randrange(12)))
        assert isinstance(str(names.from_whole(text)), str)
        for name, read in TYPES.items():
            try:
                value = read(text)
            except BadValue:
                continue
            if name == "url" and value:
                links += 1
                assert NamedNode(value).value == url(value) == value
    assert links > 300
