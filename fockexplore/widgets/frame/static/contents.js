// The index: a card for each lesson, and one button that leads to where the student should go on.

function tally(record) {
  const asked = Object.values(record?.steps ?? {}).filter((step) => step.asks);
  const check = asked.filter((step) => step.check);
  const done = asked.filter((step) => step.given != null).length;
  const finished = asked.length > 0 && done === asked.length;
  const mark = `${check.filter((step) => step.right).length} of ${check.length}`;
  const words = finished ? `✓ Finished · check ${mark}` : done ? `${done} of ${asked.length} answered` : "Not started";
  return { done, finished, words, share: done / (asked.length || 1) };
}

function render({ model, el }) {
  el.classList.add("fx-course");
  const top = make("div", el, { className: "fx-bar" });
  const start = make("a", top, { className: "fx-button fx-primary fx-start" });
  const warning = make("p", top, { className: "fx-warning", role: "alert" });
  const pages = make("div", el, { className: "fx-pages" });
  for (const [name, about, notebook, picture] of model.get("_pages")) {
    const words = make("div", linkTo(make("a", pages, { className: "fx-page", innerHTML: picture }), notebook));
    make("b", words, { textContent: name });
    make("span", words, { textContent: about });
  }
  const body = make("div", el);
  make("small", make("h2", el, { textContent: "The workbooks" }), { textContent: "Write the method yourself, in numpy. They need JupyterLab." });
  const workbooks = make("div", el, { className: "fx-workbooks" });
  model.get("_workbooks").forEach((workbook) => offerWorkbook(workbooks, model, workbook));
  const store = openStore(model, (text) => (warning.textContent = text));

  function draw() {
    const { lessons } = store.read();
    const all = model.get("_tracks").flatMap(([, , listed]) => listed);
    const next = all.find(([name]) => !tally(lessons[name]).finished);
    const begun = all.some(([name]) => tally(lessons[name]).done);
    start.textContent = next ? `${begun ? "Go on with" : "Start here:"} lesson ${next[0]} →` : "All done. Open the explorer →";
    linkTo(start, next?.[2] ?? "explorer.ipynb");
    body.replaceChildren();
    for (const [heading, about, listed] of model.get("_tracks")) {
      make("small", make("h2", body, { textContent: heading }), { textContent: about });
      const row = make("div", body, { className: "fx-track" });
      for (const [name, question, notebook, picture] of listed) {
        const { words, share } = tally(lessons[name]);
        const card = linkTo(make("a", row, { className: "fx-listed", innerHTML: picture }), notebook);
        card.classList.toggle("fx-suggested", name === next?.[0]);
        make("b", card, { textContent: name });
        make("span", card, { textContent: question });
        make("small", card, { textContent: words }).style.setProperty("--share", `${100 * share}%`);
      }
    }
  }
  progressMenu(top, model, store, draw);
  const events = ["storage", "pageshow", "focus"];
  // Drawing anew under the pointer would swallow a click, so only a change does it.
  let seen = store.read().saved;
  const refresh = () => seen !== (seen = store.read().saved) && draw();
  events.forEach((event) => addEventListener(event, refresh));
  el.onpointerenter = refresh;
  draw();
  return () => events.forEach((event) => removeEventListener(event, refresh));
}

export default { render };
