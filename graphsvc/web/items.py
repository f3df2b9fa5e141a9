"""An item in each of its forms: resource maps, its page, references and its source record."""

from flask import Response, render_template
from pyoxigraph import NamedNode

from graphsvc.export.citations.csl import reference
from graphsvc.export.citations.downloads import CITATION_FORMATS
from graphsvc.model.formats import Format
from graphsvc.store.graph.charts import by_month
from graphsvc.store.graph.neighbourhood import around
from graphsvc.store.graph.object_files import files_of
from graphsvc.system import clock
from graphsvc.web import downloads, signposting
from graphsvc.web.atom import atom_entry
from graphsvc.web.context import all_maps_changed, base_url, last_published, site, snapshot, view
from graphsvc.web.item_facts import other_facts
from graphsvc.web.negotiation import ATOM, HTML
from graphsvc.web.ore import MAP_FORMATS, ResourceMap
from graphsvc.web.page_metadata import citation_tags, schema_org
from graphsvc.web.rdf import nodes_response

RECORD = Format("xml", "the source record", ("application/xml",))
NEGOTIATED = (*MAP_FORMATS, HTML, *CITATION_FORMATS)
FORMATS = (*NEGOTIATED, *signposting.LINKSET_FORMATS, RECORD)


def represent(id: str, format: Format) -> Response:
    item, modified = (
        NamedNode(f"{base_url()}item/{id}"),
        snapshot().catalog.maps.modified(id, all_maps_changed()),
    )
    if format is HTML:
        response = _page(item)
    elif format is RECORD:  # a third party wrote it, so a browser must not run anything in it
        policy = {
            "Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'"
        }
        response = Response(snapshot().catalog.items.record(id), 200, policy, format.media_type)
    elif format in signposting.LINKSET_FORMATS:
        response = signposting.linkset(view(), item, format)
    else:
        is_map = format in MAP_FORMATS
        response = _map(item, format, modified) if is_map else downloads.of_item(id, format)
        response.headers["Link"] = str(signposting.back_to_page(item))
    is_beyond_the_map = format is RECORD or (format is HTML and _has_more_than_its_map(item))
    is_beyond_the_map |= format in CITATION_FORMATS and _is_retracted(id)
    response.last_modified = last_published() if is_beyond_the_map else clock.moment(modified)
    return response


def _is_retracted(id: str) -> bool:
    return bool(snapshot().catalog.works.of_item(id).retracted_by)


def _has_more_than_its_map(item: NamedNode) -> bool:
    graph = view()
    (work,) = graph.all(item, "gs:work")
    return bool(
        graph.sources(item, "gs:usageOf")
        or graph.sources(item, "gs:enriches")
        or graph.sources(work, "schema:citation")
        or graph.sources(work, "gs:work")[1:]
        or graph.sources(work, "gs:supplement")
        or any(
            graph.all(work, name)
            for name in ("gs:supplement", "schema:funder", "schema:citation", "gs:answer")
        )
    )


def _map(item: NamedNode, format: Format, modified: str) -> Response:
    description = around(view(), item.value.removeprefix(base_url()))
    resource_map = ResourceMap(item.value, description, base_url(), site().settings.name, modified)
    if format is ATOM:
        return Response(atom_entry(resource_map, view()), mimetype=ATOM.media_type)
    return nodes_response(resource_map.nodes(format), format)


def _page(item: NamedNode) -> Response:
    graph = view()
    links, cited = signposting.links_of(graph, item), reference(graph, item)
    files = files_of(graph, item)
    work = snapshot().catalog.works.of_item(graph.id(item))
    deposits = {deposit.item: deposit for deposit in work.deposits}
    own = deposits.pop(graph.id(item))
    page = render_template(
        "item.html",
        node=item,
        formats=MAP_FORMATS,
        cited=cited,
        downloads=by_month(snapshot().catalog.downloads_by_month([graph.id(item)])),
        files=files,
        other_facts=other_facts(graph, item),
        deposit=own,
        described=work,
        others=list(deposits.values()),
        links=links,
        tags=citation_tags(cited, files),
        schema=schema_org(graph, item, cited, files, own.access),
    )
    return Response(page, headers={"Link": signposting.as_header(links)})
