// A tab of the site: it draws each page at once, and has Python catch up with it.

import "./page.css";

import { offerLatex } from "../../../widgets/frame/static/latex.js";
import { connect } from "./connection.js";
import { followLinks, leadLinksToPages, lookOfPage } from "./links.js";
import { loadPlotly } from "./plotly.js";
import { statusLine, stillToCome } from "./status.js";
import { keepTyping } from "./typing.js";
import { Visit } from "./visit.js";

const root = new URL("..", document.currentScript.src);
// Every page shares these, from a script of their own.
const { build, runtime, texts } = globalThis.fockexploreBuild;
const showStatus = statusLine(startAfresh);
const now = { number: 0, visit: null, fetched: 0, failure: "", toCome: "" };
// The files that were chosen on each page of the tab's history.
const chosen = new Map();
let write, whenLive, wanted;
let turn = Promise.resolve();

// What the widgets' own scripts may ask of the site.
const site = (globalThis.fockexploreSite = {
  live: null,
  keepFiles: (chooser, files) => chosen.set(`${history.state?.entry} ${chooser}`, files),
  keptFiles: (chooser) => chosen.get(`${history.state?.entry} ${chooser}`),
  async workbook(name) {
    const response = await fetch(new URL(`workbooks/${name}`, root)).catch(() => null);
    if (!response?.ok) throw new Error("It could not be fetched. Check your connection.");
    return response.text();
  },
  embedding(link) {
    const address = new URL(link);
    address.searchParams.set("embed", "1");
    const frame = document.createElement("iframe");
    const attributes = { src: address, title: document.title, width: "100%", height: 720, style: "border: 0", allow: "clipboard-write" };
    for (const [name, value] of Object.entries(attributes)) frame.setAttribute(name, value);
    return frame.outerHTML;
  },
});

function pageIn(source) {
  const text = source.getElementById("fx-page")?.textContent ?? "{}";
  return JSON.parse(text, (key, value) => (value?.$text === undefined ? value : texts[value.$text]));
}

function startPlots() {
  const failed = () => fail("The plots could not be fetched. Check your connection.");
  loadPlotly(new URL(runtime.plotly, root), new URL(runtime.wholePlotly, root), failed);
}

function update() {
  if (now.visit.isLive) whenLive();
  showStatus(now);
}

function fail(words) {
  now.failure ||= words;
  update();
}

async function startAfresh() {
  const query = now.visit.isLive && (await now.visit.query());
  if (query) history.replaceState(history.state, "", `?${query}&${new URLSearchParams(lookOfPage())}`);
  location.reload();
}

async function hear(letter) {
  if (letter.type === "failed") return fail(`Python ${now.visit.isLive ? "has stopped" : "could not start"}. ${letter.reason.trim().split("\n").at(-1)}`);
  if (letter.type === "progress") now.fetched = Math.min(letter.share, 0.99);
  if (letter.type === "fetched") {
    now.fetched = 1;
    keepForOffline();
  }
  const { number, visit } = now;
  if (letter.visit !== number) return update();
  if (letter.type !== "opened") return visit.hear(letter);
  const page = JSON.parse(letter.page);
  if (page.fault) fail(page.fault);
  else await visit.goLive(page, (messages) => write({ type: "widgets", visit: number, messages }));
}

async function keepForOffline() {
  try {
    await navigator.serviceWorker.register(new URL("offline.js", root), { updateViaCache: "none" });
    await navigator.serviceWorker.ready;
    document.body.dataset.offline = "ready";
  } catch {
    // A private window, a frame or plain HTTP may allow none. The site then works while online.
  }
}

// The widgets draw by themselves, a little after they have been made.
async function drawn(cells, { has_plots: hasPlots }) {
  const isDrawn = () => (hasPlots ? cells.querySelector(".fx-grid[data-revision]") : !cells.querySelector(".fx-output > :empty"));
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
  const limit = Date.now() + 3000;
  do await pause();
  while (!isDrawn() && !document.hidden && Date.now() < limit);
}

async function open(page) {
  const cells = document.getElementById("rendered_cells");
  const visit = new Visit(cells, update);
  const number = now.number + 1;
  Object.assign(now, { number, visit, toCome: stillToCome(page) });
  site.live = new Promise((resolve) => (whenLive = resolve));
  update();
  startPlots();
  await visit.draw(page);
  offerLatex(cells);
  // Only the first screen is worth holding Python back for.
  const shown = drawn(cells, page).then(() => {
    if (now.visit === visit) site.live.then(keepTyping(cells));
  });
  if (!write) await shown;
  if (location.protocol === "file:") return fail("Python cannot start from a file. In the site's folder, run: python -m http.server");
  write ??= connect(root, runtime, (letter) => (turn = turn.then(() => hear(letter)).catch(reportError)));
  write({ type: "open", visit: number, notebook: page.notebook });
}

function takeLook() {
  const look = new URLSearchParams(lookOfPage());
  document.body.dataset.jpThemeLight = look.get("theme") !== "dark";
  document.body.classList.toggle("fx-embedded", look.has("embed"));
}

async function go(address, enterInHistory) {
  wanted = address;
  const response = await fetch(address, { cache: "no-cache" }).catch(() => null);
  const source = new DOMParser().parseFromString(response?.ok ? await response.text() : "", "text/html");
  const page = pageIn(source);
  if (wanted !== address) return;
  // A rebuilt site has another Python, and a failed one needs a new start.
  if (page.build !== build || now.failure) return location.href === address ? location.reload() : location.assign(address);
  const replacePage = async () => {
    await now.visit.close();
    enterInHistory();
    takeLook();
    document.title = source.title;
    document.getElementById("rendered_cells").replaceWith(source.getElementById("rendered_cells"));
    scrollTo(0, 0);
    document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
    document.getElementById("rendered_cells").focus({ preventScroll: true });
    await open(page);
  };
  // An answer that is on its way to Python must come back, and be stored, first.
  for (const limit = Date.now() + 2000; now.visit.waitingSince && Date.now() < limit; ) await new Promise((resolve) => setTimeout(resolve, 20));
  turn = turn.then(replacePage).catch(() => location.assign(address));
}

leadLinksToPages(root);
followLinks(root, go);
turn = open(pageIn(document)).catch((error) => fail(`This page could not be drawn. ${error.message}`));
setInterval(update, 1000);
