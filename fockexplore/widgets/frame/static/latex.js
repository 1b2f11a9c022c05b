// Gives each displayed formula a button that copies its LaTeX.

// A page on plain HTTP, as on some hubs, has no clipboard object.
async function copyText(text, beside) {
  if (await navigator.clipboard?.writeText(text).then(() => true, () => false)) return true;
  const field = Object.assign(document.createElement("textarea"), { value: text });
  beside.after(field);
  field.select();
  const copied = document.execCommand("copy");
  field.remove();
  beside.focus();
  return copied;
}

function addCopyButton(formula, tex) {
  const frame = Object.assign(document.createElement("span"), { className: "fx-formula" });
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Copy LaTeX" });
  button.onclick = async () => {
    if (await copyText(tex, button)) button.textContent = "Copied";
    else prompt("Copy this:", tex);
  };
  button.onblur = () => (button.textContent = "Copy LaTeX");
  formula.replaceWith(frame);
  frame.append(formula, button);
}

export function offerLatex(holder) {
  for (const formula of holder.querySelectorAll(":not(.fx-formula) > math[data-tex]")) addCopyButton(formula, formula.dataset.tex);
}

// For Markdown cells, whose source the Voila template keeps. MathJax may not have set them yet.
export function offerLatexInReading() {
  for (const { dataset, nextElementSibling: cell } of document.querySelectorAll("template[data-markdown]")) {
    const sources = dataset.markdown.split("$$").filter((_, place) => place % 2);
    cell.onpointerenter = () => {
      const formulas = cell.querySelectorAll(":not(.fx-formula) > mjx-container[display]");
      if (formulas.length === sources.length) formulas.forEach((formula, place) => addCopyButton(formula, sources[place].trim()));
    };
  }
}
