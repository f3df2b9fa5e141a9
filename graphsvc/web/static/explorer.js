// Puts an explorer in the place of the picture, if sigma.js has loaded and the browser has WebGL.
// The query string says which network it is, also after the years were slid, so the drawing, the
// tables and the files always agree. The part of the address after # holds the view of it.
// Harvested text only ever becomes text nodes.
(() => {
  if (!window.Sigma || !window.graphology) return;
  const byId = (id) => document.getElementById(id);
  const dataOf = (page) => JSON.parse(page.getElementById("explorer-data").textContent);
  let data = dataOf(document);
  if (!data.nodes.length && !data.all_years.length) return;
  const MOST_LISTED = 30;
  const MOST_LABELS = 120;
  const MANY_EDGES = 8000; // more are hidden while the view moves

  // --- The graph. A node's key is its address on this site, where it has one.

  const keyOf = ({ id }) => (id.startsWith(data.base) ? id.slice(data.base.length) : id);
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const graph = new graphology.Graph({ type: data.directed ? "directed" : "undirected" });
  let places = new Map(); // a narrower period keeps the nodes where they were
  let bySize;

  function fillGraph() {
    if (!data.nodes.every((node) => places.has(node.id))) {
      places = new Map(data.nodes.map((node) => [node.id, node.place]));
    }
    const mostWorks = data.nodes.reduce((most, node) => Math.max(most, node.works), 1);
    const heaviest = data.edges.reduce((most, edge) => Math.max(most, edge[2]), 0);
    const largest = Math.max(6, Math.min(20, Math.min(innerWidth / 5, 160) / Math.sqrt(places.size)));
    graph.clear();
    for (const node of data.nodes) {
      const [x, y] = places.get(node.id);
      graph.addNode(keyOf(node), { ...node, x, y, size: largest * (0.2 + 0.8 * Math.sqrt(node.works / mostWorks)) });
    }
    for (const [source, target, weight, years] of data.edges) {
      const size = 0.5 + 0.3 * largest * Math.sqrt(weight / Math.max(heaviest, 5));
      graph.addEdge(keyOf(data.nodes[source]), keyOf(data.nodes[target]), { weight, years, size });
    }
    bySize = [...data.nodes].sort((a, b) => b.works - a.works).map(keyOf);
  }
  fillGraph();

  // --- The view, and how it is drawn

  const view = { colour: byId("colour").value, chosen: [] }; // a node, or an edge's ends
  const usualColour = view.colour;
  let theme, groups, near;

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
    if (near && !near.has(key)) return { ...node, color: theme.rule };
    const color = groups.get(node[view.colour])?.colour ?? theme.quiet;
    return { ...node, color, zIndex: 1, highlighted: view.chosen.includes(key) };
  }

  function styleEdge(key, edge) {
    const isChosen = view.chosen.length > 0 && view.chosen.every((end) => graph.hasExtremity(key, end));
    const hidden = near && !isChosen && graph.size > MANY_EDGES;
    return { size: edge.size, hidden, color: isChosen ? theme.quiet : theme.rule, zIndex: +!!isChosen };
  }

  const shortened = (label) => (label.length > 44 ? `${label.slice(0, 43)}…` : label);
  const labelled = new Set();

  function write(context, text, x, y) {
    Object.assign(context, { lineWidth: 3, lineJoin: "round", strokeStyle: theme.paper, fillStyle: theme.ink });
    context.font = "12px system-ui, sans-serif";
    context.strokeText(text, x, y + 4);
    context.fillText(text, x, y + 4);
  }

  // A label goes to the right or the left of its node, if it covers no other. The largest go first.
  function drawLabels() {
    const context = sigma.getCanvases().labels.getContext("2d");
    const { width, height } = sigma.getDimensions();
    const taken = [];
    context.clearRect(0, 0, width, height);
    context.font = "12px system-ui, sans-serif";
    labelled.clear();
    const ego = data.ego ? [keyOf({ id: data.ego })] : [];
    for (const key of new Set([...view.chosen, ...ego, ...bySize])) {
      const node = sigma.getNodeDisplayData(key);
      if (!node || (near && !near.has(key))) continue;
      const { x, y } = sigma.framedGraphToViewport(node);
      if (x < 0 || x > width || y < 8 || y > height - 8) continue;
      const [text, gap] = [shortened(node.label), sigma.scaleSize(node.size) + 4];
      const length = context.measureText(text).width;
      const covers = (left) => taken.some((box) => Math.abs(box.y - y) < 16 && left < box.right && box.left < left + length);
      const left = [x + gap, x - gap - length].find((left) => left >= 0 && left + length <= width && !covers(left));
      if (left === undefined) continue;
      taken.push({ y, left: left - 4, right: left + length + 4 });
      write(context, text, left, y);
      if (labelled.add(key).size === MOST_LABELS) break;
    }
  }

  function drawRing(context, node) {
    Object.assign(context, { lineWidth: 2, strokeStyle: theme.ink });
    context.beginPath();
    context.arc(node.x, node.y, node.size + 2, 0, 2 * Math.PI);
    context.stroke();
    if (labelled.has(node.key) || view.chosen.includes(node.key)) return;
    write(context, shortened(node.label), node.x + node.size + 4, node.y);
  }

  readTheme();
  groupNodes();
  byId("explorer").hidden = false;
  let sigma;
  try {
    sigma = new Sigma(graph, byId("drawing"), {
      nodeReducer: styleNode,
      edgeReducer: styleEdge,
      renderLabels: false,
      defaultDrawNodeHover: drawRing,
      defaultEdgeType: data.directed ? "arrow" : "line",
      enableEdgeEvents: true,
      hideEdgesOnMove: graph.size > MANY_EDGES,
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
  const countOf = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
  const span = (years) => [...new Set([years[0], years.at(-1)])].join("–");
  const action = (text, onclick) => element("button", { className: "as-link", onclick }, text);
  const labelOf = (key) => graph.getNodeAttribute(key, "label");
  const factsOf = (node) =>
    [node.institution, span(node.years), `${data.counted} ${number(node.works)}`].filter(Boolean).join(" · ");

  function linkTo(id, label) {
    if (!id.startsWith(data.base)) return label;
    return element("a", { href: `${data.root}${id.slice(data.base.length).split("#")[0]}.html` }, label);
  }

  function overview() {
    const legend = [...groups].map(([group, { size, colour }]) => {
      const swatch = element("span", { className: "swatch" });
      swatch.style.background = colour;
      const leader = data.nodes.find((node) => node.community === group);
      const name = leader ? action(`Around ${leader.label}`, () => goTo(keyOf(leader))) : group;
      return element("li", {}, swatch, name, " ", element("small", {}, number(size)));
    });
    return [
      element("h2", {}, `${countOf(graph.order, "node")}, ${countOf(graph.size, "tie")}`),
      quiet(`Size shows ${data.counted}. Click a node or a tie, drag to move, and scroll to zoom.`),
      element("ul", { className: "plain small spaced" }, ...legend),
    ];
  }

  function aboutNode(key) {
    const node = graph.getNodeAttributes(key);
    const weightOf = (edge) => graph.getEdgeAttribute(edge, "weight");
    const ties = graph.edges(key).sort((a, b) => weightOf(b) - weightOf(a));
    const listed = ties.slice(0, MOST_LISTED).map((edge) => {
      const show = action(labelOf(graph.opposite(key, edge)), () => choose(graph.extremities(edge)));
      return element("li", {}, show, " ", element("small", {}, number(weightOf(edge))));
    });
    return [
      element("h2", {}, linkTo(node.id, node.label)),
      quiet(`${factsOf(node)} · ties ${number(node.degree)} · betweenness ${node.betweenness.toPrecision(2)}`),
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
      const answer = await fetch(`${data.works}&${new URLSearchParams({ source, target })}`);
      if (!answer.ok) throw new Error(answer.statusText);
      const works = await answer.json();
      const row = ({ work, title, year }) => element("li", {}, linkTo(work, title), " ", element("small", {}, year));
      list.replaceChildren(...works.slice(0, 100).map(row), works[100] ? quiet(`The newest 100 of ${number(works.length)}.`) : "");
    } catch {
      list.replaceChildren(element("li", { className: "failure" }, "Their works could not be fetched."));
    }
  }

  // --- Keeping the drawing, the controls and the address in step with the view

  function show() {
    const [first, second] = view.chosen;
    near = first ? new Set([...view.chosen, ...(second ? [] : graph.neighbors(first))]) : null;
    groupNodes();
    sigma.refresh();
    byId("colour").value = view.colour;
    const parts = second ? aboutEdge(view.chosen) : first ? aboutNode(first) : overview();
    const back = first && action("← All", () => choose([]));
    const hadFocus = byId("details").contains(document.activeElement);
    byId("details").replaceChildren(...[back, ...parts].filter(Boolean));
    if (hadFocus) byId("details").focus({ preventScroll: true });
    remember();
  }

  let remembering;
  function remember() {
    clearTimeout(remembering);
    remembering = setTimeout(() => {
      const { x, y, ratio } = camera.getState();
      const parts = new URLSearchParams(view.chosen.map((key) => ["node", key]));
      if (view.colour !== usualColour) parts.set("colour", view.colour);
      if (x !== 0.5 || y !== 0.5 || ratio !== 1) parts.set("at", [x, y, ratio].map((n) => n.toFixed(4)).join("_"));
      history.replaceState(null, "", parts.size ? `#${parts}` : location.pathname + location.search);
    }, 150);
  }

  function recall() {
    const parts = new URLSearchParams(location.hash.slice(1));
    const numbers = (name, sign) => (parts.get(name) ?? "").split(sign).map(parseFloat).filter(Number.isFinite);
    const [period, [x, y, ratio]] = [numbers("years", "-"), numbers("at", "_")];
    const colours = [...byId("colour").options].map((option) => option.value);
    view.colour = colours.includes(parts.get("colour")) ? parts.get("colour") : usualColour;
    camera.setState(ratio ? { x, y, ratio } : { x: 0.5, y: 0.5, ratio: 1 });
    choose(parts.getAll("node").slice(0, 2));
    if (period.length === 2) loadPeriod(period); // as bookmarks of an earlier release have it
  }

  function choose(keys) {
    const isThere = keys.every((key) => graph.hasNode(key)) && (!keys[1] || graph.hasEdge(...keys));
    view.chosen = isThere ? keys : [];
    show();
  }

  function goTo(key) {
    choose([key]);
    const { x, y } = sigma.getNodeDisplayData(key);
    const ratio = Math.min(camera.ratio, Math.max(0.25, 15 / Math.sqrt(graph.order)));
    camera.animate({ x, y, ratio }, { duration: matchMedia("(prefers-reduced-motion)").matches ? 1 : 400 });
  }

  // --- The period. The server makes the network of another period, as it does for the form.

  const LIMITS = ["since", "until"];
  const sliders = [...byId("years").querySelectorAll("input")];
  const asked = () => LIMITS.map((name) => parseInt(new URLSearchParams(location.search).get(name)));
  let loading;
  let allYears = [];

  function widenYears(...more) {
    const years = [...allYears, ...data.nodes.flatMap((node) => node.years), ...more].filter(Number.isFinite);
    allYears = [Math.min(...years), Math.max(...years)];
  }
  widenYears(...data.all_years, ...asked());

  function setSliders(period = asked().map((year, n) => year || allYears[n])) {
    sliders.forEach((slider, n) => Object.assign(slider, { min: allYears[0], max: allYears[1], value: period[n] }));
    byId("years").querySelector("output").value = span(period);
  }

  async function loadPeriod(period) {
    const address = new URL(location.href);
    const isAll = String(period) === String(allYears); // then undated works count too
    LIMITS.forEach((name, n) => (isAll ? address.searchParams.delete(name) : address.searchParams.set(name, period[n])));
    loading?.abort();
    const { signal } = (loading = new AbortController());
    byId("explorer").ariaBusy = "true";
    try {
      const answer = await fetch(address, { signal });
      if (!answer.ok) throw new Error(answer.statusText);
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      data = dataOf(page);
      for (const id of ["sizes", "downloads", "best"]) byId(id).replaceChildren(...page.getElementById(id).childNodes);
      for (const name of LIMITS) byId("filters").elements[name].value = address.searchParams.get(name) ?? "";
      history.replaceState(null, "", address);
      const chosen = view.chosen;
      [view.chosen, near] = [[], null];
      fillGraph();
      widenYears();
      frame();
      choose(chosen);
    } catch {
      if (signal.aborted) return;
      byId("details").prepend(element("p", { className: "failure" }, "That period could not be fetched. Please try again."));
    }
    byId("explorer").ariaBusy = "false";
    setSliders();
  }

  // The frame is that of all the places, so that it stays still while nodes come and go.
  function frame() {
    const extent = (axis) => [Math.min, Math.max].map((end) => end(0, ...[...places.values()].map((place) => place[axis])));
    sigma.setCustomBBox({ x: extent(0), y: extent(1) });
  }

  // --- What the reader does

  function matches(text) {
    const wordsOf = (text) => folded(text).split(/[\s,.]+/).filter(Boolean);
    const words = wordsOf(text.replace(/\b(dr|prof)\b/gi, ""));
    const has = (name, word) => (word[1] ? name.includes(word) : wordsOf(name).some((own) => own[0] === word));
    const found = data.nodes.filter((node) => words.every((word) => has(folded(node.label), word)));
    const isWhole = (node) => String(wordsOf(node.label).sort()) === String([...words].sort());
    return { found: found.sort((a, b) => isWhole(b) - isWhole(a)), whole: found.filter(isWhole) };
  }

  function offer(nodes) {
    [view.chosen, near] = [[], nodes.length ? new Set(nodes.map(keyOf)) : null];
    sigma.refresh();
    remember();
    const row = (node) => element("li", {}, action(node.label, () => goTo(keyOf(node))), element("br"), element("small", {}, factsOf(node)));
    byId("details").replaceChildren(
      element("h2", {}, nodes.length ? `${number(nodes.length)} found` : "No node here has that name"),
      element("ul", { className: "plain small spaced" }, ...nodes.slice(0, MOST_LISTED).map(row)),
      nodes[MOST_LISTED] ? quiet("Type more of the name to see the others.") : "",
    );
  }
  byId("find").addEventListener("input", ({ target }) => (target.value.trim() ? offer(matches(target.value).found) : show()));
  byId("find").addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || !target.value.trim()) return;
    const { found, whole } = matches(target.value);
    const [node, namesake] = whole.length ? whole : found;
    if (node && !namesake) goTo(keyOf(node));
    else offer(found);
  });

  byId("colour").parentElement.hidden = !data.nodes.some((node) => node.institution);
  byId("colour").addEventListener("change", ({ target }) => {
    view.colour = target.value;
    show();
  });

  let settling;
  byId("years").hidden = !(allYears[0] < allYears[1]);
  sliders.forEach((slider, n) => {
    slider.addEventListener("input", () => {
      const [year, other] = [slider.valueAsNumber, sliders[1 - n].valueAsNumber];
      const period = n ? [Math.min(other, year), year] : [year, Math.max(other, year)];
      setSliders(period);
      loading?.abort();
      clearTimeout(settling);
      byId("explorer").ariaBusy = "true";
      settling = setTimeout(() => loadPeriod(period), 250);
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
  sigma.on("afterRender", drawLabels);
  camera.on("updated", remember);
  addEventListener("hashchange", () => location.hash !== "#content" && recall());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    readTheme();
    show();
  });
  setSliders();
  frame();
  recall();
})();
