export function all(selector: string, root: ParentNode = document): HTMLElement[] {
  return [...root.querySelectorAll<HTMLElement>(selector)];
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id)!;
}

export function create(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/** Turns a button's state over, or to `on`, and gives the new state. */
export function flip(
  button: Element,
  state: "aria-pressed" | "aria-expanded",
  on = button.getAttribute(state) !== "true",
): boolean {
  button.setAttribute(state, String(on));
  return on;
}

/** Calls `action` for a click on anything that fits the selector. */
export function onClick(selector: string, action: (element: HTMLElement, event: MouseEvent) => void): void {
  document.addEventListener("click", (event) => {
    const element = (event.target as Element).closest<HTMLElement>(selector);
    if (element) action(element, event);
  });
}
