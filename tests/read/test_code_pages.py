"""Staff lists in Windows' code pages, and with headings of their own."""

import pytest
from papers import paper

from graphsvc.read.code_pages import likeliest

HEADER = "Institution;Department;Family name;Given name\n"
FAMILY_NAMES = "[] gs:scholarId [] ; foaf:familyName ?x"


@pytest.mark.parametrize(
    ("page", "names"),
    [
        (
            "cp1250",
            [
                "Jiří Dvořák",
                "Kučera",
                "Němec",
                "Łukasz",
                "Wiśniewska",
                "Kamiński",
                "Szőke Győző",
                "Petrović",
                "Ştefănescu",
            ],
        ),
        ("cp1254", ["Şükrü Yıldız", "Çağlar Doğan", "Işık"]),
        ("cp1257", ["Bērziņš", "Žukauskaitė"]),
        ("cp1251", ["Иван Выдумкин"]),
        ("cp1253", ["Νίκος Φανταστικός"]),
        (
            "cp1252",
            [
                "Søren Bjørn",
                "Hélène",
                "Muñoz",
                "João Gonçalves",
                "Niccolò",
                "Müller",
                "García",
                "Håkan",
                "Guðrún",
                "Noël O’Neill",
                "Benoît",
                "Mærsk",
                "Michèle",
            ],
        ),
    ],
)
def test_the_letters_of_one_name_are_enough(page, names):
    for name in names:
        content = name.encode(page)
        assert [content.decode(found) for found in likeliest(content, "", lambda _: ())] == [name]


def test_doubt_is_settled_by_a_setting_the_country_or_the_records(bench):
    path = bench.write(
        f"{HEADER}Atlantis;Money;Notreal;Zoë\nAtlantis;Law;Frêne;Ada\n".encode("cp1252"),
        "staff.csv",
    )
    (problem, *_) = bench.ingest(path).problems
    assert (
        problem.refused and "'Fręne' in windows-1250 or 'Frêne' in windows-1252" in problem.message
    )
    assert '[staff_encodings] in graphsvc.toml: "staff.csv" =' in problem.message
    for settings, expected in [
        ('[staff_encodings]\n"staff.csv" = "windows-1252"', "Frêne"),
        (
            '[repositories."https://ir.example/oai"]\ninstitution = "Atlantis"\ncountry = "PL"',
            "Fręne",
        ),
    ]:
        bench.configured(settings).ingest(path)
        assert bench.values(FAMILY_NAMES)[0] == expected
    bench.configured("").ingest([path, bench.write(paper(1, "Ada Frêne"))])
    assert bench.values(FAMILY_NAMES)[0] == "Frêne"


def test_a_lists_own_headings(bench):
    text = "Škola;Katedra;Příjmení;Jméno\nAtlantis;Peníze;Vymyšlený;Jiří\n"
    path = bench.write(text.encode("cp1250"), "staff.csv")
    (problem,) = bench.ingest(path).problems
    assert "a table with the headings" in problem.message and "[staff_headings]" in problem.message
    columns = "institution", "Department", "Family name", "Given name"
    lines = (f'"{a}" = "{b}"\n' for a, b in zip(text.split()[0].split(";"), columns, strict=True))
    bench = bench.configured("[staff_headings]\n" + "".join(lines))
    assert (bench.validate(path).valid, bench.add(path).scholars) == (True, 1)
    assert bench.values("[] gs:scholarId [] ; foaf:name ?x") == ["Jiří Vymyšlený"]
