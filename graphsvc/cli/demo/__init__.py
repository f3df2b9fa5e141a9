"""A plainly fictional consortium, written as the files that real partners would supply."""

from pathlib import Path

from graphsvc.cli.demo.invention import invent
from graphsvc.cli.demo.organisations import ror_dump
from graphsvc.cli.demo.registries import crossref_answers, openalex_answers
from graphsvc.cli.demo.usage import usage_records
from graphsvc.cli.demo.xml import admin_file, list_records


def write_consortium(folder: Path) -> None:
    """Write the partners' Admin files, records and usage events, and what registries would have."""
    people, papers = invent()
    (folder / "fictional-ror-data.zip").write_bytes(ror_dump())
    (folder / "fictional-crossref.jsonl").write_bytes(crossref_answers(papers))
    (folder / "fictional-openalex.jsonl").write_bytes(openalex_answers(papers))
    for place in dict.fromkeys(person.place for person in people):
        deposited = [paper for paper in papers if paper.place == place]
        (folder / f"{place.slug}-admin.rdf").write_bytes(admin_file(place, people))
        (folder / f"{place.slug}-records.xml").write_bytes(list_records(place, deposited))
        (folder / f"{place.slug}-usage.xml").write_bytes(usage_records(place, deposited))
