/** Isolation lists the global object's keys after every test, which takes long once thousands of files have added theirs. */
const MOST_PROPERTIES = 400;

const setters = new Map<string, (value: unknown) => void>();

/** Gives the edited code a global name. Past the first few hundred, it is a variable of the global scope, and no property. */
export function provide(name: string, value: unknown): void {
  if (!setters.has(name)) setters.set(name, setters.size < MOST_PROPERTIES ? asProperty(name) : asVariable(name));
  setters.get(name)!(value);
}

function asProperty(name: string): (value: unknown) => void {
  return (value) => void Object.defineProperty(globalThis, name, { value, configurable: true });
}

function asVariable(name: string): (value: unknown) => void {
  // Loaded on demand: small projects do not get here.
  const { runInThisContext } = require("node:vm") as typeof import("node:vm");
  return runInThisContext(`let ${name}; (value) => { ${name} = value; }`);
}
