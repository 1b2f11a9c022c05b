// The index: a card for each lesson, and one button that leads to where the student should go on.

// `written` counts the questions in the notebook now, and the record's those at the last visit.
function tally(record, written) {
  const asked = Object.values(record?.steps ?? {}).filter((step) => step.asks);
  const check = asked.filter((step) => step.check);
  const done = asked.filter((step) => step.given != null).length;
  const total = asked.length + Math.max(0, written - (record?.written ?? asked.length));
  const finished = done > 0 && done === total;
  const mark = `${check.filter((step) => step.right).length} of ${check.length}`;
  const words = finished ? `✓ Finished · check ${mark}` : done ? `${done} of ${total} answered` : "Not started";
  return { done, finished, words, share: done / (total || 1) };
}

function render({ model, el }) {
  el.classList.add("fx-course");
  const top = make("div", el, { className: "fx-bar" });
  const start = make("a", top, { className: "fx-button fx-primary fx-start" });
  const warning = make("p", top, { className: "fx-warning", role: "alert" });
  const pages = make("div", el, { className: "fx-pages" });
  for (const { title, question, notebook, picture } of model.get("_pages")) {
    const words = make("div", linkTo(make("a", pages, { className: "fx-page", innerHTML: picture }), notebook));
    make("b", words, { textContent: title });
    make("span", words, { textContent: question });
  }
  const body = make("div", el);
  if (model.get("_workbooks").length) {
    make("small", make("h2", el, { textContent: "The workbooks" }), { textContent: "Write the method yourself, in numpy. They need JupyterLab." });
    const workbooks = make("div", el, { className: "fx-workbooks" });
    model.get("_workbooks").forEach((workbook) => offerWorkbook(workbooks, model, workbook));
  }
  model.get("_faults").forEach((textContent) => make("p", el, { className: "fx-warning fx-fault", textContent }));
  const store = openStore(model, warning);

  function draw() {
    const { lessons } = store.read();
    const [tracks, [firstPage]] = [model.get("_tracks"), model.get("_pages")];
    const all = tracks.flatMap(({ cards }) => cards);
    const progress = ({ lesson, written }) => tally(lessons[lesson], written);
    const open = all.filter((card) => !progress(card).finished);
    const isBegun = (card) => progress(card).done;
    const next = open.find(isBegun) ?? open[0];
    const target = next ?? firstPage;
    start.hidden = !(target && all.length);
    start.textContent = `${next ? (isBegun(next) ? "Go on with" : all.some(isBegun) ? "Next" : "Start here") : "All done. Next"}: ${target?.title} →`;
    if (target) linkTo(start, target.notebook);
    body.replaceChildren();
    tracks.forEach(({ heading, about, cards }, place) => {
      const turn = tracks.length > 1 ? (place ? "Then: " : "First: ") : "";
      make("small", make("h2", body, { textContent: turn + heading }), { textContent: about });
      const row = make("div", body, { className: "fx-track" });
      for (const { title, question, notebook, picture, ...rest } of cards) {
        const { words, share } = progress(rest);
        const card = linkTo(make("a", row, { className: "fx-listed", innerHTML: picture }), notebook);
        card.classList.toggle("fx-suggested", notebook === next?.notebook);
        make("b", card, { textContent: title });
        make("span", card, { textContent: question });
        make("small", card, { textContent: words }).style.setProperty("--share", `${100 * share}%`);
      }
    });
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

export default { initialize: keepHearing, render };
