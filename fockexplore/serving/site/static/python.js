// Starts Python from the site's archives. The browser's worker and the build both begin here.

export const PACKAGES = "/lib/python3.14/site-packages";

export async function gunzipped(bytes) {
  // A host may have taken the gzip off already.
  if (bytes[0] !== 0x1f) return bytes;
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// An archive holds a line of JSON with each file's path and size, and then the files.
async function unpacked(archive) {
  const bytes = await gunzipped(archive);
  let start = bytes.indexOf(10) + 1;
  const listed = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)));
  return listed.map(([path, size]) => [path, bytes.subarray(start, (start += size))]);
}

export function install({ FS }, files) {
  for (const [path, content] of files) {
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, content, { canOwn: true });
  }
}

// `archives` are promises of their bytes, so that they can arrive while the interpreter starts.
export async function startPython(loadPyodide, options, archives) {
  const env = {
    // The order of a set must be the same in the build as in the browser.
    PYTHONHASHSEED: "0",
    PYTHONDONTWRITEBYTECODE: "1",
    // Echoes are for a second page on the same kernel.
    JUPYTER_WIDGETS_ECHO: "0",
    PLOTLY_RENDERER: "plotly_mimetype",
    FOCKEXPLORE_WITHOUT_LAB: "1",
  };
  const lockFileContents = { info: { abi_version: "2026_0", arch: "wasm32" }, packages: {} };
  const [pyodide, ...contents] = await Promise.all([
    loadPyodide({ ...options, env, lockFileContents }),
    ...archives.map(async (archive) => unpacked(await archive)),
  ]);
  install(pyodide, contents.flat());
  return pyodide;
}

// `post` hears each message for the page, as JSON, with its buffers.
export function startKernel(pyodide, post, hasMessagesWaiting) {
  pyodide.FS.chdir("/course");
  const { Kernel } = pyodide.pyimport("fockexplore.widgets.browser.kernel");
  return Kernel((message, buffers) => post(message, buffers.toJs()), hasMessagesWaiting);
}
