// A file chooser that checks the size first and sends in pieces: a Jupyter server silently drops
// any websocket message over 10 MB.

const PIECE = 2 ** 20;

function render({ model, el }) {
  el.classList.add("fx-upload");
  el.innerHTML = `<label><span></span><input type="file" multiple></label>`;
  el.querySelector("span").textContent = model.get("words");
  el.title = "Choose several files together if they hold one measurement, such as a matrix and its axes.";
  const input = el.querySelector("input");
  // The site has no kernel that waits for Back, so it keeps the files to be sent again.
  const [site, place] = [globalThis.fockexploreSite, model.get("words")];

  async function send(files) {
    site?.keepFiles(place, files);
    const total = files.reduce((sum, file) => sum + file.size, 0);
    if (total > model.get("max_bytes")) {
      const name = files.length > 1 ? `The set of ${files.length} files` : files[0].name;
      return model.send({ name, size: total, start: 0 });
    }
    for (const [index, file] of files.entries()) {
      const about = { name: file.name, size: file.size, index, count: files.length };
      const content = await file.arrayBuffer();
      for (let start = 0; start === 0 || start < file.size; start += PIECE) {
        model.send({ ...about, start }, undefined, [content.slice(start, start + PIECE)]);
      }
    }
  }
  const kept = site?.keptFiles(place);
  if (kept) send(kept);
  input.onchange = () => send([...input.files]).finally(() => (input.value = ""));
  el.ondragover = (event) => event.preventDefault();
  el.ondrop = (event) => {
    event.preventDefault();
    event.stopPropagation();
    send([...event.dataTransfer.files]);
  };
}

export default { initialize: keepHearing, render };
