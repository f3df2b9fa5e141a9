"""Moves, migrations, renamings, edits, decisions and restores, in any order, mislead nobody.

YEAR_SEEDS and YEAR_STEPS make the test longer.
"""

import os
import random
import shutil
from contextlib import ExitStack, suppress

import pytest
from exposure import all_that_is_public, all_that_is_stored
from oai_client import Mirror
from platforms import NODE, end_of, eprints, handle
from records import deletion, file
from repository import Entry, Repository

from graphsvc import SettingsError
from graphsvc.system import clock

SEEDS, STEPS = int(os.environ.get("YEAR_SEEDS", 1)), int(os.environ.get("YEAR_STEPS", 0))
STAFF = ["Gus Madeup", "Jun Notreal", "Ada Exampleton"]


class Year:
    """A repository, a staff list and an operator. EVENTS lists the things that happen."""

    def __init__(self, bench, rng, servers):
        self.bench, self.rng, self.servers = bench, rng, servers
        self.papers = dict.fromkeys(range(1, 9), 0)  # how often each has been revised
        self.platform, self.institution = 0, "Atlantis"
        self.staff = {name: f"{name.split()[1]},{name.split()[0]}" for name in STAFF}
        self.namesakes = []
        self.taken_down, self.purged, self.years = set(), set(), {}
        self.published, self.backups, self.mirror = {}, [], Mirror(bench)
        self.ir = servers.enter_context(Repository())
        self.serve()
        bench.add(self.ir.url, institution=self.institution)
        bench.add(self.write_list())
        bench.harvest()

    def serve(self):
        self.ir.now, self.ir.page_size, self.ir.entries = clock.stamp(), 50, {}
        for number, revision in self.papers.items():
            xml = eprints(
                number,
                STAFF[number % 2],
                f"Author Of{'abcdefghijklmnopqrstuvwxyz'[number % 26]}x{'abcdefgh'[number // 26]}",
                title=f"Paper{number}x, edition {revision}",
                parts=file(f"https://files{self.platform}.example/file{number}x.pdf"),
                stamp=self.ir.now,
            )
            self.put(number, deletion(number, self.ir.now) if revision is None else xml)

    def put(self, number, xml):
        identifier = f"oai:platform{self.platform}.example:{number}"
        xml = xml.replace(f"oai:ir.atlantis.example:{number}<", f"{identifier}<")
        self.ir.entries[identifier] = Entry(self.ir.now, (), xml)

    def write_list(self):
        rows = [f"{name},{key.split()[1].lower()}@a.example" for key, name in self.staff.items()]
        lines = [f"{self.institution},Law,{row}\n" for row in rows + self.namesakes]
        heading = "institution,department,family name,given name,email\n"
        return self.bench.write(heading + "".join(lines), "staff.csv")

    def harvest(self):
        self.serve()
        self.bench.harvest(full=True)
        self.bench.harvest(confirm_removals=True)

    def shown(self):
        """The items in the graph, by the number of their paper."""
        found = self.bench.values("?i bibo:handle ?h BIND (CONCAT(?h, ' ', STR(?i)) AS ?x)")
        return {int(h.rpartition("/")[2]): item for h, item in map(str.split, found)}

    def some_paper(self):
        return self.rng.choice(sorted(self.shown()))

    def deposit(self):
        self.papers[len(self.papers) + 1] = 0
        self.harvest()

    def revise_or_delete(self):
        number = self.rng.choice(sorted(self.papers))
        is_deleted = self.rng.random() < 0.3 and len(self.shown()) > 3
        self.papers[number] = None if is_deleted else (self.papers[number] or 0) + 1
        self.harvest()

    def move(self):
        old, self.ir = self.ir, self.servers.enter_context(Repository())
        self.serve()
        self.bench.move(old.url, self.ir.url)
        self.bench.harvest()

    def add_again(self):
        """The repository gets a new address, and perhaps a new platform, without `move`."""
        old, self.ir = self.ir, self.servers.enter_context(Repository())
        self.platform += self.rng.randrange(2)
        self.serve()
        self.bench.add(self.ir.url, institution=self.institution)
        steps = [lambda: self.bench.harvest([self.ir.url]), lambda: self.bench.remove(old.url)]
        for step in self.rng.sample(steps, 2):
            step()
            self.check_take_downs()

    def migrate(self):
        self.platform += 1
        self.harvest()

    def rename(self):
        old, self.institution = self.institution, self.institution + " Nova"
        steps = [self.edit_list, lambda: self.bench.rename(old, self.institution)]
        for step in self.rng.sample(steps, 2):
            step()
            self.check_take_downs()

    def edit_list(self):
        name = self.rng.choice(STAFF)
        if self.rng.random() < 0.5:
            given, family = name.split()
            self.staff[name] = f"{family},{given}{self.rng.choice(['', ' T.', ' W.'])}"
        else:
            self.namesakes = [f"{self.staff[name]},namesake@a.example"]
        self.write_list()
        self.bench.harvest()

    def correct(self):
        number, year = self.some_paper(), self.rng.randint(1900, 1999)
        self.bench.correct(handle(number), "year", year)
        self.years[number] = year

    def take_down_a_paper(self):
        if len(self.shown()) > 3:
            number, purge = self.some_paper(), self.rng.random() < 0.3
            (work,) = self.bench.values(f"<{self.shown()[number]}> gs:work ?x")
            self.bench.withdraw(self.rng.choice([handle(number), work]), reason="x", purge=purge)
            (self.purged if purge else self.taken_down).add(f"paper{number}x")

    def take_down_a_file(self):
        number = self.some_paper()
        if f"file{number}x" not in self.taken_down:
            self.bench.withdraw(f"{self.shown()[number]}#file-1", reason="x")
            self.taken_down.add(f"file{number}x")

    def take_down_a_person(self):
        mailbox = f"{self.rng.choice(STAFF).split()[1].lower()}@a.example"
        for person in self.bench.values(f"?x foaf:mbox <mailto:{mailbox}>")[:1]:
            self.bench.withdraw(person, reason="x", purge=self.rng.random() < 0.3)
            self.taken_down.add(mailbox)

    def back_up(self):
        self.backups.append(self.bench.folder / f"backup-{len(self.backups)}")
        self.bench.backup(self.backups[-1])

    def restore(self):
        """The operator restores a backup, and then registers the repository where it is now."""
        self.bench.restore(self.rng.choice(self.backups))
        self.check_take_downs()
        self.check_mirror()
        for source in self.bench.status().sources:
            if source.kind == "oai-pmh" and source.address != self.ir.url:
                with suppress(SettingsError):  # it had been moved before, and still is
                    self.bench.remove(source.address)
        self.bench.add(self.ir.url, institution=self.institution)
        self.harvest()

    def lose_snapshots(self):
        shutil.rmtree(self.bench.data / "snapshots")
        self.bench.harvest()

    def check_take_downs(self):
        public = all_that_is_public(self.bench).lower()
        assert [text for text in self.taken_down | self.purged if text in public] == []
        stored = all_that_is_stored(self.bench) if self.purged else b""
        assert [text for text in self.purged if text.encode() in stored] == []

    def check_mirror(self):
        self.mirror.harvest()
        (full := Mirror(self.bench)).harvest()
        assert self.mirror.records == full.records

    def check_papers(self):
        gone = self.taken_down | self.purged
        wanted = [n for n, revision in self.papers.items() if revision is not None]
        shown = self.shown()
        assert sorted(shown) == [n for n in wanted if f"paper{n}x" not in gone]
        assert len(self.bench.titles()) == len(shown)
        for number, item in shown.items():
            assert self.bench.values(f"<{item}> gs:year ?x") == [self.years.get(number, 2020)]

    def check_iris(self):
        """Each IRI is noted with what it stands for, and must lead to whatever is that now."""
        meanings = {("institution",): "?x a gs:Institution", ("department",): "?x a gs:Department"}
        meanings["repository",] = "?x a gs:Repository"
        for number, item in self.shown().items():
            meanings["item", number] = f"BIND (<{item}> AS ?x)"
            meanings["work", number] = f"<{item}> gs:work ?x"
            meanings["author", number] = f"<{item}#signature-2> gs:agent ?x"
        for name in STAFF:
            meanings[name,] = f"?x foaf:mbox <mailto:{name.split()[1].lower()}@a.example>"
        now = {meaning: self.bench.values(pattern) for meaning, pattern in meanings.items()}
        # A known limit: an IRI that is made of a name goes to whoever alone has that name later.
        namesakes = self.bench.values("?x foaf:mbox <mailto:namesake@a.example>")
        if not set(self.staff.values()) & {row.rpartition(",")[0] for row in self.namesakes}:
            self.published |= dict.fromkeys(namesakes)
        for iri, meaning in self.published.items():
            if meaning and (meaning[0] not in STAFF or now[meaning]):
                assert [end_of(self.bench, iri)] == now.get(meaning, [410]), (iri, meaning)
            else:
                assert end_of(self.bench, iri) != 404
        self.published |= dict.fromkeys(
            set(filter(NODE.fullmatch, self.bench.values("?x a []"))) - self.published.keys()
        )
        self.published |= {iri: meaning for meaning, iris in now.items() for iri in iris}

    def check(self):
        self.check_take_downs()
        self.check_papers()
        self.check_iris()
        self.check_mirror()
        patched = self.bench.triples()
        self.bench.rebuild()
        assert self.bench.triples() == patched


EVENTS = [
    *(Year.deposit, Year.revise_or_delete, Year.move, Year.add_again, Year.migrate, Year.rename),
    *(Year.edit_list, Year.correct, Year.take_down_a_paper, Year.take_down_a_file),
    *(Year.take_down_a_person, Year.back_up, Year.restore, Year.lose_snapshots),
]


@pytest.mark.usefixtures("ticking")
@pytest.mark.parametrize("seed", range(SEEDS))
def test_nothing_lapses_and_no_iri_or_mirror_is_misled(seed, bench):
    rng = random.Random(seed)
    events = rng.choices(EVENTS, k=STEPS) or rng.sample(EVENTS, len(EVENTS))
    with ExitStack() as servers:
        year = Year(bench, rng, servers)
        for event in [Year.back_up, *events]:
            print(event.__name__)
            event(year)
            year.check()
