// The steps of a build that need Node.js. `node build.mjs TASK JOB` reads its orders from the file JOB.

import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

const [task, orders] = process.argv.slice(2);
const job = JSON.parse(readFileSync(orders, "utf-8"));
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const esbuild = createRequire(join(job.modules, "any.js"))("esbuild-wasm");
const { loadPyodide } = await import(pathToFileURL(join(job.modules, "pyodide", "pyodide.mjs")));

function mount({ FS }, folder, at) {
  FS.mkdirTree(at);
  FS.mount(FS.filesystems.NODEFS, { root: folder }, at);
}

// Bundles the page's script and style, and the worker's script, and lists the files that went in.
async function bundle() {
  const common = { bundle: true, minify: true, outdir: job.work, nodePaths: [job.modules], metafile: true, absWorkingDir: job.work };
  const loader = { name: "loader", setup: (build) => build.onLoad({ filter: /anywidget.dist.index\.js$/ }, withLoader) };
  const page = await esbuild.build({ ...common, entryPoints: [beside("page.js")], plugins: [loader] });
  await esbuild.build({ ...common, entryPoints: [beside("worker.js")], format: "esm" });
  return Object.values(page.metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
}

const withLoader = ({ path }) => ({ contents: `import { define } from ${JSON.stringify(beside("define.js"))};\n${readFileSync(path, "utf-8")}`, resolveDir: job.work });

// Bytecode suits one version of Python only, so the browser's own must compile it.
async function compile() {
  const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONDONTWRITEBYTECODE: "1" } });
  mount(pyodide, job.work, "/work");
  pyodide.runPython(readFileSync(beside("../in_pyodide/bytecode.py"), "utf-8"));
  return null;
}

// Runs each notebook from the very archives that the browser will get.
async function draw() {
  const { startKernel, startPython } = await import(`data:text/javascript,${encodeURIComponent(readFileSync(beside("python.js"), "utf-8"))}`);
  const pyodide = await startPython(loadPyodide, { stdLibURL: job.stdlib }, job.archives.map((path) => new Uint8Array(readFileSync(path))));
  mount(pyodide, job.course, "/source");
  const kernel = startKernel(pyodide, () => {}, () => false);
  const scope = pyodide.toPy({ __name__: "drawing" });
  pyodide.runPython(readFileSync(beside("../in_pyodide/drawing.py"), "utf-8"), { globals: scope });
  const drawer = scope.get("Drawer")(kernel);
  return Object.fromEntries(job.notebooks.map(([name, isRehearsed]) => {
    writeFileSync(join(job.work, "running"), name);
    return [name, JSON.parse(drawer.draw(name, isRehearsed))];
  }));
}

try {
  writeFileSync(join(job.work, `${task}.json`), JSON.stringify(await { bundle, compile, draw }[task]()));
  process.exit(0);
} catch (error) {
  // Node.js would print the whole line of a minified script.
  console.error(error.message ?? error);
  process.exit(1);
}
