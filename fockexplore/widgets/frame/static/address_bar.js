// Keeps the address of a page that a link opened in step with its settings, for a reload to find.

export function keepAddress(model, el) {
  const listening = new AbortController();
  // A page may hold several dashboards, and its address belongs to the one that was used last.
  let isInUse = false;
  function noteUse({ target }) {
    isInUse = Boolean(el.closest(".fx-stage, .fx-dashboard")?.contains(target));
  }
  function update() {
    const [given, query] = [new URLSearchParams(location.search), model.get("query")];
    if (!isInUse || !query || !given.has("fx")) return;
    const kept = ["theme", "present"].filter((name) => given.has(name)).map((name) => `&${name}=${encodeURIComponent(given.get(name))}`);
    history.replaceState(history.state, "", `?${query}${kept.join("")}${location.hash}`);
  }
  for (const name of ["pointerdown", "keydown", "change"]) {
    addEventListener(name, noteUse, { capture: true, signal: listening.signal });
  }
  model.on("change:query", update);
  return () => {
    listening.abort();
    model.off("change:query", update);
  };
}
