// The Jupyter widgets' own manager, with the classes that it may load.

import * as base from "@jupyter-widgets/base";
import { ManagerBase } from "@jupyter-widgets/base-manager";
import * as controls from "@jupyter-widgets/controls";
import { MessageLoop } from "@lumino/messaging";
import { Widget } from "@lumino/widgets";
import "anywidget";

import { liftDeadline } from "./deadline.js";
import { factories } from "./define.js";
import { showOutput } from "./outputs.js";

liftDeadline();
const anywidget = factories[0](base);

// It takes Python's messages at once, where anywidget's own would wait for its script to load.
class AnyModel extends anywidget.AnyModel {
  _handle_comm_msg(message) {
    return base.DOMWidgetModel.prototype._handle_comm_msg.call(this, message);
  }
}

class OutputView extends base.DOMWidgetView {
  render() {
    const show = () => this.el.replaceChildren(...this.model.get("outputs").map((output) => showOutput(output, this.model.widget_manager)));
    this.listenTo(this.model, "change:outputs", show);
    show();
  }
}

const MODULES = {
  "@jupyter-widgets/base": base,
  "@jupyter-widgets/controls": controls,
  "@jupyter-widgets/output": { OutputModel: base.DOMWidgetModel, OutputView },
  anywidget: { ...anywidget, AnyModel },
};

export class Manager extends ManagerBase {
  async loadClass(name, module) {
    if (!MODULES[module]?.[name]) throw new Error(`This site has no widget ${name} of ${module}.`);
    return MODULES[module][name];
  }

  async show(id, holder) {
    const { luminoWidget } = await this.create_view(await this.get_model(id));
    // Lumino's own `attach` refuses a holder that has left the page meanwhile.
    MessageLoop.sendMessage(luminoWidget, Widget.Msg.BeforeAttach);
    holder.append(luminoWidget.node);
    MessageLoop.sendMessage(luminoWidget, Widget.Msg.AfterAttach);
  }

  models() {
    return Promise.all(Object.values(this._models));
  }
}
