import { readFileSync, statSync } from "node:fs";
import type { Location } from "../api.d.ts";
import { ManagerError, messageOf } from "./error.ts";
import { LIMITS } from "./limits.ts";
import { noteLook } from "./looks.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Reads a file of bounded size. `from` is the place that named it, for the error. */
export function readBytes(file: string, from?: Location): Buffer {
  noteLook({ kind: "content", path: file });
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Error("it is not a file");
    if (stats.size <= LIMITS.fileBytes) return readFileSync(file);
  } catch (error) {
    const reason = (error as { code?: string }).code === "ENOENT" ? "there is no such file" : messageOf(error);
    throw new ManagerError(`Cannot read ${file}: ${reason}.`, "Check the path and its permissions.", from);
  }
  throw new ManagerError(
    `The file is larger than ${LIMITS.fileBytes / 1024 / 1024} MB.`,
    "Split it, or leave it out of the spec.",
    { file, line: 1 },
  );
}

/** The one way in for text: UTF-8 or UTF-16, given back without a BOM and with `\n` line ends. */
export function readText(file: string, from?: Location): string {
  const bytes = readBytes(file, from);
  const wide = wideEncoding(bytes);
  let text: string;
  try {
    text = (wide ? new TextDecoder(wide as "utf-16", { fatal: true }) : utf8).decode(bytes);
    if (wide && text.startsWith("\0")) throw new Error("UTF-32");
  } catch {
    const before = wide ? "" : bytes.toString("utf8").split("\uFFFD", 1)[0]!;
    throw new ManagerError("The file is neither UTF-8 nor UTF-16.", "Save it as UTF-8.", {
      file,
      line: before.split("\n").length,
    });
  }
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export function wideEncoding([a, b]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || a === 0) return "utf-16be";
  return undefined;
}

/** Gives the function from an offset in `text` to its line, counted from 1. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return (offset) => {
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}

/** Removes the common indentation and the blank lines at both ends. */
export function dedent(text: string): string {
  const lines = text.trimEnd().split("\n");
  const first = lines.findIndex((line) => line.trim() !== "");
  let indent = Infinity;
  for (const line of lines) if (line.trim()) indent = Math.min(indent, line.length - line.trimStart().length);
  return lines
    .slice(Math.max(first, 0))
    .map((line) => line.slice(indent))
    .join("\n");
}

/** A range of source, with its later lines moved left by the indentation of the line that it starts on. */
export function unindent(source: string, start: number, excerpt: string): string {
  if (!excerpt.includes("\n")) return excerpt;
  const head = source.slice(source.lastIndexOf("\n", start) + 1, start);
  const indent = head.slice(0, head.length - head.trimStart().length);
  return excerpt.replaceAll(`\n${indent}`, "\n");
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function oneLine(text: string): string {
  return text.replace(/\s*\n\s*/g, " ");
}

/** A character as its escape, for where it must not stand itself. */
export function unicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** `my-name` as `myName`. */
export function identifierOf(name: string): string {
  return name.replace(/[-. ]+(.)/g, (_, next: string) => next.toUpperCase());
}

/** Two texts, each on one line of about `length` characters. What they start with is left out, where it would hide the change. */
export function shortChange(before: string, after: string, length: number): [before: string, after: string] {
  const [old, current] = [oneLine(before), oneLine(after)];
  const context = 15;
  let same = 0;
  while (same < old.length && old[same] === current[same]) same++;
  const from = same > length - context && old !== current ? same - context : 0;
  const shorten = (text: string): string =>
    `${from > 0 ? "…" : ""}${text.slice(from, from + length).toWellFormed()}${text.length > from + length ? "…" : ""}`;
  return [shorten(old), shorten(current)];
}
