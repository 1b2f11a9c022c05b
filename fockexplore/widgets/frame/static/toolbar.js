// Reset, the Python behind the numbers, downloads, and a link to the present settings.
// toolbar.py puts addresses.js, address_bar.js, lifeline.js and presenting.js in front of this.

function render({ model, el }) {
  el.classList.add("fx-toolbar");
  el.innerHTML = `<div class="fx-buttons"></div>
    <div class="fx-drawer" hidden><textarea readonly wrap="off"></textarea></div>
    <p class="fx-link-note" hidden></p>`;
  const [buttons, drawer, note] = el.children;
  const text = drawer.firstElementChild;
  let shown = null;

  function button(parent, label, action) {
    const made = document.createElement("button");
    made.textContent = label;
    made.className = "jupyter-button";
    made.onclick = () => action(made);
    parent.append(made);
    return made;
  }
  function fill() {
    drawer.hidden = !shown;
    const link = shown === "code" || !shown ? {} : linkToShare(model);
    text.value = shown === "frame" ? site.embedding(link.address) : (link.address ?? model.get("code"));
    // Until Python is there, the controls may have moved on from the settings that it last wrote.
    copy.disabled = isEarly;
    if (isEarly) text.value = "This comes as soon as Python has loaded.";
    embed.hidden = !site || shown === "code";
    embed.textContent = shown === "frame" ? "Plain link" : "Embed in a page";
    note.textContent = link.caveat ?? "";
    note.hidden = !link.caveat;
    text.rows = shown === "code" ? Math.min(text.value.split("\n").length + 1, 24) : 2;
    text.setAttribute("aria-label", { code: "Python code", frame: "HTML that embeds these settings" }[shown] ?? "Link to these settings");
    copy.textContent = "Copy";
  }
  function toggle(what) {
    shown = shown === what ? null : what;
    fill();
    drawer.scrollIntoView({ block: "nearest" });
  }
  const copy = button(drawer, "Copy", async () => {
    text.select();
    const copied = await navigator.clipboard?.writeText(text.value).then(() => true, () => false);
    copy.textContent = copied ? "Copied" : "Press Ctrl+C";
  });
  // A server refuses to be shown in another site's frame, so only the static site offers this.
  const site = globalThis.fockexploreSite;
  let isEarly = Boolean(site) && document.body.dataset.python !== "live";
  site?.live.then(() => {
    isEarly = false;
    fill();
  });
  const embed = button(drawer, "", () => toggle(shown === "frame" ? "link" : "frame"));
  button(buttons, "Reset", () => model.send({ event: "reset" }));
  button(buttons, "Show the Python", () => toggle("code"));
  // Several views of one widget all hear the answer, and only the one that asked should save it.
  let waiting = false;
  for (const label of model.get("downloads")) {
    button(buttons, label, () => {
      waiting = true;
      model.send({ event: "download", label });
    });
  }
  button(buttons, "Link", () => toggle(shown === "frame" ? "frame" : "link"));
  const presenting = presenter(buttons, {
    move: (move) => moveThroughPresets(presenting.root(), move),
    switched: (on) => on && notePresenting(1),
  });

  model.on("change:code", fill);
  model.on("change:query", fill);
  model.on("msg:custom", (message, buffers) => {
    if (!waiting || !message.name) return;
    waiting = false;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([buffers[0]]));
    link.download = message.name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  });
  if (new URLSearchParams(location.search).has("fx")) model.send({ event: "link", query: location.search });
  const endings = [keepAddress(model, el), watchKernel(model, el), presenting.end];
  return () => endings.forEach((end) => end?.());
}

export default { initialize: keepHearing, render };
