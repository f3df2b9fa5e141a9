"""Records drawn at random, for property tests."""

from conftest import ADMIN_FILE
from records import deletion, file, name, record, response

REPOSITORIES = [
    "https://ir.atlantis.example/oai",
    "http://ir.atlantis.example/oai",
    "http://b.example",
]
DAIS = [None, None, "http://atlantis.example/dai/1", "atlantis.example/dai/1", "b.example/dai/2"]
ORCID = '<nameIdentifier type="orcid">0000-0000-0000-001X</nameIdentifier>'
ADMIN_FILES = [ADMIN_FILE, ADMIN_FILE.replace(">wp<", ">xx<").replace("dai/1", "dai/3")]


def some(rng, make, most):
    return "".join(make() for _ in range(rng.randint(0, most)))


def event(rng, day):
    """Everything is drawn from small pools, so that items keep meeting in shared nodes."""
    pick, number, stamp = rng.choice, rng.randrange(5), f"2020-01-01T00:{day:02}:00Z"

    def signature():
        given, family = pick(["A.", "Ada", "Gus"]), pick(["Exampleton", "Madeup", "MADEUP"])
        return name(given, family, pick(DAIS), pick(["aut", "aut", "edt"]), pick(["", "", ORCID]))

    def subject():
        code = f'<classification authority="jel">{pick(["E5", "E52", "F1"])}</classification>'
        return pick([code, f"<subject><topic>{pick(['Gold', 'gold'])}</topic></subject>"])

    def host():
        issn = pick(["", '<identifier type="issn">0000-0019</identifier>'])
        title = f"<titleInfo><title>{pick(['Review', 'REVIEW', 'Letters'])}</title></titleInfo>"
        return f'<relatedItem type="{pick(["host", "series"])}">{title}{issn}</relatedItem>'

    def attachment():
        return file(
            f"https://f.example/a/../{pick('12')}.pdf", pick(["openAccess", "closedAccess"])
        )

    def detail():
        funder = (
            f"{pick(['Gold Council', 'GOLD COUNCIL', 'Shell Trust'])} [{pick(['', '1', '1-2'])}]"
        )
        relation, doi = pick(["IsSupplementedBy", "IsSupplementTo"]), f"10.5555/{pick('123')}"
        number = f'<identifier type="doi">{doi}</identifier>'
        return pick(
            [
                number,
                f'<note type="funder">{funder}</note>',
                f'<note type="funder">info:eu-repo/grantAgreement/EC/FP7/{pick("12")}</note>',
                f'<relatedItem otherType="{relation}">{number}</relatedItem>',
                "<accessCondition>CC BY 4.0</accessCondition>",
            ]
        )

    one = record(
        number,
        pick(["Gold", "Shells", 'Quote " and \\', "", "<b>"]),
        some(rng, signature, 3) + some(rng, subject, 2) + some(rng, host, 1) + some(rng, detail, 2),
        some(rng, attachment, 2),
        stamp,
        pick([[], ["wp"]]),
        genre=pick(["article", "bookPart"]),
        year=pick([2020, 2020, "2020-05", 2021, ""]),
    )
    return response(
        deletion(number, stamp) if rng.random() < 0.2 else one, repository=pick(REPOSITORIES)
    )
