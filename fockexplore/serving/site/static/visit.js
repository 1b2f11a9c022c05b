// One page's widgets. They are drawn as the build left them, and joined to Python once that is there.
// Until then, whatever they send is kept, so the student can begin at once and loses nothing.

import { base64ToBuffer } from "@jupyter-widgets/base-manager";

import { Manager } from "./manager.js";
import { showOutput, widgetIn } from "./outputs.js";

// What the widgets' scripts send without waiting for anything on screen to change.
const ASIDES = new Set(["draft", "follow", "present", "ready", "restore"]);

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const isAction = ({ content }) => !ASIDES.has(content.data.content?.event);
const bytesOf = (buffer) => (ArrayBuffer.isView(buffer) ? new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength) : new Uint8Array(buffer));

function withBuffers(value) {
  if (Array.isArray(value)) return value.map(withBuffers);
  if (value === null || typeof value !== "object") return value;
  if ("$bytes" in value) return new DataView(base64ToBuffer(value.$bytes));
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, withBuffers(part)]));
}

// All that cannot be changed once the widgets are drawn.
function outline({ outputs, states }) {
  const shown = Object.values(outputs).map((ofCell) => ofCell.map(widgetIn));
  return [shown, Object.entries(states).map(([id, state]) => [id, state._model_name, state._anywidget_id])];
}

export class Visit {
  #comms = new Map();
  #kept = [];
  #letters = [];
  #pings = [];
  #built;
  #manager;
  #write;

  // `changed` is called whenever Python may have begun or ended its work for this page.
  constructor(cells, changed) {
    Object.assign(this, { cells, changed, isLive: false });
  }

  // When the oldest message was sent that Python has still to take.
  get waitingSince() {
    return this.#letters[0]?.sent;
  }

  get hasActionsWaiting() {
    return [...this.#kept, ...this.#letters.flatMap(({ messages }) => messages)].some(isAction);
  }

  async draw(page) {
    [this.#built, this.#manager] = [page, new Manager()];
    const makeModel = ([id, state]) => {
      const { _model_name: model_name, _model_module: model_module, _model_module_version: model_module_version } = state;
      return this.#manager.new_model({ model_name, model_module, model_module_version, comm: this.#openComm(id) }, withBuffers(state));
    };
    await Promise.all(Object.entries(page.states).map(makeModel));
    for (const [number, outputs] of Object.entries(page.outputs)) {
      this.#cell(number).replaceChildren(...outputs.map((output) => showOutput(output, this.#manager)));
    }
  }

  // `page` is what Python has just made of the notebook. It differs if a cell draws random numbers.
  async goLive(page, write) {
    if (same(outline(page), outline(this.#built))) {
      for (const [id, state] of Object.entries(page.states)) {
        const changes = Object.entries(state).filter(([name, value]) => !same(value, this.#built.states[id][name]));
        if (changes.length) this.#tell(id, { method: "update", state: withBuffers(Object.fromEntries(changes)) });
      }
      for (const [number, outputs] of Object.entries(page.outputs)) {
        outputs.forEach((output, place) => {
          const isCurrent = widgetIn(output) || same(output, this.#built.outputs[number][place]);
          if (!isCurrent) this.#cell(number).children[place].replaceWith(showOutput(output, this.#manager));
        });
      }
    } else {
      await this.close();
      await this.draw(page);
    }
    this.#write = write;
    this.#post(this.#kept.splice(0));
  }

  hear({ type, message, buffers }) {
    if (type === "taken") {
      const { messages } = this.#letters.shift();
      this.isLive = true;
      messages.forEach(({ taken }) => taken?.());
      this.#answerPings();
      return this.changed();
    }
    const { type: kind, content, metadata } = JSON.parse(message);
    const id = content.comm_id;
    const views = buffers.map(({ buffer, byteOffset, byteLength }) => new DataView(buffer, byteOffset, byteLength));
    if (kind === "comm_open") this.#manager.handle_comm_open(this.#openComm(id), { content, metadata, buffers: views });
    else if (kind === "comm_msg") this.#tell(id, content.data, views);
    else this.#comms.get(id)?.closed.then((listener) => listener());
  }

  // The settings of the page's first dashboard, as the query of a link.
  async query() {
    return (await this.#manager.models()).map((model) => model.get("query")).find(Boolean);
  }

  async close() {
    // A plotly widget saves its state as it is removed, which throws unless it is disconnected.
    this.#manager.disconnect();
    await Promise.all((await this.#manager.models()).map((model) => model.close(true)));
    this.#comms.clear();
    this.#kept = [];
  }

  #cell(number) {
    return this.cells.querySelector(`[cell-index="${number}"]`);
  }

  // A model listens only once it has been made, which can be after its first messages have come.
  #openComm(id) {
    const comm = { comm_id: id, send: (data, callbacks, metadata, buffers) => this.#send(id, data, callbacks, buffers) };
    comm.heard = new Promise((resolve) => (comm.on_msg = resolve));
    comm.closed = new Promise((resolve) => (comm.on_close = resolve));
    this.#comms.set(id, comm);
    return comm;
  }

  #tell(id, data, buffers = []) {
    this.#comms.get(id)?.heard.then((listener) => listener({ content: { data }, buffers }));
  }

  #send(id, data, callbacks, buffers = []) {
    // The plots ask whether Python has caught up. That is known here, and need not disturb a fit.
    if (data.content?.event === "ping") {
      this.#pings.push(() => this.#tell(id, data));
      return this.#answerPings();
    }
    // A control holds back its next value until this has been called.
    const taken = () => callbacks?.iopub?.status?.({ content: { execution_state: "idle" } });
    const message = { content: { comm_id: id, data }, buffers: buffers.map(bytesOf) };
    if (this.#write) return this.#post([{ ...message, taken }]);
    if (data.content?.step) data.content.early = true;
    // Of a slider's way, only the end matters.
    const last = this.#kept.at(-1)?.content;
    if (last?.comm_id === id && last.data.state && data.state && same(Object.keys(last.data.state), Object.keys(data.state))) this.#kept.pop();
    this.#kept.push(message);
    queueMicrotask(taken);
    this.changed();
  }

  #post(messages) {
    this.#letters.push({ messages, sent: Date.now() });
    this.#write(messages.map(({ content, buffers }) => ({ content, buffers })));
  }

  #answerPings() {
    if (!this.hasActionsWaiting) this.#pings.splice(0).forEach((answer) => answer());
  }
}
