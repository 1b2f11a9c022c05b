// anywidget's front end is written for a module loader. The bundler gives it this one.

export const factories = [];

export function define(dependencies, factory) {
  factories.push(factory);
}
