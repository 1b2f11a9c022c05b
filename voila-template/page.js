// Made from frontend/voila_page.js by "npm run build". Do not edit.
"use strict";
(() => {
  // fockexplore/serving/site/static/deadline.js
  var ANYWIDGET_DEADLINE_MS = 2e3;
  function liftDeadline() {
    const timeout = AbortSignal.timeout.bind(AbortSignal);
    AbortSignal.timeout = (milliseconds) => milliseconds === ANYWIDGET_DEADLINE_MS ? new AbortController().signal : timeout(milliseconds);
  }

  // frontend/voila_page.js
  var MISSING_MODEL = "Error displaying widget: model not found";
  function wasReloaded() {
    const [visit] = performance.getEntriesByType("navigation");
    return visit instanceof PerformanceNavigationTiming && visit.type === "reload";
  }
  function explainMissingModel(output) {
    const again = document.createElement("button");
    again.textContent = "Load the page again";
    again.onclick = () => location.reload();
    const words = "Python did not deliver these controls. The server may be overloaded, or out of memory. Your saved answers are safe. ";
    output.replaceChildren(words, again);
    output.classList.add("fx-undelivered");
    output.setAttribute("role", "alert");
  }
  function watchForMissingModels() {
    const observer = new MutationObserver((changes) => {
      for (const { target } of changes) {
        if (!(target instanceof Element) || target.firstChild?.nodeValue !== MISSING_MODEL) continue;
        explainMissingModel(target);
        if (!wasReloaded()) location.reload();
      }
    });
    observer.observe(document.documentElement, { childList: true, subtree: true });
  }
  liftDeadline();
  watchForMissingModels();
})();
