// Python's side of the bridge. It runs in a web worker, so the page never waits for it.

import { gunzipped, install, PACKAGES, startKernel, startPython } from "./python.js";

let pyodide, kernel, visit, bell;
let turn = Promise.resolve();

const fail = (error) => postMessage({ type: "failed", reason: String(error?.message ?? error) });

// Pyodide fetches for itself, tells nothing of its progress, and only logs a failure.
function watchDownloads({ bytes: total, stdlib }) {
  const { fetch: plainFetch } = self;
  const { instantiate, instantiateStreaming } = WebAssembly;
  let received = 0;
  async function count(response) {
    const reader = response.body.getReader();
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      received += piece.value.length;
      postMessage({ type: "progress", share: Math.min(received / total, 1) });
    }
  }
  self.fetch = async (address, options) => {
    const response = await plainFetch(address, options).catch(() => null);
    if (!response?.ok) {
      fail(`The file ${String(address).split("/").at(-1)} could not be fetched.`);
      return new Promise(() => {});
    }
    count(response.clone()).catch(() => fail("The connection was lost."));
    return String(address).endsWith(stdlib) ? new Response(await gunzipped(new Uint8Array(await response.arrayBuffer()))) : response;
  };
  WebAssembly.instantiateStreaming = async (promised, imports) => {
    const response = await promised;
    // Not every host knows the type, without which a browser refuses to stream it.
    const isLabelled = response.headers.get("Content-Type") === "application/wasm";
    const started = isLabelled ? instantiateStreaming(response, imports) : instantiate(await response.arrayBuffer(), imports);
    started.catch((error) => fail(`This browser may be too old. It says: ${error.message}`));
    return started;
  };
}

// A busy worker hears no message, and shared memory needs headers that static hosts do not send.
// But it can ask whether a blob is still there, and the page takes that away when it has written.
function isRung(address) {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", address, false);
    request.send();
  } catch {
    return true;
  }
  return request.status !== 200;
}

async function start({ root, runtime, silentBell }) {
  const at = (path) => new URL(path, root).href;
  const bytesOf = async (path) => new Uint8Array(await (await fetch(at(path))).arrayBuffer());
  watchDownloads(runtime);
  const [archives, plotly] = [runtime.archives.map(bytesOf), bytesOf(runtime.plotly)];
  const load = (name) => import(at(runtime.pyodide + name)).catch((error) => Promise.reject(error instanceof TypeError ? `The file ${name} could not be fetched.` : error));
  const [loader, interpreter] = await Promise.all(["pyodide.js", "pyodide.asm.js"].map(load));
  const options = { indexURL: at(runtime.pyodide), stdLibURL: at(runtime.stdlib), createPyodideModule: interpreter.default };
  pyodide = await startPython(loader.loadPyodide, options, archives);
  // The lab's report holds a copy.
  install(pyodide, [[`${PACKAGES}/plotly/package_data/plotly.min.js`, await plotly]]);
  postMessage({ type: "fetched" });
  // Where blobs cannot be read at all, work would give way for ever.
  const canHear = !isRung(silentBell);
  const post = (message, buffers) => postMessage({ type: "widget", visit, message, buffers }, buffers.map(({ buffer }) => buffer));
  kernel = startKernel(pyodide, post, () => canHear && isRung(bell));
}

async function take(letter) {
  bell = letter.bell;
  if (letter.type === "start") await start(letter);
  if (letter.type === "open") {
    visit = letter.visit;
    postMessage({ type: "opened", visit, page: kernel.open(letter.notebook) });
  }
  if (letter.type === "widgets" && letter.visit === visit) {
    const buffers = pyodide.toPy(letter.messages.map((message) => message.buffers));
    kernel.receive(JSON.stringify(letter.messages.map((message) => message.content)), buffers);
    buffers.destroy();
    postMessage({ type: "taken", visit });
  }
}

onmessage = ({ data }) => (turn = turn.then(() => take(data)).catch(fail));
// Work in the background ends this way if Python runs out of memory.
onerror = (message, file, line, column, error) => error?.pyodide_fatal_error && fail(error);
