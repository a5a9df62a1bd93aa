import type { Location } from "../../../api.d.ts";
import type { ReleaseChange } from "../../../model/diff.ts";
import type { Flow } from "./flow.ts";
import type { Printer } from "./print.ts";

/** Code, which is written when its printer is known. */
export type Code = (printer: Printer) => string;

/** A place in the API that is being compared. */
export interface ApiSite {
  from: string;
  /** The feature that it is a part of. */
  path: string;
  /** What a message calls it, such as "the parameter `unit`". It is empty for the feature itself. */
  subject: string;
  location: Location | undefined;
  flow: Flow;
  /** Its type, in code that both releases can compile. */
  type: Code;
  /** The feature itself, if it is an exported value. */
  value?: Code | undefined;
  /** Programs that a break in any part of it may stop from compiling. */
  witnesses: Code[];
  /** The feature's signature in each release. */
  signatures: [before: () => string, after: () => string];
  /** The innermost member that it is in. `borrowed` says that the member is declared elsewhere than in this feature. */
  member?: { declaration: string; subject: string; borrowed: boolean };
  depth: number;
}

/** What a comparison has found at a site. */
export interface ChangeVerdict {
  kind?: ReleaseChange["kind"];
  level: ReleaseChange["level"];
  /** It goes on from the site's subject: "is removed." */
  says: string;
  /** Programs to try first. */
  witnesses?: Code[];
  /** Set if it is no break unless a witness fails, where one can be compiled. */
  needsProof?: boolean;
}

export interface Difference extends ChangeVerdict {
  site: ApiSite;
}

/** A part of a site. */
export function within(site: ApiSite, name: string, changes: Partial<ApiSite>): ApiSite {
  const subject = site.subject ? `${name} of ${site.subject}` : name;
  return { ...site, subject, value: undefined, depth: site.depth + 1, ...changes };
}

/** A line of code. It declares the type parameters that its body uses. */
export function generic(body: Code): Code {
  return (printer) => {
    const text = body(printer);
    return `${printer.header()}${text};`;
  };
}

/** Compiles only if a value of one type can be used as another. */
export function assigning(source: Code, target: Code): Code {
  return generic((printer) => `(value: ${source(printer)}): ${target(printer)} => value`);
}
