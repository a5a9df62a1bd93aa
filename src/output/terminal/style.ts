import { unicodeEscape } from "../../base/text.ts";

const CODES = { bold: 1, faint: 2, italic: 3, underline: 4, red: 31, green: 32, yellow: 33, cyan: 36 };

export type TextStyle = keyof typeof CODES;

/** Makes users' text safe to print, and gives it a look where colour is wanted. */
export type Paint = (text: string, ...looks: TextStyle[]) => string;

/** Control characters and those that turn the direction of writing are shown by their codes. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, unicodeEscape);
}

/** In GitHub Actions a line that starts with `::` is a command, so with `github` none does. */
export function painter(colour: boolean, github: boolean): Paint {
  return (text, ...looks) => {
    const safe = github ? printable(text).replace(/^([ \t]*:)(?=:)|##(?=\[)/gm, "$&\u200B") : printable(text);
    return colour && looks.length > 0 && text
      ? `\x1b[${looks.map((look) => CODES[look]).join(";")}m${safe}\x1b[0m`
      : safe;
  };
}
