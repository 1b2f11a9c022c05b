// plotly.js for the widgets. The whole of it takes a second to start, so a page begins with the part
// that draws on two axes. The whole is fetched once a figure needs more, as a saved table does.

const CARTESIAN = new Set(["bar", "box", "contour", "heatmap", "histogram", "image", "pie", "scatter", "violin"]);

function load(src, failed) {
  return new Promise((resolve) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload: () => resolve(globalThis.Plotly), onerror: failed }));
  });
}

async function library(partAddress, wholeAddress, failed) {
  const part = await load(partAddress, failed);
  let whole;
  // Once the whole is asked for, it draws everything, so that no drawing overtakes another.
  function call(name, traces, ...given) {
    if (!whole && traces.every(({ type = "scatter" }) => CARTESIAN.has(type))) return part[name](...given);
    return (whole ??= load(wholeAddress, failed)).then((Plotly) => Plotly[name](...given));
  }
  return {
    newPlot: (plot, figure) => call("newPlot", figure.data, plot, figure),
    react: (plot, traces, ...rest) => call("react", traces, plot, traces, ...rest),
    toImage: (figure, options) => call("toImage", figure.data, figure, options),
    purge: (plot) => part.purge(plot),
  };
}

// The widgets' plots.js waits for this promise, and then asks no kernel for the script.
export function loadPlotly(partAddress, wholeAddress, failed) {
  globalThis.fockexplorePlotly ??= { loaded: true, ready: library(partAddress, wholeAddress, failed) };
}
