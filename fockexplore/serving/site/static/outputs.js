// What a cell has displayed or printed, as a part of the page.

const WIDGET = "application/vnd.jupyter.widget-view+json";
const FIGURE = "application/vnd.plotly.v1+json";

export const widgetIn = (output) => output.data?.[WIDGET]?.model_id;

export function showOutput({ data = {}, text, name }, manager) {
  const holder = Object.assign(document.createElement("div"), { className: "fx-output" });
  const add = (tag, properties) => holder.appendChild(Object.assign(document.createElement(tag), properties));
  const markup = data["text/html"] ?? data["image/svg+xml"];
  if (data[WIDGET]) manager.show(data[WIDGET].model_id, holder);
  else if (data[FIGURE]) globalThis.fockexplorePlotly.ready.then((Plotly) => Plotly.newPlot(holder, { ...structuredClone(data[FIGURE]), config: { displaylogo: false, responsive: true } }));
  else if (markup) add("div", { className: "jp-RenderedMarkdown", innerHTML: markup });
  else if (data["image/png"]) add("img", { alt: data["text/plain"] ?? "", src: `data:image/png;base64,${data["image/png"]}` });
  // As under Voila, warnings are for the notebook's author.
  else if (name !== "stderr") add("pre", { textContent: text ?? data["text/plain"] });
  return holder;
}
