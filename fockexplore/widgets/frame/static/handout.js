// Draws a handout's figures as a lesson does. It is given the functions of panels.js.

export async function drawHandout(Plotly, { makePanel, framePanel, drawPanel }) {
  await document.fonts.load("1em fx-math");
  for (const grid of document.querySelectorAll(".fx-grid")) {
    const panels = JSON.parse(grid.dataset.figures).map((figure, place) => {
      const panel = makePanel(place, grid, () => {});
      framePanel(panel, { figure, clickable: false });
      panel.box.classList.toggle("fx-square", Boolean(figure.layout.yaxis?.scaleanchor));
      return panel;
    });
    for (const panel of panels) drawPanel(Plotly, panel, [panel.plot.offsetWidth, panel.plot.offsetHeight], false);
  }
  document.body.dataset.drawn = "true";
}
