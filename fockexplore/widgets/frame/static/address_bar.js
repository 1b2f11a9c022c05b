// Keeps a page's address in step with its settings, for a reload or Back to find. A server's page
// does so only if a link opened it, and so does a lesson, whose progress holds its settings.

// The part of the address that is about the page and not about its settings, as a query.
export function pageOptions() {
  const given = [...new URLSearchParams(location.search)];
  return String(new URLSearchParams(given.filter(([name]) => ["theme", "present", "embed"].includes(name))));
}

export function keepAddress(model, el) {
  const listening = new AbortController();
  // A page may hold several dashboards, and its address belongs to the one that was used last.
  let isInUse = false;
  function noteUse({ target }) {
    isInUse = Boolean(el.closest(".fx-stage, .fx-dashboard")?.contains(target));
  }
  function update() {
    const query = model.get("query");
    const isKept = new URLSearchParams(location.search).has("fx") || (globalThis.fockexploreSite && !el.closest(".fx-lesson"));
    if (!isInUse || !query || !isKept) return;
    history.replaceState(history.state, "", `?${[query, pageOptions()].filter(Boolean).join("&")}${location.hash}`);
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
