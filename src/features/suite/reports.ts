import { readFileSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { XMLParser } from "fast-xml-parser";
import type { Hits, SuiteCase } from "../../model/suite.ts";
import { entryType, realPath } from "../../base/paths.ts";
import { wideEncoding } from "../../base/text.ts";

type Element = Record<string, any>;

const FRAME = /^\s*(?:at|❯) (?:.*[ (])?((?:file:\/\/)?[^\s()]+?):(\d+):\d+\)?(?: \{)?$/;

/** Reads a runner's report, in UTF-8 or UTF-16. Unlike a source file, it may have any size and hold stray bytes. */
export function readReport(file: string): string {
  const bytes = readFileSync(file);
  return new TextDecoder((wideEncoding(bytes) ?? "utf-8") as "utf-8").decode(bytes);
}

/** Throws if it is no JUnit report. Paths are from `folder`. */
export function readJunit(xml: string, folder: string): SuiteCase[] {
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: "@",
    alwaysCreateTextNode: true,
    parseTagValue: false,
    htmlEntities: true,
    processEntities: { maxTotalExpansions: Infinity, maxExpandedLength: Infinity },
    isArray: (name) => !name.startsWith("@"),
  });
  const isFile = (name: string | undefined): name is string => !!name && entryType(resolve(folder, name)) === "file";
  const cases: SuiteCase[] = [];
  const visit = (element: Element, above: string[]): void => {
    const name: string | undefined = element["@name"];
    const names = name && !isFile(name) ? [...above, name] : above;
    for (const one of (element.testcase ?? []) as Element[]) {
      const [problem] = [...(one.failure ?? []), ...(one.error ?? [])] as Element[];
      const [message = "", body = ""] = [problem?.["@message"], problem?.["#text"]] as string[];
      const file = [one["@file"], one["@classname"], one["@name"]].find(isFile);
      const state = problem ? "failed" : "passed";
      cases.push(
        withPlace(folder, {
          name: [...names, one["@name"] ?? ""].join(" > "),
          state: one.skipped ? "skipped" : state,
          file: file && resolve(folder, file),
          line: Number(one["@line"]) || undefined,
          milliseconds: one["@time"] ? Number(one["@time"]) * 1000 : undefined,
          text: body.replace(/\s/g, "").includes(message.replace(/\s/g, "")) ? body : `${message}\n${body}`,
        }),
      );
    }
    for (const inner of element.testsuite ?? []) visit(inner, names);
  };
  const root: Element = parser.parse(xml, true);
  visit({ ...(root.testsuites?.[0] ?? root), "@name": undefined }, []);
  return cases;
}

/** Takes the place of a failure from its backtrace, and keeps only the project's own frames. */
export function withPlace(folder: string, one: SuiteCase): SuiteCase {
  if (one.state !== "failed") return one;
  let place: { file: string; line: number } | undefined;
  const lines = stripVTControlCharacters(one.text)
    .split("\n")
    .filter((text) => {
      const [, written, line] = FRAME.exec(text) ?? [];
      if (!written) return !/^\s+at .*(?:<anonymous>|native|index \d+)\)?$/.test(text);
      const file = written.startsWith("file:") ? fileURLToPath(written) : resolve(folder, written);
      if (/[\\/]node_modules[\\/]/.test(file) || !entryType(file)) return false;
      if (!place || (file === one.file && place.file !== file)) place = { file, line: Number(line) };
      return true;
    });
  return {
    ...one,
    ...place,
    text: lines.join("\n").replaceAll(`file://${folder}/`, "").replaceAll(`${folder}/`, "").trim(),
  };
}

/** Adds the counts of an LCOV file to `files`. */
export function readLcov(text: string, folder: string, files: Map<string, Hits>): void {
  const add = <Key>(counts: Map<Key, number>, key: Key, count: string | undefined): unknown =>
    counts.set(key, (counts.get(key) ?? 0) + (Number(count) || 0));
  let hits: Hits | undefined;
  let found = 0;
  let starts = new Map<string, number[]>();
  for (const [, key, value] of text.matchAll(/^(SF|DA|FN|FNDA|FNF|FNH|BRDA):(.*?)\r?$/gm)) {
    const parts = value!.split(",");
    if (key === "SF") {
      const file = realPath(isAbsolute(value!) ? value! : resolve(folder, value!));
      hits = files.getOrInsert(file, { lines: new Map(), functions: new Map(), uncalled: false });
      starts = new Map();
    } else if (key === "DA" && hits) add(hits.lines, Number(parts[0]), parts[1]);
    else if (key === "BRDA" && hits) {
      hits.arms ??= new Map();
      add(hits.arms, parts.slice(0, -1).join(), parts.at(-1));
    } else if (key === "FNF") found = Number(value);
    else if (key === "FNH" && hits) hits.uncalled ||= Number(value) < found;
    else if (key === "FN") starts.set(parts.at(-1)!, [...(starts.get(parts.at(-1)!) ?? []), Number(parts[0])]);
    else if (key === "FNDA" && hits) add(hits.functions, starts.get(parts.at(-1)!)?.shift() ?? 0, parts[0]);
  }
}

/** The tests in a command's output, if that is in the Test Anything Protocol. A comment names the tests below it. */
export function readTap(output: string): SuiteCase[] | undefined {
  if (!/^TAP version \d+/m.test(output)) return undefined;
  let group = "";
  const cases: SuiteCase[] = [];
  for (const [, comment, not, name = "", details = ""] of output.matchAll(
    /^(?:# (.*)|(not )?ok \d+ ?(.*)((?:\r?\n {2}.*)*))/gm,
  )) {
    if (comment !== undefined) group = `${comment} > `;
    else {
      const ran = not ? "failed" : "passed";
      const text = details.replace(/^ *(?:---|\.\.\.|at: .*|stack: [^]*)$/gm, "").trim();
      cases.push({
        // node-tap adds the time, which differs from run to run.
        name: group + name.replace(/\s*# time=.*$/, ""),
        state: /# (?:skip|todo)/i.test(name) ? "skipped" : ran,
        file: undefined,
        line: undefined,
        text,
      });
    }
  }
  return cases;
}
