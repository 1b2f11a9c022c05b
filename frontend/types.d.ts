// A figure is plotly's own JSON, and may have any of plotly's keys.
type Part = Record<string, any>;

interface Figure {
  data: Part[];
  layout: Part;
}

/** One figure as plot_view.py sends it. */
interface Entry {
  name: string;
  figure: Figure;
  digest: string;
  clickable: boolean;
}

/** What a plot has to fill, in pixels. */
interface Room {
  width: number;
  height: number;
  fontSize: number;
}

/** A pixel, or the two parts of a complex number. */
type Pair = [number, number];

/** The bench at one setting. figures/bench.py says what its first six parts are. */
interface Scene {
  z: Pair;
  signal?: Pair;
  spread?: ArrayLike<number>;
  chances?: ArrayLike<number>;
  before: ArrayLike<number>;
  tape?: ArrayLike<number>;
  blur?: { picture: string; reach: number };
  layout: import("./bench/layout.js").Layout;
  colours: Record<string, string>;
  canDrag: boolean;
}

interface Plotly {
  react(plot: HTMLElement, data: Part[], layout: Part, config: Part): unknown;
  purge(plot: HTMLElement): void;
  toImage(figure: Figure, options: Part): Promise<string>;
}

/** The model of a widget, as anywidget hands it out. */
interface WidgetModel {
  get(name: string): any;
  set(changes: object): any;
  on(event: string, listener: (...given: any[]) => void): void;
  off(event: string, listener: (...given: any[]) => void): void;
  send(message: object): void;
  widget_manager?: { kernel?: { isDisposed: boolean }; context?: { model?: { cells?: Part[] } } };
}

type Render = (widget: { model: WidgetModel; el: HTMLElement }) => () => void;

/** The page's one copy of plotly.js. The Voila template and the site may have begun to load it. */
declare var fockexplorePlotly:
  | { ready?: Promise<Plotly>; resolve?(plotly: Plotly): void; loaded?: boolean; asked?: number }
  | undefined;

/** The page's one copy of the script that draws the plots. */
declare var fockexplorePlots:
  { render: Promise<Render>; provide(render: Render): void } | undefined;

// build.js makes this module of the toolbar's scripts.
declare module "joined:lifeline" {
  export function watchKernel(model: WidgetModel, el: HTMLElement): (() => void) | undefined;
}
