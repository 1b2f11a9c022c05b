// A student's progress, in the browser's storage, and the menu that downloads, loads and forgets it.
// What is stored is a hand-in (see lesson/record.py), so downloading needs no kernel.

const FORMAT = { format: "fockexplore-hand-in", version: 1 };

function make(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function press(parent, label, action, className = "") {
  return make("button", parent, { type: "button", textContent: label, onclick: action, className: `fx-button ${className}` });
}

// Beside Voila a relative link does. JupyterLab opens only the links of the Markdown and HTML that it has rendered.
function linkTo(anchor, notebook) {
  const theme = new URLSearchParams(location.search).get("theme");
  const path = notebook.split("/").map(encodeURIComponent).join("/");
  anchor.href = path + (theme ? `?theme=${encodeURIComponent(theme)}` : "");
  anchor.onclick = (event) => {
    const links = anchor.closest(".jp-NotebookPanel")?.querySelectorAll(".jp-RenderedHTMLCommon a") ?? [];
    const twin = [...links].find((link) => decodeURIComponent(link.pathname).endsWith(`/${notebook}`));
    if (!twin) return;
    event.preventDefault();
    twin.click();
  };
  return anchor;
}

// There, writing succeeds, but into a storage that no other tab of this site can see.
function isInForeignFrame() {
  try {
    return top.location.origin !== location.origin;
  } catch {
    return true;
  }
}

function openStore(model, warning) {
  const complain = (textContent) => Object.assign(warning, { textContent });
  // Where storage is denied, progress lasts as long as the tab does, from one page to the next.
  const unsaved = (globalThis.fockexploreUnsaved ??= {});
  const key = `fockexplore-progress:${model.get("owner")}`;
  const empty = () => ({ ...FORMAT, name: "", saved: "", lessons: {} });
  function read() {
    if (unsaved[key]) return structuredClone(unsaved[key]);
    try {
      const text = localStorage.getItem(key);
      if (!text) return empty();
      let stored;
      try {
        stored = JSON.parse(text);
      } catch {}
      if (stored?.version === FORMAT.version && stored.lessons) return stored;
      localStorage.setItem(`${key}:unread`, text);
      complain("The progress in this browser is damaged, or from a newer fockexplore. It has been set aside.");
    } catch {}
    return empty();
  }
  // Browsers do not lock the storage, so another tab may overwrite what it has not seen yet.
  let lastWritten;
  function write(progress) {
    progress.saved = new Date().toISOString();
    try {
      localStorage.setItem(key, JSON.stringify(progress));
      lastWritten = progress;
    } catch {
      unsaved[key] = progress;
      store.denied();
    }
  }
  function rewriteLostAnswers() {
    const progress = read();
    if (!progress.saved || progress.forgotten !== lastWritten?.forgotten) lastWritten = null;
    if (!lastWritten) return;
    const before = JSON.stringify(progress);
    for (const [lesson, own] of Object.entries(lastWritten.lessons)) {
      const record = (progress.lessons[lesson] ??= own);
      for (const [title, entry] of Object.entries(own.steps)) {
        if (entry.given == null || record.steps[title]?.given != null) continue;
        record.name ||= own.name;
        if (!entry.check || record.name === own.name) record.steps[title] = entry;
      }
    }
    if (JSON.stringify(progress) !== before) write(progress);
  }
  addEventListener("storage", (event) => [key, null].includes(event.key) && rewriteLostAnswers());
  // The menu calls this with the function that downloads a hand-in.
  function whenDenied(download) {
    let isSaid = false;
    const warn = (words) => press(complain(words), "Download hand-in", download);
    store.denied = () => {
      if (!isSaid) warn("This browser will not store your progress here. Download it before you leave. ");
      isSaid = true;
    };
    if (isInForeignFrame()) {
      warn("In this frame your progress is kept apart, and the browser may forget it. Download it before you leave. ");
      const address = new URL(location.href);
      address.searchParams.delete("embed");
      make("a", warning, { textContent: "Open in a tab of its own", href: address, target: "_blank", className: "fx-button", title: "Load your hand-in there, under My progress." });
    }
    try {
      localStorage.getItem(key);
      if (unsaved[key]) store.denied();
    } catch {
      store.denied();
    }
  }
  const store = { read, write, empty, whenDenied };
  return store;
}

function progressMenu(parent, model, store, changed) {
  const menu = make("details", parent, { className: "fx-progress" });
  make("summary", menu, { textContent: "My progress", className: "fx-button" });
  const box = make("div", menu);
  make("p", box, { textContent: "It is kept in this browser. Download it to hand it in, or to go on at another address or computer." });
  const name = make("input", make("label", box, { textContent: "Your name" }), { type: "text", maxLength: 200, autocomplete: "name" });
  const id = make("input", make("label", box, { textContent: "Student ID, if your course asks for one" }), { type: "text", maxLength: 200, autocomplete: "off" });
  const row = make("div", box, { className: "fx-actions" });
  const status = make("p", box, { role: "status" });
  const chooser = make("input", box, { type: "file", hidden: true, accept: ".json,application/json" });
  const fill = () => ({ name: name.value, id: id.value = "" } = store.read());
  menu.ontoggle = fill;
  menu.addEventListener("keydown", (event) => (menu.open &&= event.key !== "Escape"));
  name.oninput = () => store.write({ ...store.read(), name: name.value.trim() });
  id.oninput = () => store.write({ ...store.read(), id: id.value.trim() || undefined });
  name.onchange = () => changed();
  let unanswered;

  function download() {
    const progress = store.read();
    status.textContent = progress.name ? "" : "Type your name first.";
    if (!progress.name) return (menu.open = true) && name.focus();
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([JSON.stringify(progress, null, 1)], { type: "application/json" }));
    link.download = `hand-in-${[progress.name, progress.id].filter(Boolean).join(" ").replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60)}.json`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }
  press(row, "Download hand-in", download, "fx-primary");
  store.whenDenied(download);
  press(row, "Load a hand-in", () => chooser.click());
  press(row, "Forget all", () => {
    if (!confirm("Forget your answers in every lesson? Download them first if you want them.")) return;
    store.write({ ...store.empty(), forgotten: Date.now() });
    fill();
    changed("restore");
  });
  chooser.onchange = async () => {
    const [file] = chooser.files;
    if (!file) return;
    const text = await file.slice(0, model.get("max_bytes") + 1).text();
    status.textContent = "Loading…";
    await globalThis.fockexploreSite?.live;
    clearTimeout(unanswered);
    unanswered = setTimeout(() => (status.textContent = "Nothing was loaded, because Python does not answer. Reload this page, and try again."), 8000);
    model.send({ event: "load", here: JSON.stringify(store.read()), file: text });
    chooser.value = "";
  };
  model.on("msg:custom", ({ event, progress, problem }) => {
    if (event !== "loaded") return;
    clearTimeout(unanswered);
    status.textContent = problem ?? "Loaded.";
    if (!progress) return;
    store.write({ ...progress, forgotten: store.read().forgotten });
    fill();
    changed("restore");
  });
  return download;
}
