// The page's side of the bridge: one Python for the tab, which each page visits in turn.

const newBell = () => URL.createObjectURL(new Blob(["waiting"]));

function startWorker(address) {
  try {
    return new Worker(address, { type: "module" });
  } catch {
    // A sandboxed frame has no origin, so to it even its own host's script is foreign.
    return new Worker(`data:text/javascript,import ${encodeURIComponent(JSON.stringify(address))}`, { type: "module" });
  }
}

// `hear` is given each of the worker's letters. This gives the function that writes to it.
export function connect(root, runtime, hear) {
  let bell;
  const worker = startWorker(new URL(runtime.worker, root).href);
  worker.onmessage = ({ data }) => hear(data);
  worker.onerror = ({ message }) => hear({ type: "failed", reason: message ?? "Its script could not be fetched." });
  // Each letter rings the bell that came with the one before it. See `isRung` in worker.js.
  function write(letter) {
    const rung = bell;
    bell = newBell();
    worker.postMessage({ ...letter, bell });
    if (rung) URL.revokeObjectURL(rung);
  }
  write({ type: "start", root: root.href, runtime, silentBell: newBell() });
  return write;
}
