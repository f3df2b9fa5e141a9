"""Networks, as networkx reads and measures them."""

import csv
import io
import json
from itertools import pairwise

import networkx
import pytest
import truth
from commands import run
from lxml import etree
from papers import paper
from truth import BUSIEST, WORKS, authors, pairs

from graphsvc import SettingsError

UTOPIA = "Free University of Utopia"
READERS = {
    "graphml": lambda body: networkx.read_graphml(io.BytesIO(body)),
    "gexf": lambda body: networkx.read_gexf(io.BytesIO(body)),
    "json": lambda body: networkx.node_link_graph(json.loads(body), edges="edges"),
}


def weights(network):
    return {
        tuple(sorted((edge["source_label"], edge["target_label"]))): edge["weight"]
        for edge in network.edges
    }


@pytest.fixture(scope="module")
def expected():
    graph = networkx.Graph()
    graph.add_nodes_from(truth.counted(authors))
    graph.add_weighted_edges_from((*pair, works) for pair, works in pairs(authors).items())
    return graph


@pytest.mark.parametrize(
    ("name", "parties"),
    [
        ("coauthors", authors),
        ("institutions", truth.institutions),
        ("departments", truth.departments),
    ],
)
def test_edges_are_weighted_by_works(demo, name, parties):
    assert weights(demo.network(name)) == pairs(parties)


@pytest.mark.parametrize(
    ("filters", "passes"),
    [
        ({"since": 2018, "until": 2020}, lambda work: 2018 <= work.year <= 2020),
        ({"institution": UTOPIA}, lambda work: UTOPIA in truth.institutions(work)),
        ({"subject": "E5"}, lambda work: any(code.startswith("E5") for code in truth.jel(work))),
    ],
)
def test_filters_choose_works(demo, filters, passes):
    found = weights(demo.network("coauthors", **filters))
    assert found == pairs(authors, filter(passes, WORKS)) != pairs(authors)


@pytest.mark.parametrize("depth", [1, 2])
def test_an_ego_network(demo, expected, depth):
    around = networkx.ego_graph(expected, BUSIEST, depth)
    found = demo.network("coauthors", ego=BUSIEST, depth=depth)
    assert set(weights(found)) == {tuple(sorted(edge)) for edge in around.edges}


def test_measures_agree_with_networkx(demo, expected):
    nodes = demo.network("coauthors").nodes.to_pandas().set_index("label")
    assert dict(nodes["degree"]) == dict(expected.degree)
    betweenness = networkx.betweenness_centrality(expected)
    assert dict(nodes["betweenness"]) == pytest.approx(betweenness, rel=1e-4)
    for name, rank in nodes["pagerank"].items():
        flow = sum(
            nodes["pagerank"][other] * edge["weight"] / expected.degree(other, "weight")
            for other, edge in expected[name].items()
        )
        assert rank == pytest.approx(0.15 / len(nodes) + 0.85 * flow, rel=1e-3)
    components, communities = (
        {frozenset(group.index) for _, group in nodes.groupby(column)}
        for column in ("component", "community")
    )
    assert components == set(map(frozenset, networkx.connected_components(expected)))
    best = networkx.community.louvain_communities(expected, seed=1)
    modularity = networkx.community.modularity
    assert modularity(expected, communities) > 0.97 * modularity(expected, best)


@pytest.mark.parametrize("format", READERS)
def test_files_from_the_command_and_the_route_open_in_networkx(demo, site, expected, format):
    target = demo.folder / f"out/network.{format}"
    target.parent.mkdir(exist_ok=True)
    assert run("network", "coauthors", "-o", target, "--data", demo.data).returncode == 0
    assert site.get(f"/network/coauthors.{format}").content == target.read_bytes()
    graph = READERS[format](target.read_bytes())
    labelled = networkx.relabel_nodes(graph, dict(graph.nodes(data="label")))
    assert dict(labelled.degree(weight="weight")) == dict(expected.degree(weight="weight"))
    assert labelled.nodes[BUSIEST]["degree"] == expected.degree(BUSIEST)


def test_the_picture_links_every_node(site):
    picture = etree.fromstring(site.get("/network/coauthors.svg", params={"ego": BUSIEST}).content)
    links = {link.get("href") for link in picture.iter("{*}a")}
    assert len(links) == len(truth.coauthors(BUSIEST)) + 1


def test_the_shortest_path(demo, site, expected):
    far, steps = max(networkx.shortest_path_length(expected, BUSIEST).items(), key=lambda x: x[1])
    way = demo.path(BUSIEST, far)
    names = [row["name"] for row in way]
    assert (names[0], names[-1], len(names) - 1) == (BUSIEST, far, steps)
    shared = [expected.edges[pair]["weight"] for pair in pairwise(names)]
    assert [row["shared_works"] for row in way] == [None, *shared]
    assert site.get("/network/path.json", params={"start": BUSIEST, "end": far}).json() == way.rows
    assert far in run("path", BUSIEST, far, "--data", demo.data).stdout
    assert not demo.path(BUSIEST, far, until=1999)


def test_names_stay_text_in_every_format(bench):
    bench.load(paper(1, "=SUM(1) Madeup", 'Gus &lt;b&gt;"Notreal"&amp;'))
    network, names = bench.network("coauthors"), {"=SUM(1) Madeup", 'Gus <b>"Notreal"&'}
    for format, read in READERS.items():
        assert {label for _, label in read(network.write(format)).nodes(data="label")} == names
    assert names <= set(etree.fromstring(network.write("svg")).itertext())
    for format in ("csv", "nodes.csv"):
        cells = {
            cell for row in csv.reader(io.StringIO(network.write(format).decode())) for cell in row
        }
        assert "'=SUM(1) Madeup" in cells


def test_an_empty_network_and_wrong_filters(demo, site):
    empty = demo.network("coauthors", until=1900)
    assert [len(read(empty.write(format))) for format, read in READERS.items()] == [0, 0, 0]
    assert etree.fromstring(empty.write("svg")).find(".//{*}a") is None
    with pytest.raises(SettingsError, match="no institution is known as 'Narnia'"):
        demo.network("coauthors", institution="Narnia")
    assert site.get("/network/coauthors.json?since=then").status_code == 400
    assert site.get("/network/friends.json").status_code == 404


def test_a_file_without_links_and_a_picture_open_in_plain_programs(demo):
    network = demo.network("coauthors", top=10, min_weight=1000)
    items = json.loads(network.write("vosviewer"))["network"]["items"]
    assert len({(item["x"], item["y"]) for item in items}) == 10
    labels = etree.fromstring(network.write("svg")).find("{*}g[@class='labels']")
    assert len(labels) and "stroke" not in etree.tostring(labels).decode()
