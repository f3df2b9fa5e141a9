"""Fractional counting, years, the further networks and the exports, checked with networkx."""

import io
import json
from collections import Counter, defaultdict
from itertools import combinations

import igraph
import networkx
import pytest
import truth
from commands import run
from lxml import etree
from papers import paper
from records import file
from truth import BUSIEST, WORKS, authors, pairs

from graphsvc import SettingsError
from graphsvc.archive import database
from graphsvc.archive.texts import FileState

SHARED_WORKS = """SELECT ?source ?target (COUNT(DISTINCT ?work) AS ?weight) {
    ?item dcterms:creator ?source, ?target ; gs:work ?work FILTER (?source != ?target)
} GROUP BY ?source ?target"""


def by_label(network, column="weight"):
    return {tuple(sorted((e["source_label"], e["target_label"]))): e[column] for e in network.edges}


def countries(work):
    return {place.country for place in truth.places(work)}


@pytest.mark.parametrize(
    ("name", "parties"),
    [
        ("coauthors", authors),
        ("institutions", truth.institutions),
        ("departments", truth.departments),
        ("countries", countries),
    ],
)
def test_fractional_weights_and_years(demo, name, parties):
    shares, years = Counter(), defaultdict(list)
    for work in WORKS:
        for pair in combinations(sorted(parties(work)), 2):
            shares[pair] += 1 / (len(parties(work)) - 1)
            years[pair].append(work.year)
    network = demo.network(name, counting="fractional")
    assert by_label(network) == pytest.approx(shares)
    assert by_label(network, "first_year") == {pair: min(own) for pair, own in years.items()}
    assert by_label(network, "last_year") == {pair: max(own) for pair, own in years.items()}
    for node in network.nodes:
        own = [work for work in WORKS if node["label"] in parties(work)]
        assert (node["first_year"], node["last_year"]) == (
            min(w.year for w in own),
            max(w.year for w in own),
        )
        assert node["weighted_degree"] == pytest.approx(sum(len(parties(w)) > 1 for w in own))


def test_measures_with_fractional_weights_agree_with_networkx(demo):
    network = demo.network("coauthors", counting="fractional", min_weight=1)
    graph = network.to_networkx()
    assert min(weight for *_, weight in graph.edges(data="weight")) >= 1
    assert graph.number_of_edges() < len(pairs(authors))
    for column, expected in {
        "pagerank": networkx.pagerank(graph, tol=1e-10, max_iter=500),
        "betweenness": networkx.betweenness_centrality(graph),
        "degree": graph.degree,
        "weighted_degree": graph.degree(weight="weight"),
    }.items():
        assert dict(graph.nodes(data=column)) == pytest.approx(dict(expected), rel=1e-4)
    other = network.to_igraph()
    assert dict(zip(other.vs["name"], other.degree(), strict=True)) == dict(graph.degree)
    assert other["counting"] == graph.graph["counting"] == "fractional"


@pytest.mark.parametrize("window", [1, 3])
def test_the_table_by_year_agrees_with_networkx(demo, site, window):
    table, seen = demo.network("coauthors").by_year(window), set()
    assert [row["year"] for row in table] == sorted({work.year for work in WORKS})
    for row in table:
        works = [work for work in WORKS if row["year"] - window < work.year <= row["year"]]
        graph = networkx.Graph(list(pairs(authors, works)))
        graph.add_nodes_from(name for work in works for name in authors(work))
        sizes = list(map(len, networkx.connected_components(graph)))
        new = pairs(authors, works).keys() - seen
        seen |= new
        shape = [
            networkx.density(graph),
            len(sizes),
            max(sizes) / len(graph),
            networkx.average_clustering(graph),
        ]
        assert list(row.values())[1:] == pytest.approx(
            [len(graph), len(graph.edges), *shape, len(new)], rel=1e-5
        )
    printed = run(
        "network", "coauthors", "--by-year", "--window", window, "-f", "json", "--data", demo.data
    )
    assert (
        json.loads(printed.stdout)
        == site.get(f"/network/coauthors.by-year.json?window={window}").json()
        == table.rows
    )


def test_an_ego_network_that_is_looked_up_equals_one_that_is_cut_out(demo):
    filters = {"since": 2016, "min_weight": 2, "institution": "University of Atlantis"}
    whole = demo.network("coauthors", **filters).to_networkx()
    found = demo.network("coauthors", ego=BUSIEST, depth=2, **filters)
    expected = networkx.ego_graph(whole, found.ego, 2)
    assert 2 < len(expected) < len(whole)
    assert networkx.utils.edges_equal(
        found.to_networkx().edges(data=True), expected.edges(data=True)
    )
    assert dict(found.to_networkx().nodes(data="works")) == dict(expected.nodes(data="works"))


def test_doubtful_links_are_left_out(bench):
    helpers = "Gus Madeup", "Gus Madeup", "Ivo Notreal"
    bench.load(*(paper(n, "Jan Smit", helper) for n, helper in enumerate(helpers)))
    bench.load(paper(3, "Gus Madeup", "Ivo Notreal"))
    sure = """SELECT DISTINCT ?work ?name { ?item gs:work ?work ; dcterms:creator ?a .
        ?item gs:signature ?s . ?s gs:agent ?a . ?a foaf:name ?name
        FILTER NOT EXISTS { ?s gs:confidence ?c FILTER (?c < 1) } }"""
    teams = defaultdict(set)
    for row in bench.query(sure):
        teams[row["work"]].add(row["name"])
    assert (
        by_label(bench.network("coauthors", min_confidence=1))
        == pairs(set, teams.values())
        != by_label(bench.network("coauthors"))
    )
    assert bench.network("coauthors", min_confidence=1).edges


def test_subjects_and_venues(demo):
    def counted(pattern):
        query = f"SELECT ?a ?b (COUNT(DISTINCT ?work) AS ?n) {{ {pattern} }} GROUP BY ?a ?b"
        return {(row["a"], row["b"]): row["n"] for row in demo.query(query)}

    def weights(name):
        return {
            (edge["source"], edge["target"]): edge["weight"] for edge in demo.network(name).edges
        }

    both = "?work ^gs:work/{} ?a ; ^gs:work/{} ?b".format
    assert weights("subjects") == counted(
        both("dcterms:subject", "dcterms:subject") + " FILTER (STR(?a) < STR(?b))"
    )
    assert weights("author-venues") == counted(both("dcterms:creator", "dcterms:isPartOf")) != {}
    assert {node["kind"] for node in demo.network("author-venues").nodes} == {"author", "venue"}


def test_cocitation_and_coupling(bench):
    titles = {
        n: f"The price of {word} in dragon hoards"
        for n, word in enumerate(["gold", "silver", "pearls", "rubies", "opals"])
    }
    cites = {2: [0, 1], 3: [0, 1, 2], 4: [1]}
    bench.load(
        *(
            paper(n, "Gus Madeup", title=t, year=2010 + n, parts=file(f"https://f.example/{n}.pdf"))
            for n, t in titles.items()
        )
    )
    with database.writing(bench.data) as archive:
        for n, cited in cites.items():
            text = "\n".join(f"Madeup, G. ({2010 + c}). {titles[c]}. Shells, 8." for c in cited)
            archive.texts.put(
                f"https://f.example/{n}.pdf", FileState(), f"Text\nReferences\n{text}"
            )
    bench.ingest([])

    def edges(name, **filters):
        number = {title: n for n, title in titles.items()}
        return {
            tuple(sorted((number[e["source_label"]], number[e["target_label"]]))): (
                e["weight"],
                e["first_year"],
            )
            for e in bench.network(name, **filters).edges
        }

    assert edges("cocitation") == {(0, 1): (2, 2012), (0, 2): (1, 2013), (1, 2): (1, 2013)}
    assert edges("coupling") == {(2, 3): (2, 2013), (2, 4): (1, 2014), (3, 4): (1, 2014)}
    assert edges("coupling", counting="fractional")[2, 3] == (1.5, 2013)
    assert edges("cocitation", since=2013) == dict.fromkeys([(0, 1), (0, 2), (1, 2)], (1, 2013))
    tie = bench.network("coupling").edges.rows[0]
    shared = bench.get(
        "/network/coupling.works.json",
        query_string={"source": tie["target"], "target": tie["source"]},
    )
    assert {work["title"] for work in shared.json} == {titles[0], titles[1]}


def test_a_select_gives_a_network_with_the_same_measures(demo, site):
    own, asked = demo.network("coauthors", min_weight=2), demo.network(SHARED_WORKS, min_weight=2)
    assert by_label(asked) == by_label(own)
    measured = [
        {n["id"]: (n["degree"], n["betweenness"]) for n in one.nodes if n["degree"]}
        for one in (asked, own)
    ]
    assert measured[0].keys() == measured[1].keys() and asked.about["query"] == SHARED_WORKS
    served = site.get("/network/query.gexf", params={"query": SHARED_WORKS, "min_weight": 2})
    printed = run(
        "network", "-", "-f", "gexf", "--min-weight", 2, "--data", demo.data, input=SHARED_WORKS
    )
    assert served.text == printed.stdout
    assert len(demo.network(SHARED_WORKS, directed=True, ego=BUSIEST).edges) == 2 * len(
        demo.network("coauthors", ego=BUSIEST).edges
    )


def test_a_selects_rows_are_added_up_and_checked(demo):
    def of(rows, columns="?source ?target ?weight ?year", **filters):
        return demo.network(f"SELECT * {{ VALUES ({columns}) {{ {rows} }} }}", **filters)

    rows = """("a" "b" 1.5 2001) ("b" "a" UNDEF "2003-05-01") ("c" "c" 1 2002)
        ("javascript:x\\u0001" UNDEF 1 UNDEF)"""
    network = of(rows)
    assert network.edges.rows == [
        dict(zip(network.edges.columns, ["a", "b", 2.5, "a", "b", 2001, 2003], strict=True))
    ]
    assert len(network.nodes) == 4 and b"href" not in network.write("svg")
    assert [
        len(networkx.read_gexf(io.BytesIO(network.write("gexf")))),
        len(of(rows, until=2001).nodes),
    ] == [4, 2]
    for wrong, message in [
        (lambda: of('("a" "b")', "?from ?to"), "must select"),
        (lambda: of('("a" "b" "x" 1)'), "row 1: the weight 'x'"),
        (lambda: of('("a" "b" 1 "soon")'), "row 1: 'soon' is not a year"),
        (lambda: of(rows, subject="E5"), "subject does not apply"),
        (lambda: demo.network("friends"), "there is no network 'friends'"),
        (lambda: demo.network("coauthors", counting="half"), "counting must be"),
        (lambda: demo.network("coauthors", min_confidence=95), "from 0 to 1"),
    ]:
        with pytest.raises(SettingsError, match=message):
            wrong()


def test_every_export_with_room_says_how_to_make_it_again(demo, tmp_path):
    network = demo.network("coauthors", since=2018, counting="fractional", top=20)
    wanted = {"network": "coauthors", "since": 2018, "counting": "fractional", "top": 20}
    assert network.about.items() >= (wanted | {"published": demo.status().published}).items()
    vosviewer = json.loads(network.write("vosviewer"))
    for said in (
        networkx.read_graphml(io.BytesIO(network.write("graphml"))).graph,
        json.loads(network.write("json"))["graph"],
        json.loads(etree.fromstring(network.write("gexf")).findtext(".//{*}description")),
        json.loads(etree.fromstring(network.write("svg")).findtext("{*}metadata")),
        json.loads(network.write("pajek").splitlines()[0][1:]),
        json.loads(vosviewer["info"]["description"]),
    ):
        assert said.items() >= network.about.items()

    labels = {item["id"]: item["label"] for item in vosviewer["network"]["items"]}
    links = vosviewer["network"]["links"]
    assert {
        tuple(sorted((labels[k["source_id"]], labels[k["target_id"]]))): k["strength"]
        for k in links
    } == by_label(network)
    (tmp_path / "n.net").write_bytes(network.write("pajek"))
    edges = networkx.read_pajek(tmp_path / "n.net").edges(data="weight")
    assert {tuple(sorted(pair)): weight for *pair, weight in edges} == by_label(network)
    assert igraph.Graph.Read_Pajek(str(tmp_path / "n.net")).ecount() == len(network.edges)
    gexf = networkx.read_gexf(io.BytesIO(network.write("gexf")))
    assert gexf.graph["mode"] == "dynamic"
    for one, other, edge in gexf.edges(data=True):
        assert (edge["start"], edge["end"]) == (edge["first_year"], edge["last_year"])
        assert all(
            gexf.nodes[end]["start"] <= edge["start"] <= edge["end"] <= gexf.nodes[end]["end"]
            for end in (one, other)
        )


def test_namesakes_stay_apart_in_pajek(bench):
    bench.load(*(paper(n, ("Wei Wang", f"a.example/dai/{n}"), 'Gus "G" Madeup') for n in (1, 2)))
    labels = set(networkx.read_pajek(io.BytesIO(bench.network("coauthors").write("pajek"))))
    assert labels == {"Wei Wang", "Wei Wang (2)", "Gus 'G' Madeup"}
