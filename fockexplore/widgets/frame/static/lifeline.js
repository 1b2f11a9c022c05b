// Keeps the kernel of a page that is being read, and says so when it is busy or gone.

const CHECK_MS = 15000;
const BUSY_MS = 10000;
// Reading sends the kernel nothing, so a server would cull it as idle. A visible page counts as in
// use for this long after it was last touched. A forgotten tab is left to be culled.
const READING_MS = 20 * 60000;
const TOUCHES = ["pointermove", "pointerup", "keyup", "wheel"];

// The colours are its own, so that it reads the same in every theme.
const NOTICE_STYLE = `
.fx-lifeline { position: fixed; top: 0; left: 0; right: 0; z-index: 1000; display: flex; flex-wrap: wrap;
  gap: 8px 16px; align-items: center; justify-content: center; padding: 10px 16px; background: #ffe9a8;
  color: #1f2933; border-bottom: 2px solid #8a6100; font: 15px/1.4 system-ui, sans-serif; }
.jp-NotebookPanel > .fx-lifeline { position: absolute; top: 36px; }
.fx-lifeline :is(a, button):not(#_) { padding: 5px 14px; border: 0; border-radius: 5px; background: #1f2933;
  color: #fff; font: inherit; text-decoration: none; cursor: pointer; }
.fx-lifeline :is(a, button):focus-visible { outline: 2px solid #1f2933; outline-offset: 2px; }`;

// "alive", "kernel" if that is gone, or "server" if no Jupyter server answers.
async function askServer(kernel) {
  const { baseUrl, token } = kernel.serverSettings;
  const xsrf = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
  const headers = { ...(xsrf && { "X-XSRFToken": xsrf }), ...(token && { Authorization: `token ${token}` }) };
  // In place of a server that has ended, a hub redirects, and Binder may give a 404 page of its own.
  const options = { headers, cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(30000) };
  const reply = await fetch(`${baseUrl}api/kernels/${kernel.id}?no_track_activity=1`, options).catch(() => null);
  if (reply?.ok) return "alive";
  return reply?.status === 404 && reply.headers.get("Content-Type")?.includes("json") ? "kernel" : "server";
}

function advice(trouble, model) {
  if (!inVoila()) {
    return trouble === "kernel"
      ? { words: "Python was stopped or restarted, so this dashboard no longer responds. Choose Run, then Run All Cells." }
      : { words: "The server cannot be reached. Once it is back, choose Run, then Run All Cells." };
  }
  const { binder, hub } = model.get("hosting");
  const query = [model.get("query"), pageOptions()].filter(Boolean).join("&");
  const page = withQuery(pagePath(model), query);
  const words = {
    busy: "Python is busy. Wait for it, or start afresh.",
    kernel: "Python has stopped, as it does when a page is left idle or runs out of memory.",
    server: binder || hub
      ? "Your session has ended, or the network is down."
      : "The server cannot be reached. If it was stopped, start it again first.",
  }[trouble];
  const lost = document.querySelector(".fx-upload") ? " A file of yours must then be uploaded again." : "";
  return { words: words + lost, address: trouble === "server" ? launchAddress(model, page) : serverAddress() + page };
}

function makeNotice({ words, address }) {
  const notice = document.createElement("div");
  notice.className = "fx-lifeline";
  notice.setAttribute("role", "alert");
  const add = (tag, properties) => notice.append(Object.assign(document.createElement(tag), properties));
  add("style", { textContent: NOTICE_STYLE });
  add("span", { textContent: words });
  if (address) add("a", { textContent: "Carry on where I was", href: address });
  else add("button", { textContent: "Close", onclick: () => notice.remove() });
  return notice;
}

// Returns the function that ends the watch.
function watchKernel(model, el) {
  const kernel = model.widget_manager?.kernel;
  if (!kernel?.serverSettings) return undefined; // no Jupyter front end, or a page with no kernel
  let [touched, left] = [Date.now(), 0];
  let pinged, restarted, panel, notice, shown, timer;
  const watching = new AbortController();

  function show(trouble) {
    const said = trouble ? advice(trouble, model) : null;
    if (JSON.stringify(said) === shown) return;
    shown = JSON.stringify(said);
    notice?.remove();
    if (!said) return;
    // One notice serves all the dashboards of a notebook.
    const holder = panel ?? document.body;
    holder.querySelector(":scope > .fx-lifeline")?.remove();
    holder.append((notice = makeNotice(said)));
  }
  async function check() {
    timer = null;
    // JupyterLab takes cells that are out of sight off the page.
    panel = el.closest(".jp-NotebookPanel") ?? panel;
    if (document.hidden) return;
    const found = model.get("hosting").jupyterlite ? "alive" : await askServer(kernel);
    // Voila ends the kernel of a page that is being left.
    if (watching.signal.aborted || Date.now() - left < CHECK_MS) return;
    if (found !== "alive") return show(found);
    if (restarted || kernel.isDisposed || kernel.connectionStatus === "disconnected") return show("kernel");
    // JupyterLab shows for itself that a kernel is busy.
    show(pinged && Date.now() - pinged > BUSY_MS && inVoila() ? "busy" : null);
    if (!pinged && Date.now() - touched < READING_MS) {
      pinged = Date.now();
      model.send({ event: "ping" });
    }
  }
  const checkSoon = () => (timer ??= setTimeout(check, 1000));
  // A kernel that crashed comes back under the same name, but without the widgets.
  function statusChanged(_, status) {
    restarted ||= ["restarting", "autorestarting", "dead"].includes(status);
    if (restarted) checkSoon();
  }
  function answered(message) {
    if (message.event !== "ping") return;
    pinged = null;
    if (!restarted) show(null);
  }
  const listen = (name, action) => addEventListener(name, action, { capture: true, passive: true, signal: watching.signal });

  TOUCHES.forEach((name) => listen(name, () => (touched = Date.now())));
  ["pointerup", "keyup", "visibilitychange", "online"].forEach((name) => listen(name, checkSoon));
  listen("beforeunload", () => (left = inVoila() ? Date.now() : 0));
  kernel.statusChanged.connect(statusChanged);
  // A message sent while the connection was down may never be answered.
  const forgetPing = () => (pinged = null);
  kernel.connectionStatusChanged.connect(forgetPing);
  model.on("msg:custom", answered);
  const regular = setInterval(check, CHECK_MS);
  checkSoon();

  return () => {
    watching.abort();
    clearInterval(regular);
    clearTimeout(timer);
    kernel.statusChanged.disconnect(statusChanged);
    kernel.connectionStatusChanged.disconnect(forgetPing);
    model.off("msg:custom", answered);
    notice?.remove();
  };
}
