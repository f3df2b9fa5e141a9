// Puts an explorer in the place of the picture, if sigma.js has loaded and the browser has WebGL.
// The part of the address after # holds the view. Harvested text only ever becomes text nodes.
(() => {
  if (!window.Sigma || !window.graphology) return;
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("explorer-data").textContent);
  if (!data.nodes.length) return;
  const MOST_LISTED = 30;
  const MANY_EDGES = 8000; // more are hidden while the view moves

  // --- The graph. A node's key is its address on this site, where it has one.

  const keyOf = ({ id }) => (id.startsWith(data.base) ? id.slice(data.base.length) : id);
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const graph = new graphology.Graph({ type: data.directed ? "directed" : "undirected" });
  const mostWorks = data.nodes.reduce((most, node) => Math.max(most, node.works), 1);
  const heaviest = data.edges.reduce((most, edge) => Math.max(most, edge[2]), 0);
  const room = Math.min(innerWidth / 5, 160);
  const largest = Math.max(6, Math.min(20, room / Math.sqrt(data.nodes.length)));
  for (const node of data.nodes) {
    const size = largest * (0.2 + 0.8 * Math.sqrt(node.works / mostWorks));
    graph.addNode(keyOf(node), { ...node, x: node.place[0], y: node.place[1], size });
  }
  for (const [source, target, weight, years] of data.edges) {
    const size = 0.5 + 0.3 * largest * Math.sqrt(weight / Math.max(heaviest, 5));
    graph.addEdge(keyOf(data.nodes[source]), keyOf(data.nodes[target]), { weight, years, size });
  }
  const years = data.nodes.flatMap((node) => [node.years[0], node.years.at(-1)]).filter(Boolean);
  const allYears = [Math.min(...years), Math.max(...years)];

  // --- The view, and how it is drawn

  const view = { colour: byId("colour").value, years: allYears, chosen: [] }; // a node, or an edge's ends
  let theme, groups, near;

  const isNarrowed = () => years.length > 0 && String(view.years) !== String(allYears);
  const isShown = ({ years }) =>
    !isNarrowed() || years.some((year) => view.years[0] <= year && year <= view.years[1]);
  const tiesOf = (key) => graph.filterEdges(key, (_, edge) => isShown(edge));

  function readTheme() {
    const style = getComputedStyle(document.documentElement);
    const names = ["paper", "ink", "quiet", "rule"];
    theme = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
  }

  // The largest groups get the colours.
  function groupNodes() {
    const sizes = new Map();
    for (const { [view.colour]: group } of data.nodes) {
      if (group) sizes.set(group, (sizes.get(group) ?? 0) + 1);
    }
    const ranked = [...sizes].sort((a, b) => b[1] - a[1]).slice(0, data.colours.length);
    groups = new Map(ranked.map(([group, size], n) => [group, { size, colour: data.colours[n] }]));
  }

  function styleNode(key, node) {
    const isChosen = view.chosen.includes(key);
    if (near && !near.has(key)) {
      return { ...node, hidden: !isShown(node), color: theme.rule, label: "" };
    }
    const color = groups.get(node[view.colour])?.colour ?? theme.quiet;
    const forceLabel = isChosen || node.id === data.ego || near?.size <= MOST_LISTED;
    return { ...node, hidden: !isShown(node), color, zIndex: 1, highlighted: isChosen, forceLabel };
  }

  function styleEdge(key, edge) {
    const isChosen = near && view.chosen.every((end) => graph.hasExtremity(key, end));
    const hidden = !isShown(edge) || (near && !isChosen && graph.size > MANY_EDGES);
    return { size: edge.size, hidden, color: isChosen ? theme.quiet : theme.rule, zIndex: +!!isChosen };
  }

  function drawLabel(context, node, settings) {
    if (!node.label) return;
    const text = node.label.length > 44 ? `${node.label.slice(0, 43)}…` : node.label;
    const place = [text, node.x + node.size + 3, node.y + settings.labelSize / 3];
    context.font = `${settings.labelSize}px system-ui, sans-serif`;
    Object.assign(context, { lineWidth: 3, lineJoin: "round", strokeStyle: theme.paper, fillStyle: theme.ink });
    context.strokeText(...place);
    context.fillText(...place);
  }

  function drawRing(context, node, settings) {
    Object.assign(context, { lineWidth: 2, strokeStyle: theme.ink });
    context.beginPath();
    context.arc(node.x, node.y, node.size + 2, 0, 2 * Math.PI);
    context.stroke();
    drawLabel(context, { ...node, label: graph.getNodeAttribute(node.key, "label") }, settings);
  }

  readTheme();
  groupNodes();
  byId("explorer").hidden = false;
  let sigma;
  try {
    sigma = new Sigma(graph, byId("drawing"), {
      nodeReducer: styleNode,
      edgeReducer: styleEdge,
      defaultDrawNodeLabel: drawLabel,
      defaultDrawNodeHover: drawRing,
      defaultEdgeType: data.directed ? "arrow" : "line",
      enableEdgeEvents: true,
      hideEdgesOnMove: graph.size > MANY_EDGES,
      labelRenderedSizeThreshold: 4,
      labelSize: 12,
      minEdgeThickness: 1,
      minCameraRatio: 0.01,
      maxCameraRatio: 3,
      zIndex: true,
    });
  } catch {
    byId("explorer").hidden = true;
    return;
  }
  byId("picture").hidden = true;
  const camera = sigma.getCamera();

  // --- The details beside it

  function element(name, properties, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children.filter((child) => child || child === 0));
    return made;
  }
  const quiet = (...text) => element("p", { className: "quiet small" }, ...text);
  const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });
  const span = (years) => [...new Set([years[0], years.at(-1)])].join("–");
  const action = (text, onclick) => element("button", { className: "as-link", onclick }, text);
  const labelOf = (key) => graph.getNodeAttribute(key, "label");

  function linkTo(id, label) {
    if (!id.startsWith(data.base)) return label;
    return element("a", { href: `${data.root}${id.slice(data.base.length).split("#")[0]}.html` }, label);
  }

  function overview() {
    const nodes = graph.filterNodes((_, node) => isShown(node)).length;
    const edges = graph.filterEdges((_, edge) => isShown(edge)).length;
    const legend = [...groups].map(([group, { size, colour }]) => {
      const swatch = element("span", { className: "swatch" });
      swatch.style.background = colour;
      const leader = data.nodes.find((node) => node.community === group);
      const name = leader ? action(`Around ${leader.label}`, () => goTo(keyOf(leader))) : group;
      return element("li", {}, swatch, name, " ", element("small", {}, number(size)));
    });
    return [
      element("h2", {}, `${number(nodes)} nodes, ${number(edges)} ties`),
      quiet(`Size shows ${data.counted}. Click a node or a tie, drag to move, and scroll to zoom.`),
      element("ul", { className: "plain small spaced" }, ...legend),
    ];
  }

  function aboutNode(key) {
    const node = graph.getNodeAttributes(key);
    const weightOf = (edge) => graph.getEdgeAttribute(edge, "weight");
    const ties = tiesOf(key).sort((a, b) => weightOf(b) - weightOf(a));
    const listed = ties.slice(0, MOST_LISTED).map((edge) => {
      const show = action(labelOf(graph.opposite(key, edge)), () => choose(graph.extremities(edge)));
      return element("li", {}, show, " ", element("small", {}, number(weightOf(edge))));
    });
    const facts = [node.institution, `${data.counted} ${number(node.works)}`, `ties ${number(node.degree)}`];
    return [
      element("h2", {}, linkTo(node.id, node.label)),
      quiet([...facts, span(node.years), `betweenness ${node.betweenness.toPrecision(2)}`].filter(Boolean).join(" · ")),
      element("ul", { className: "plain small spaced" }, ...listed),
      ties.length > MOST_LISTED && quiet(`And ${number(ties.length - MOST_LISTED)} more.`),
    ];
  }

  function aboutEdge(ends) {
    const edge = graph.getEdgeAttributes(...ends);
    const [one, other] = ends.map((key) => action(labelOf(key), () => choose([key])));
    const works = element("ul", { className: "plain small spaced" });
    if (data.works) listWorks(works, ...ends.map((key) => graph.getNodeAttribute(key, "id")));
    return [
      element("h2", {}, one, data.directed ? " → " : " and ", other),
      quiet([`weight ${number(edge.weight)}`, span(edge.years)].filter(Boolean).join(" · ")),
      works,
    ];
  }

  async function listWorks(list, source, target) {
    list.append(element("li", { className: "quiet" }, "Fetching their works…"));
    try {
      const answer = await fetch(`${inPeriod(data.works)}&${new URLSearchParams({ source, target })}`);
      const works = await answer.json();
      const row = ({ work, title, year }) => element("li", {}, linkTo(work, title), " ", element("small", {}, year));
      list.replaceChildren(...works.slice(0, 100).map(row), works[100] ? quiet(`The newest 100 of ${number(works.length)}.`) : "");
    } catch {
      list.replaceChildren(element("li", { className: "failure" }, "Their works could not be fetched."));
    }
  }

  // --- Keeping the drawing, the controls and the address in step with the view

  const sliders = [...byId("years").querySelectorAll("input")];
  const downloads = [...byId("downloads").querySelectorAll("a")].map((link) => [link, link.href]);

  function inPeriod(address) {
    const url = new URL(address, location.href);
    if (isNarrowed()) ["since", "until"].forEach((name, n) => url.searchParams.set(name, view.years[n]));
    return url.search ? url.href : `${url.origin}${url.pathname}?`;
  }

  function show() {
    const [first, second] = view.chosen;
    const neighbours = first && !second ? tiesOf(first).map((edge) => graph.opposite(first, edge)) : [];
    near = first ? new Set([...view.chosen, ...neighbours]) : null;
    groupNodes();
    sigma.refresh();
    byId("colour").value = view.colour;
    sliders.forEach((slider, n) => (slider.value = view.years[n]));
    byId("years").querySelector("output").value = span(view.years);
    for (const [link, address] of downloads) link.href = inPeriod(address);
    const parts = second ? aboutEdge(view.chosen) : first ? aboutNode(first) : overview();
    const back = first && action("← All", () => choose([]));
    byId("details").replaceChildren(...[back, ...parts].filter(Boolean));
    remember();
  }

  let remembering;
  function remember() {
    clearTimeout(remembering);
    remembering = setTimeout(() => {
      const { x, y, ratio } = camera.getState();
      const parts = new URLSearchParams(view.chosen.map((key) => ["node", key]));
      if (view.colour !== "community") parts.set("colour", view.colour);
      if (isNarrowed()) parts.set("years", view.years.join("-"));
      if (x !== 0.5 || y !== 0.5 || ratio !== 1) parts.set("at", [x, y, ratio].map((n) => n.toFixed(4)).join("_"));
      history.replaceState(null, "", parts.size ? `#${parts}` : location.pathname + location.search);
    }, 150);
  }

  function recall() {
    const parts = new URLSearchParams(location.hash.slice(1));
    const numbers = (name, sign) => (parts.get(name) ?? "").split(sign).map(parseFloat).filter(Number.isFinite);
    const [period, [x, y, ratio]] = [numbers("years", "-"), numbers("at", "_")];
    const chosen = parts.getAll("node").filter((key) => graph.hasNode(key)).slice(0, 2);
    view.chosen = chosen[1] && !graph.hasEdge(...chosen) ? [] : chosen;
    view.colour = parts.get("colour") === "institution" ? "institution" : "community";
    view.years = period.length === 2 ? period : allYears;
    camera.setState(ratio ? { x, y, ratio } : { x: 0.5, y: 0.5, ratio: 1 });
    show();
  }

  function choose(keys) {
    view.chosen = keys;
    show();
  }

  function goTo(key) {
    if (!isShown(graph.getNodeAttributes(key))) view.years = allYears;
    choose([key]);
    const { x, y } = sigma.getNodeDisplayData(key);
    const ratio = Math.min(camera.ratio, Math.max(0.25, 15 / Math.sqrt(graph.order)));
    camera.animate({ x, y, ratio }, { duration: matchMedia("(prefers-reduced-motion)").matches ? 1 : 400 });
  }

  // --- What the reader does

  const names = data.nodes.map((node) => folded(node.label));
  function matches(text) {
    const words = folded(text).split(/[\s,]+/).filter(Boolean);
    const found = data.nodes.filter((_, n) => words.length && words.every((word) => names[n].includes(word)));
    return found.sort((a, b) => (b.label === text) - (a.label === text));
  }
  byId("find").addEventListener("input", ({ target }) => {
    const options = matches(target.value).slice(0, 10).map((node) => new Option(node.institution, node.label));
    byId("found").replaceChildren(...options);
  });
  byId("find").addEventListener("change", ({ target }) => {
    const [node] = matches(target.value);
    if (node) goTo(keyOf(node));
    else if (target.value) byId("details").replaceChildren(quiet("No node here has that name."));
  });

  byId("colour").parentElement.hidden = !data.nodes.some((node) => node.institution);
  byId("colour").addEventListener("change", ({ target }) => {
    view.colour = target.value;
    show();
  });

  let frame;
  byId("years").hidden = !(allYears[0] < allYears[1]);
  sliders.forEach((slider, n) => {
    [slider.min, slider.max] = allYears;
    slider.addEventListener("input", () => {
      const year = slider.valueAsNumber;
      view.years = n ? [Math.min(view.years[0], year), year] : [year, Math.max(view.years[1], year)];
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(show);
    });
  });

  byId("zoom-in").addEventListener("click", () => camera.animatedZoom());
  byId("zoom-out").addEventListener("click", () => camera.animatedUnzoom());
  byId("zoom-fit").addEventListener("click", () => camera.animatedReset());
  sigma.on("clickNode", ({ node }) => choose([node]));
  sigma.on("clickEdge", ({ edge }) => choose(graph.extremities(edge)));
  sigma.on("clickStage", () => view.chosen.length && choose([]));
  for (const [event, cursor] of Object.entries({ enterNode: "pointer", enterEdge: "pointer", leaveNode: "", leaveEdge: "" })) {
    sigma.on(event, () => (byId("drawing").style.cursor = cursor));
  }
  camera.on("updated", remember);
  addEventListener("hashchange", recall);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    readTheme();
    show();
  });
  recall();
})();
