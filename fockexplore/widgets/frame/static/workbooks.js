// Offers a workbook. Where the server has JupyterLab it opens there, and otherwise it is a download.

const FOLDER = "my-workbooks";
const WAIT_MS = 10000;

function jupyterServer() {
  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  const [base, xsrf] = [config.baseUrl ?? "/", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1]];
  const headers = { ...(xsrf && { "X-XSRFToken": xsrf }), ...(config.token && { Authorization: `token ${config.token}` }) };
  return { base, ask: (path, options) => fetch(base + path, { headers, cache: "no-store", ...options }) };
}

let labFound;

function hasJupyterLab() {
  labFound ??= jupyterServer().ask("lab/api/workspaces").then(({ ok }) => ok, () => false);
  return labFound;
}

function textFromPython(model, name) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("Python does not answer. Reload this page.")), WAIT_MS);
    model.on("msg:custom", function hear(message) {
      if (message.event !== "workbook" || message.name !== name) return;
      model.off("msg:custom", hear);
      clearTimeout(timer);
      resolve(message.text);
    });
    model.send({ event: "workbook", name });
  });
}

// A copy that is there already holds the student's work, and is never replaced.
async function openInLab(model, name) {
  const { base, ask } = jupyterServer();
  const path = `${FOLDER}/${name}`;
  const put = (where, body) => ask(`api/contents/${where}`, { method: "PUT", body: JSON.stringify(body) });
  let reply = await ask(`api/contents/${path}?content=0`);
  if (reply.status === 404) {
    const content = JSON.parse(await textFromPython(model, name));
    await put(FOLDER, { type: "directory" });
    reply = await put(path, { type: "notebook", format: "json", content });
  }
  if (!reply.ok) throw new Error(`It could not be put into ${FOLDER} (error ${reply.status}). Download it instead.`);
  location.assign(`${base}lab/tree/${path}`);
}

async function download(model, name) {
  const link = document.createElement("a");
  const text = await (globalThis.fockexploreSite?.workbook(name) ?? textFromPython(model, name));
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

export function offerWorkbook(parent, model, [name, title]) {
  const add = (tag, holder, properties) => holder.appendChild(Object.assign(document.createElement(tag), properties));
  const offer = add("span", parent, { className: "fx-workbook" });
  add("b", offer, { textContent: title });
  const [open, save] = [["Open", openInLab], ["Download", download]].map(([words, action]) => {
    const button = add("button", offer, { type: "button", textContent: words, className: "fx-button", ariaLabel: `${words} ${title}` });
    button.onclick = async ({ detail: clicks }) => {
      if (clicks > 1) return;
      problem.textContent = "";
      await action(model, name).catch(({ message }) => (problem.textContent = message));
    };
    return button;
  });
  const problem = add("small", offer, { role: "alert" });
  open.hidden = true;
  save.title = "Open the file in JupyterLab, with fockexplore installed.";
  if (!model.get("_without_lab")) hasJupyterLab().then((found) => (open.hidden = !found));
}
