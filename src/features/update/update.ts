import type { Correction } from "../../model/example.ts";
import { readBytes, wideEncoding } from "../../base/text.ts";
import { writeOutputs } from "../../base/disk.ts";
import { writeSnapshot } from "./snapshots.ts";

/** Writes true values into source files, and changes no other byte. Gives how many it has written. */
export function writeCorrections(corrections: Map<string, Correction[]>): number {
  let count = 0;
  const outputs = [...corrections].flatMap(([path, all]) => {
    const bytes = readBytes(path);
    const wide = wideEncoding(bytes);
    const ordered = (buffer: Buffer): Buffer => (wide === "utf-16be" ? Buffer.from(buffer).swap16() : buffer);
    const encoding = wide ? "utf16le" : "utf8";
    const before = ordered(bytes).toString(encoding);
    let text = before;
    for (const correction of all.toSorted((a, b) => b.line - a.line)) {
      const corrected = correction.snapshot
        ? writeSnapshot(path, text, correction)
        : correct(text, correction, !/\.(?:md|markdown|mdx)$/i.test(path));
      if (corrected !== text) count++;
      text = corrected;
    }
    return text === before ? [] : [{ path, chunks: () => [ordered(Buffer.from(text, encoding))] }];
  });
  writeOutputs(outputs);
  return count;
}

/** What is not found where it was read, as the file has changed since, is left alone. */
function correct(text: string, { line, was, now }: Correction, inComment: boolean): string {
  const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length)];
  const from = starts[line - 1] ?? text.length;
  const own = text.slice(from, starts[line] ?? text.length).replace(/[\r\n]+$/, "");
  const value = inComment ? now.replaceAll("*/", "*\\/") : now;
  if (!was) {
    const arrow = /\/\/\s*(?:=+>|-+>|[→⇒⟶]|\w[\w ]*:)( ?)(?=\s*(?:\*\/)?\s*$)/.exec(own);
    const at = arrow && from + arrow.index + arrow[0].length;
    return at
      ? text.slice(0, at) + (arrow[1] ? "" : " ") + value + (text[at] === "*" ? " " : "") + text.slice(at)
      : text;
  }
  const stated = RegExp.escape(was.trim());
  const lead = String.raw`(?:\/\/|\/\*)(?:\s*=+>|\s*-+>)?(?:(?!\/\/)[^\r\n])*?(?:[\r\n][\s*>/]*)?(?<![\w$.])`;
  const window = text.slice(from, starts[line + 2] ?? text.length);
  const found = [...window.matchAll(new RegExp(`(?=(${lead})(${stated}))`, "g"))].find(
    ({ index }) => index < own.length && isOutsideStrings(own, index),
  );
  if (!found) return text;
  const at = from + found.index + found[1]!.length;
  return text.slice(0, at) + value + text.slice(at + found[2]!.length);
}

/** Whether `//` at this offset starts a comment, and is no part of an address in a string. */
function isOutsideStrings(line: string, at: number): boolean {
  return ![...line.matchAll(/\/\/.*|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`/g)].some(
    ({ 0: token, index }) => token[0] !== "/" && index < at && at < index + token.length,
  );
}
