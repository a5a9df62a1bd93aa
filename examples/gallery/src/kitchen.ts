/**
 * Things for a kitchen. Several are broken on purpose.
 * @module
 */

export interface Washable {
  /** Cleans it. */
  wash(): void;
}

/** Something that is plugged in. */
export class Appliance {
  /** Its power in watts. */
  protected watts = 2000;

  /** Pulls the plug. */
  unplug(): string {
    return `${this.watts} W off`;
  }
}

export class Kettle extends Appliance implements Washable {
  static readonly CAPACITY = 1.5;
  #litres = 0;

  static full(): Kettle {
    const kettle = new Kettle();
    kettle.fill(Kettle.CAPACITY);
    return kettle;
  }

  get litres(): number {
    return this.#litres;
  }

  fill(litres: number): number {
    //! overflow: The check comes first,
    // so that a refused call changes nothing.
    if (!this.#fits(litres)) throw new RangeError("The kettle is full.");
    return (this.#litres += litres);
  }

  async boil(): Promise<string> {
    //! The whistle is too quiet.
    console.log("whistle");
    return this.#litres > 0 ? "tea" : "smoke";
  }

  wash(): void {
    this.#litres = 0;
  }

  #fits(litres: number): boolean {
    //!! units:
    return this.#litres + litres <= Kettle.CAPACITY;
  }
}

export function portions(grams: number, people: number): number[] {
  return Array.from({ length: people }, (_, n) => Math.floor((grams + people - 1 - n) / people));
}

export function portions__rounded(grams: number, people: number): number[] {
  return Array.from({ length: people }, () => Math.round(grams / people));
}

export function recipe(dish: string): string {
  // TODO: know more than one dish
  if (dish !== "toast") throw new Error(`No recipe for ${dish}.`);
  // return dish.toUpperCase();
  return "Slice the bread.\nBurn it.\nAdd butter.";
}

export const method = recipe;

/**
 * Turns degrees Celsius into Fahrenheit. An oven is no {@link Kettle}.
 * @param celsius - The temperature.
 * @returns The same in Fahrenheit, rounded.
 * @throws {RangeError} Below absolute zero.
 * @example
 * fahrenheit(180) // => 356
 * @since 1.1
 */
export function fahrenheit(celsius: number): number {
  if (celsius < -273.15) {
    throw new RangeError("Too cold.");
  }
  return Math.round(celsius * 1.8 + 32);
}

/** @deprecated Use {@link fahrenheit}. */
export function gasMark(mark: number): number {
  return 250 + 25 * mark;
}

export function whisk(eggs: number): string {
  return `${eggs} eggs, whisked`;
}

export const PANTRY = ["flour", "salt"];

export enum Heat {
  Low,
  High,
}
