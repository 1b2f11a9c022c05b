// Where this notebook is as a dashboard: on this server, and for somebody who has no server yet.

const COURSE = "fockexplore/course/";
const inVoila = () => Boolean(document.body.dataset.voila);

function serverAddress() {
  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  return new URL(config.baseUrl ?? "/", location.href);
}

// From the server's root. Under JupyterLab and Notebook it is that of the same notebook in Voila.
function pagePath(model) {
  const path = location.pathname.slice(serverAddress().pathname.length);
  if (inVoila()) return path;
  // JupyterLab's own address follows its file browser, and so need not name the notebook.
  const notebook = model.widget_manager?.context?.path?.split("/").map(encodeURIComponent).join("/");
  return `voila/render/${notebook ?? path.replace(/^(?:(?:lab|doc)(?:\/workspaces\/[^/]+)?\/tree|notebooks)\//, "")}`;
}

const withQuery = (path, query) => (query ? `${path}?${query}` : path);

// An address that first gives its visitor a server, where there is a Binder or a hub to do so.
function launchAddress(model, page) {
  const { binder, hub } = model.get("hosting");
  if (binder) return `${binder}?urlpath=${encodeURIComponent(page)}`;
  return new URL(hub ?? serverAddress(), location.href).href + page;
}

function linkToShare(model) {
  const { hub, course, jupyterlite } = model.get("hosting");
  if (jupyterlite) {
    const notebook = new URLSearchParams({ path: model.widget_manager?.context?.path ?? "" });
    return {
      address: `${serverAddress()}lab/index.html?${notebook}&${model.get("query")}`,
      caveat: "The link opens the reader's own copy of this notebook. Its settings appear once the cells are run.",
    };
  }
  let [path, caveat] = [pagePath(model), null];
  // On a hub, the reader's folder is not the author's: only the course is the same for both.
  if (hub && !path.startsWith(COURSE)) {
    const name = path.split("/").at(-1);
    if (course.includes(decodeURIComponent(name))) {
      path = COURSE + name;
      caveat = "The link opens the course's notebook of this name, not your copy.";
    } else caveat = "This notebook is not in the course: the link opens only for those who have a copy at the same path.";
  }
  return { address: launchAddress(model, withQuery(path, model.get("query"))), caveat };
}
