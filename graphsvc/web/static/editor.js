// Puts YASGUI in the place of the plain form, if it has loaded.
if (window.Yasgui) {
  const { examples, prefixes } = JSON.parse(document.getElementById("editor-data").textContent);
  const form = document.getElementById("plain");
  const editor = document.getElementById("editor");
  const declared = Object.entries(prefixes).map(([name, iri]) => `PREFIX ${name}: <${iri}>\n`);

  // As a print style sheet, it could not hold up the page while it loaded.
  document.getElementById("editor-style").media = "all";
  form.hidden = true;
  editor.hidden = false;

  // The other completers ask third-party services.
  Yasgui.Yasqe.defaults.autocompleters = ["variables"];
  Yasgui.Yasqe.defaults.editorHeight = "520px";
  Yasgui.Yasqe.defaults.value = declared.join("") + "\n" + form.elements.query.value;
  Yasgui.defaults.requestConfig.endpoint = form.action;
  const yasgui = new Yasgui(editor.querySelector("div"), { autofocus: false });

  editor.querySelector("select").addEventListener("change", ({ target }) => {
    if (!target.value) return;
    const tab = yasgui.addTab(true, { ...Yasgui.Tab.getDefaults(), name: target.value });
    tab.setQuery(examples[target.value]);
    target.value = "";
  });
}
