// The browser's storage owns a student's progress, and every tab follows it.
//
// A lesson never writes its whole record, which another tab may have overtaken. It sends what it has
// changed, each with the value that it saw before, and is told whenever the storage holds more.

const same = (one, other) => canonical(one) === canonical(other);

function canonical(value) {
  const sorted = (_, part) =>
    part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  return JSON.stringify(value ?? null, sorted);
}

// The first answer stands, and so does the name for which a check was drawn.
function apply(record, { part, key, before, after }, drawnFor) {
  if (part === "at") record.at = after;
  else if (part === "name") record.name = record.name === before ? after : record.name;
  else if (part === "play") record.play[key] = after;
  else if ((record.steps[key]?.given ?? null) === (before?.given ?? null) && (!after.check || record.name === drawnFor)) {
    record.steps[key] = after;
  }
}

// Keeps a lesson's kernel and the storage in step. It gives `sync`, and the function that ends this.
export function followStorage(model, store, query) {
  const lesson = model.get("lesson");
  const listening = new AbortController();
  let known, savesHeard;

  function sync(event = "follow", linked = "") {
    const { name, lessons } = store.read();
    const record = lessons[lesson] ?? null;
    // Each tab keeps its own place in the lesson.
    const now = [name, record && { ...record, at: "", written: undefined }];
    if (event === "follow" && same(now, known)) return;
    known = now;
    model.send({ event, record, name, query: linked, count: savesHeard });
  }
  function save({ event, name, record: whole, changes, is_new: isNew, student, count }) {
    const progress = store.read();
    if (event === "named" && !progress.name) store.write({ ...progress, name });
    if (event !== "save") return;
    const stored = progress.lessons[lesson];
    // Without a stored record, a lesson that thinks it has one has missed a "Forget all".
    if (stored || isNew) {
      const record = { name: "", at: "", steps: {}, play: {}, ...stored, written: model.get("written") };
      // A blank step must not replace one that another tab has begun since.
      const isBlank = ({ part, key, before }) => part === "steps" && !before && Object.hasOwn(record.steps, key);
      for (const change of changes) if (!isBlank(change)) apply(record, change, whole.name);
      store.write({ ...progress, lessons: { ...progress.lessons, [lesson]: record } });
    }
    savesHeard = count;
    known = [student, { ...whole, at: "" }];
    sync();
  }
  model.on("msg:custom", save);
  for (const name of ["storage", "focus", "pageshow"]) addEventListener(name, () => sync(), { signal: listening.signal });
  sync("restore", query);
  function end() {
    listening.abort();
    model.off("msg:custom", save);
  }
  return { sync, end };
}
