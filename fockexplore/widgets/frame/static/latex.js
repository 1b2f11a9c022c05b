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

export function offerLatex(holder) {
  for (const formula of holder.querySelectorAll(":not(.fx-formula) > math[data-tex]")) {
    const frame = Object.assign(document.createElement("span"), { className: "fx-formula" });
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Copy LaTeX" });
    button.onclick = async () => {
      if (await copyText(formula.dataset.tex, button)) button.textContent = "Copied";
      else prompt("Copy this:", formula.dataset.tex);
    };
    button.onblur = () => (button.textContent = "Copy LaTeX");
    formula.replaceWith(frame);
    frame.append(formula, button);
  }
}
