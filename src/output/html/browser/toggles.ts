import { all, byId, flip, onClick } from "./dom.ts";
import { unfold } from "./folding.ts";

/** A feature or a report: what the toggles hide, and the arrows step through. */
interface Unit {
  element: HTMLElement;
  tags: string[];
  /** The feature that a report is in. */
  holder: Unit | undefined;
}

interface Group {
  element: HTMLElement;
  tags: Set<string>;
  shown: Unit[];
  position: number;
  current?: Unit | undefined;
  visited?: Unit;
}

/** Hides and shows by tags, and keeps each group's counter: `position/shown+skipped`. */
export class Toggles {
  readonly #off = new Set<string>();
  readonly #units = new Map<Element, Unit>();
  readonly #groups: Group[];
  /** The group whose arrows were used last, and the unit that they led to. */
  #last: { group: Group; unit: Unit } | undefined;

  constructor() {
    for (const element of all("[data-tags]")) {
      this.#units.set(element, {
        element,
        tags: element.dataset.tags!.split(" "),
        holder: this.#units.get(element.parentElement!.closest("[data-tags]")!),
      });
    }
    this.#groups = all(".toggles:has(output)").map((element) => ({
      element,
      tags: new Set(all("[data-tag]", element).map(({ dataset }) => dataset.tag!)),
      shown: [],
      position: 0,
    }));
    onClick("[data-tag]", (button) => this.#set([button.dataset.tag!], button.getAttribute("aria-pressed") !== "true"));
    onClick("[data-step]", (button) =>
      this.#step(
        this.#groups.find(({ element }) => element.contains(button))!,
        Number(button.dataset.step),
      ),
    );
    onClick("#ui-user-items", (button) =>
      document.body.classList.toggle("no-user-items", !flip(button, "aria-pressed")),
    );
    this.#count();
  }

  /** Turns on the toggles that hide an element. */
  reveal(target: Element): void {
    const unit = this.#units.get(target.closest("[data-tags]") ?? target.querySelector(":scope > .body > .own")!);
    const hiding = [...(unit?.tags ?? []), ...(unit?.holder?.tags ?? [])].filter((tag) => this.#off.has(tag));
    if (hiding.length > 0) this.#set(hiding, true);
  }

  #set(tags: string[], on: boolean): void {
    for (const tag of tags) {
      this.#off[on ? "delete" : "add"](tag);
      flip(document.querySelector(`[data-tag="${tag}"]`)!, "aria-pressed", on);
    }
    const show = (element: HTMLElement, shown: boolean): void => {
      if (element.hidden === shown) element.hidden = !shown;
    };
    for (const { element, tags: own } of this.#units.values()) show(element, !own.some((tag) => this.#off.has(tag)));
    for (const module of all(".module[id]"))
      show(
        module,
        !!module.querySelector(":scope > .body > :is(.topic, .own):not([hidden])") ||
          !module.querySelector("[data-tags]"),
      );
    for (const entry of all("[data-for]")) show(entry, !byId(entry.dataset.for!).hidden);
    for (const group of all(".group")) show(group, !!group.querySelector("[data-for]:not([hidden])"));
    byId("ui-view").classList.toggle("filtering", this.#off.size > 0);
    this.#count();
  }

  #count(): void {
    for (const group of this.#groups) {
      const wanted = [...this.#units.values()].filter(({ tags }) =>
        tags.some((tag) => group.tags.has(tag) && !this.#off.has(tag)),
      );
      // While it is hidden, the unit is remembered, so that the counter comes back to it.
      group.current ??= group.shown[group.position];
      group.shown = wanted.filter(({ element, holder }) => !element.hidden && !holder?.element.hidden);
      group.position = Math.max(0, group.shown.indexOf(group.current!));
      const output = group.element.querySelector("output")!;
      const position = document.createElement(this.#last?.group === group ? "em" : "span");
      position.textContent = String(Math.min(group.position + 1, group.shown.length));
      output.replaceChildren(position, `/${group.shown.length}+${wanted.length - group.shown.length}`);
    }
  }

  #step(group: Group, by: number): void {
    const { shown } = group;
    if (shown.length === 0) return;
    // The first step forward goes to the unit that the counter stands at.
    group.position =
      (group.position + (group.visited === shown[group.position] || by < 0 ? by : 0) + shown.length) % shown.length;
    const unit = shown[group.position]!;
    group.current = unit;
    group.visited = unit;
    this.#last?.unit.element.classList.remove("stepped");
    this.#last = { group, unit };
    unit.element.classList.add("stepped");
    unfold(unit.element);
    (unit.element.matches(".own") ? unit.element.closest(".module")! : unit.element).scrollIntoView();
    this.#count();
  }
}
