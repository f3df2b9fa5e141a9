// Puts YASGUI in the place of the plain form, if it has loaded.
if (window.Yasgui) {
  const { examples, prefixes, terms } = JSON.parse(document.getElementById("editor-data").textContent);
  const { Yasqe, Yasr } = Yasgui;
  const form = document.getElementById("plain");
  const editor = document.getElementById("editor");

  // As a print style sheet, it could not hold up the page while it loaded.
  document.getElementById("editor-style").media = "all";
  form.hidden = true;
  editor.hidden = false;

  // The editor starts out knowing the prefixes that the endpoint declares.
  const sparqlMode = Yasqe.modes.sparql11;
  Yasqe.defineMode("sparql11", (...options) => {
    const mode = sparqlMode(...options);
    return { ...mode, startState: () => ({ ...mode.startState(), prefixes: { ...prefixes } }) };
  });

  // YASGUI's own lists of classes and properties come from third parties. These are the graph's.
  Yasqe.defaults.autocompleters = ["variables"];
  for (const [kind, names] of Object.entries(terms)) {
    Yasqe.registerAutocompleter({
      name: `graph-${kind}`,
      autoShow: true,
      isValidCompletionPosition: (yasqe) =>
        /^\w\S/.test(yasqe.getCompleteToken().string) && Yasqe.Autocompleters[kind].isValidCompletionPosition(yasqe),
      get: (_, { string }) => names.filter((name) => name !== string && name.toLowerCase().includes(string.toLowerCase())),
    });
  }

  // Numbers and booleans are shown as a query would write them.
  const table = Yasr.plugins.table.prototype;
  const formatLiteral = table.formatLiteral;
  table.formatLiteral = function (literal, ...rest) {
    const isBare = /XMLSchema#(integer|decimal|double|float|boolean)$/.test(literal.datatype);
    return formatLiteral.call(this, isBare ? { value: literal.value } : literal, ...rest);
  };

  Yasqe.defaults.editorHeight = `${Math.max(160, Math.round(0.3 * window.innerHeight))}px`;
  Yasqe.defaults.value = form.elements.query.value;
  Yasgui.defaults.requestConfig.endpoint = form.action;
  const yasgui = new Yasgui(editor.querySelector("div"), { autofocus: false });

  // YASGUI leaves its text field unnamed, and has a button among its tabs, where only tabs may be.
  function describeControls() {
    for (const field of editor.querySelectorAll(".CodeMirror textarea")) field.ariaLabel = "Query";
    for (const part of editor.querySelectorAll(".CodeMirror-scroll")) part.tabIndex = 0;
    const tabs = editor.querySelector(".tabsList");
    tabs.role = "group";
    for (const tab of tabs.querySelectorAll("[role=tab]")) Object.assign(tab, { role: "button", ariaSelected: null });
  }
  describeControls();
  yasgui.on("tabSelect", () => setTimeout(describeControls));

  // The endpoint's notices stand between a query and its result.
  const noticesOfTab = new WeakMap();
  yasgui.on("query", (_, tab) => {
    if (noticesOfTab.has(tab)) return;
    const notice = Object.assign(document.createElement("p"), { className: "notice", role: "status", hidden: true });
    noticesOfTab.set(tab, notice);
    tab.getYasr().rootEl.before(notice);
    tab.getYasqe().on("queryResponse", (_, response) => {
      notice.textContent = response.headers?.get("Query-Notice")?.replaceAll("., ", ". ") ?? "";
      notice.hidden = !notice.textContent;
    });
  });

  editor.querySelector("select").addEventListener("change", ({ target }) => {
    if (!target.value) return;
    const tab = yasgui.addTab(true, { ...Yasgui.Tab.getDefaults(), name: target.value });
    tab.setQuery(examples[target.value]);
    target.value = "";
  });
}
