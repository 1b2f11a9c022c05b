// What a page of Voila needs to outlast a slow start.

import { liftDeadline } from "../fockexplore/serving/site/static/deadline.js";

const MISSING_MODEL = "Error displaying widget: model not found";

function wasReloaded() {
  const [visit] = performance.getEntriesByType("navigation");
  return visit instanceof PerformanceNavigationTiming && visit.type === "reload";
}

/** @param {Element} output */
function explainMissingModel(output) {
  const again = document.createElement("button");
  again.textContent = "Load the page again";
  again.onclick = () => location.reload();
  const words =
    "Python did not deliver these controls. The server may be overloaded, or out of memory. " +
    "Your saved answers are safe. ";
  output.replaceChildren(words, again);
  output.classList.add("fx-undelivered");
  output.setAttribute("role", "alert");
}

// Voila never asks twice for a widget that its kernel did not have. A new visit has a new kernel.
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

// Our widgets recover by themselves (hearing.js), but a lecturer's page may have others.
liftDeadline();
watchForMissingModels();
