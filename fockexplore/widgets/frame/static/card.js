// The bar of steps and the step that is showing. Python marks the answers, and sends none before the commit.

const FREE_PLAY = "Free play";

function drawBar(bar, { steps, step }, go) {
  bar.replaceChildren();
  let checks = 0;
  steps.forEach(({ title, check, optional, done, right }, index) => {
    const label = check ? `Check ${++checks}` : String(index + 1);
    const pill = press(bar, label + (done && right ? " ✓" : ""), () => go(title), done ? "fx-pill fx-done" : "fx-pill");
    pill.classList.toggle("fx-optional", optional);
    pill.title = title + (optional ? " (optional)" : "") + (done ? (right ? ": right" : ": answered") : "");
    pill.setAttribute("aria-label", `${label}, ${pill.title}`);
    if (title === step?.title) pill.setAttribute("aria-current", "step");
  });
  const free = press(bar, FREE_PLAY, () => go(FREE_PLAY), "fx-pill");
  if (!step) free.setAttribute("aria-current", "step");
}

// Each kind of question fills the form, and gives a function that reads the answer.
const FORMS = {
  number(form, step) {
    const field = make("input", form, { type: "text", name: "number", autocomplete: "off", maxLength: 80, value: step.draft, placeholder: step.ask.example ?? "a number, such as 0.25 or 1/4" });
    field.setAttribute("aria-labelledby", form.dataset.prompt);
    return () => field.value;
  },
  choice(form, { ask, draft }) {
    const group = make("div", form, { role: "radiogroup", className: "fx-choices" });
    group.setAttribute("aria-labelledby", form.dataset.prompt);
    for (const [value, html] of ask.choices) {
      const label = make("label", group);
      make("input", label, { type: "radio", name: "choice", value, checked: value === draft });
      make("span", label, { innerHTML: html });
    }
    return () => form.querySelector(":checked")?.value ?? "";
  },
  click(form, { axes = ["x", "y"], draft: point = "" }) {
    const row = make("div", form, { className: "fx-point-fields" });
    const fields = axes.map((name, k) =>
      make("input", make("label", row, { textContent: name }), { type: "text", autocomplete: "off", maxLength: 30, value: point.split(";")[k]?.trim() ?? "" }),
    );
    return () => fields.map(({ value }) => value).join("; ");
  },
  challenge(form) {
    make("p", form, { className: "fx-goal", role: "status" });
    return () => "met";
  },
  name(form) {
    const label = make("label", form, { className: "fx-prompt", textContent: "The check asks about a case of your own. What is your name?" });
    const field = make("input", label, { type: "text", name: "name", autocomplete: "name", maxLength: 200 });
    return () => field.value;
  },
};

function drawForm(card, step, prompt, send, note) {
  const { kind } = step.ask;
  const form = make("form", card, { className: "fx-form" });
  form.dataset.prompt = prompt;
  form.dataset.kind = kind;
  const read = FORMS[kind](form, step);
  if (kind === "number" || kind === "click") make("p", form, { className: "fx-read-as", role: "status" });
  const row = make("div", form, { className: "fx-actions" });
  make("button", row, { textContent: { name: "Begin the check", challenge: "Show why" }[kind] ?? "Commit", className: "fx-button fx-primary" });
  press(row, "Hint", () => send({ event: "hint", step: step.title }), "fx-hint-button");
  if (kind === "challenge" || step.first) press(row, "Show me", () => send({ event: "commit", step: step.title, given: "shown" }), "fx-show-me");
  make("p", form, { className: "fx-problem", role: "alert" });
  make("div", form, { className: "fx-hints", role: "status" });
  if (kind !== "name") form.oninput = () => note({ event: "draft", step: step.title, text: read() });
  form.addEventListener("input", () => {
    form.dataset.edited = "";
    form.querySelector(".fx-problem").textContent = "";
  });
  form.onsubmit = (event) => {
    event.preventDefault();
    send(kind === "name" ? { event: "name", name: read() } : { event: "commit", step: step.title, given: read() });
  };
}

// Hints and the state of a goal change under the student's hands, so the form is not drawn anew.
function updateForm(card, { hints = [], more_hints, met }) {
  const form = card.querySelector("form");
  if (!form) return;
  const [shown, more, goal] = [".fx-hints", ".fx-hint-button", ".fx-goal"].map((name) => form.querySelector(name));
  hints.slice(shown.children.length).forEach((html) => make("div", shown, { innerHTML: html }).scrollIntoView({ block: "nearest" }));
  if (!more_hints && document.activeElement === more) form.querySelector("input, button:not([hidden], .fx-hint-button)").focus();
  more.hidden = !more_hints;
  more.textContent = hints.length ? "Another hint" : "Hint";
  if (!goal) return;
  goal.textContent = met ? "✓ You have met the goal, and it counts." : "Not there yet. It counts as soon as you are.";
  goal.classList.toggle("fx-met", met);
  form.querySelector("button").hidden = !met;
  for (const other of card.querySelectorAll(".fx-next, .fx-show-me")) other.hidden = met;
}

function drawResult(card, { result: { right, said, truth, reply, shown }, first, check }) {
  const box = make("div", card, { className: `fx-result ${right ? "fx-right" : "fx-wrong"}`, tabIndex: -1 });
  if (shown) return void (box.innerHTML = truth ? `<p>The answer: <b>${truth}</b></p>` : "<p><b>Here is one way.</b></p>");
  const verdict = said ? (right ? (first ? "Right, at the second try." : "Right.") : check ? "Not right." : "Not this time.") : right ? "Done." : "Here is one way.";
  const key = !right ? `<br>The answer: <b>${truth}</b>` : said === truth ? "" : `<br>That is near enough to ours: ${truth}`;
  box.innerHTML = `<p><b>${verdict}</b> ${said ? `You said: ${said}${key}` : ""}</p>${reply}`;
  if (first && check) make("p", box, { textContent: "In a check, the first answer is the one that counts." });
}

function drawSlip(card, { first: { said, reply }, check }) {
  const counts = check ? " That answer counts, but try" : " Try";
  make("div", card, { className: "fx-slip", tabIndex: -1, innerHTML: `<p><b>Not yet.</b> You said: ${said}</p>${reply}<p><b>${counts} once more.</b></p>` });
}

function drawStep(card, { steps, step }, send, go, note) {
  const index = steps.findIndex(({ title }) => title === step.title);
  const prompt = `fx-prompt-${Math.random().toString(36).slice(2)}`;
  card.replaceChildren();
  make("h2", card, { textContent: step.title, tabIndex: -1 }).classList.toggle("fx-optional", step.optional);
  make("div", card, { className: "fx-text", innerHTML: step.text });
  if (step.practice) make("p", card, { className: "fx-goal", textContent: "This step is new. Your earlier mark stands, so it is for practice." });
  if (step.prompt) make("p", card, { className: "fx-prompt", innerHTML: step.prompt, id: prompt });
  if (step.ask && step.first?.said) drawSlip(card, step);
  if (step.ask) drawForm(card, step, prompt, send, note);
  if (step.result) drawResult(card, step);
  if (step.changed) {
    const { said, right } = step.changed;
    make("p", card, { className: "fx-goal", textContent: `This question has changed since you answered “${said}”. That was marked ${right ? "right" : "wrong"}, and the mark stands.` });
  }
  if (step.explain) make("div", card, { className: "fx-explain", innerHTML: step.explain });
  const row = make("div", card, { className: "fx-actions fx-onward" });
  if (index) press(row, "← Back", () => go(steps[index - 1].title));
  const next = steps[index + 1]?.title ?? FREE_PLAY;
  press(row, step.ask ? "Skip →" : next === FREE_PLAY ? "Finish →" : "Next →", () => go(next), step.ask ? "fx-next" : "fx-next fx-primary");
}

function drawEnd(card, { tally: { done, open, right, out_of: outOf }, played }, model, download) {
  const mark = outOf ? ` Check: ${right} of ${outOf} right.` : "";
  card.replaceChildren();
  make("h2", card, { textContent: FREE_PLAY, tabIndex: -1 });
  make("p", card, { textContent: open ? `${open} question${open > 1 ? "s" : ""} of the lesson still open.` : `Lesson finished.${mark}` });
  if (done) {
    const keep = make("div", card, { className: "fx-keep" });
    make("span", keep, { textContent: "A browser can lose your answers. Keep them as a file:" });
    press(keep, "Download hand-in", download, "fx-primary");
  }
  if (model.get("workbook").length) offerWorkbook(card, model, model.get("workbook"));
  model.get("onward").forEach(([words, notebook], k) => linkTo(make("a", card, { textContent: `${words} →`, className: `fx-button ${k || done ? "" : "fx-primary"}` }), notebook));
  if (model.get("explorers").length < 2) return;
  const choice = make("div", card, { className: "fx-play-with", textContent: "Play with:" });
  for (const words of model.get("explorers")) {
    press(choice, words, () => model.send({ event: "play", with: words }), "fx-pill").ariaPressed = words === played;
  }
}

// Where the step is docked over the lower half of the screen, its plots must begin at the top.
function uncoverPlots(el, card) {
  if (getComputedStyle(card).position !== "sticky") return;
  [...(el.closest(".fx-frame")?.querySelectorAll(".fx-stage") ?? [])].find((stage) => stage.offsetWidth)?.scrollIntoView({ block: "start" });
}

function render({ model, el }) {
  el.classList.add("fx-card-holder");
  const top = make("div", el, { className: "fx-bar" });
  const bar = make("nav", top, { ariaLabel: "Steps" });
  const warning = make("p", top, { className: "fx-warning", role: "alert" });
  const card = make("section", el);
  // JupyterLab would take Enter and single letters for its own commands.
  el.dataset.lmSuppressShortcuts = "true";
  const store = openStore(model, warning);
  const linked = () => (new URLSearchParams(location.search).has("fx") ? location.search : "");
  let drawn, barDrawn, stepDrawn, draftDrawn, acted = false;

  function send(message) {
    acted = true;
    model.send(message);
  }
  const go = (title) => leaveLink({ event: "go", to: title });
  function leaveLink(message) {
    // A link's settings must not bring free play back at the next reload.
    if (linked()) {
      const look = String(new URLSearchParams([...new URLSearchParams(location.search)].filter(([name]) => ["theme", "embed"].includes(name))));
      history.replaceState(history.state, "", location.pathname + (look && `?${look}`));
    }
    send(message);
  }
  const presenting = presenter(top, {
    switched(on) {
      model.send({ event: "present", on, step: Number(presentedByLink()) || 0 });
      if (!on) following.sync("restore");
      draw();
    },
    move(move) {
      if (model.get("card").step || !moveThroughPresets(presenting.root(), move)) leaveLink({ event: "slide", move });
    },
  });
  const download = progressMenu(top, model, store, (event) => following.sync(event));

  function draw() {
    const state = model.get("card");
    const { step } = state;
    const barLook = JSON.stringify([state.steps, step?.title]);
    if (barDrawn !== barLook) drawBar(bar, state, go);
    barDrawn = barLook;
    const look = JSON.stringify(step ? { ...step, hints: 0, more_hints: 0, met: 0, draft: 0, first: step.first?.said || 0 } : state);
    // A draft from the storage comes after the first step has been drawn.
    const hasNewDraft = !card.querySelector("form[data-edited]") && step?.draft !== draftDrawn;
    draftDrawn = step?.draft;
    if (look !== drawn || hasNewDraft) {
      card.className = step ? "fx-step" : "fx-end";
      card.setAttribute("aria-label", step?.title ?? FREE_PLAY);
      if (step) drawStep(card, state, send, go, (message) => model.send(message));
      else drawEnd(card, state, model, download);
      const news = card.querySelector(".fx-result, .fx-slip");
      if (acted) (news ?? card.querySelector("h2")).focus({ preventScroll: true });
      // On a phone the step is docked, and scrolls within itself.
      const isSameStep = step?.title === stepDrawn;
      card.scrollTop = news && card.scrollHeight > card.clientHeight ? news.offsetTop - 50 : isSameStep && step?.draft ? card.scrollHeight : 0;
      // The mark and the hand-in take the place of a step, which a phone had scrolled far past.
      if (!step && stepDrawn && acted) requestAnimationFrame(() => card.scrollIntoView({ block: "nearest" }));
      stepDrawn = step?.title;
      if (step && !isSameStep) requestAnimationFrame(() => uncoverPlots(el, card));
      if (card.scrollHeight > card.clientHeight) card.tabIndex = 0;
      acted = false;
    }
    drawn = look;
    if (step) updateForm(card, step);
    drawReading();
    offerLatex(card);
    fitStep(card);
    if (presenting.root() && state.slide) notePresenting(state.slide);
  }
  function drawReading() {
    const line = card.querySelector(".fx-read-as");
    if (line) line.innerHTML = model.get("reading");
  }
  model.on("change:card", draw);
  model.on("change:reading", drawReading);
  model.on("msg:custom", (message) => {
    if (message.event !== "problem") return;
    (card.querySelector(".fx-problem") ?? warning).textContent = message.text;
    // The line under the box may have been saying the same.
    const line = card.querySelector(".fx-read-as");
    if (line?.textContent === message.text) line.replaceChildren();
  });
  draw();
  // Before the progress is restored, which would already save something.
  model.send({ event: "present", on: presentedByLink() !== null, step: Number(presentedByLink()) || 0 });
  const following = followStorage(model, store, linked());
  const resizes = new ResizeObserver(() => fitStep(card));
  resizes.observe(card);
  document.fonts.load("1em fx-math").then(() => fitStep(card));
  return () => [presenting.end, following.end, () => resizes.disconnect()].forEach((end) => end());
}

export default { initialize: keepHearing, render };
