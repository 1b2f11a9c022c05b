// Links between the pages. They are followed within the tab, so that Python keeps running.

// What a page's address says of its look, which the next page should keep.
export function lookOfPage() {
  return [...new URLSearchParams(location.search)].filter(([name]) => ["theme", "embed"].includes(name));
}

// A link within an SVG picture has no plain address, and is left to the browser.
const isWithin = (root, link) => link instanceof HTMLAnchorElement && link.href.startsWith(root.href);

// Widgets and lessons link to notebooks, each of which is a page here.
export function leadLinksToPages(root) {
  function lead() {
    for (const link of document.querySelectorAll("a[href*='.ipynb'], a[href*='.html']")) {
      if (!isWithin(root, link) || link.download) continue;
      const address = new URL(link.href);
      if (!address.pathname.slice(root.pathname.length).includes("/")) address.pathname = address.pathname.replace(/\.ipynb$/, ".html");
      // A tab of its own is no frame.
      const look = lookOfPage().filter(([name]) => !(link.target && name === "embed"));
      for (const [name, value] of look) if (!address.searchParams.has(name)) address.searchParams.set(name, value);
      if (link.href !== address.href) link.href = address.href;
    }
  }
  new MutationObserver(lead).observe(document.body, { subtree: true, childList: true, attributeFilter: ["href"] });
  lead();
}

// `go` is given an address, and the function that puts it into the history at the right moment.
export function followLinks(root, go) {
  let entry = Date.now();
  history.replaceState({ entry }, "");
  addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]");
    const isPlain = !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (!link || !isPlain || link.target || link.download || !isWithin(root, link) || !link.pathname.endsWith(".html")) return;
    if (link.hash && link.pathname === location.pathname) return;
    event.preventDefault();
    const { href } = link;
    if (event.detail < 2) go(href, () => history.pushState({ entry: (entry = Date.now()) }, "", href));
  });
  addEventListener("popstate", ({ state }) => {
    // A jump to a heading makes an entry of its own, on the same page.
    if (!state) return history.replaceState({ entry }, "");
    const { href } = location;
    if (state.entry !== entry) go(href, () => history.replaceState({ entry: (entry = state.entry) }, "", href));
  });
}
