import { plural } from "../base/text.ts";
import { type ReleaseChange, type Diff, isRefused } from "../model/diff.ts";
import { placeText } from "../model/report.ts";
import { type Conclusion, conclude } from "./conclusion.ts";
import { githubCommand, uncheckedRows, type Relocate } from "./terminal/findings.ts";
import type { TextStyle, Paint } from "./terminal/style.ts";

const LEVELS: Record<ReleaseChange["level"], { name: string; heading: string; look: TextStyle }> = {
  major: { name: "Major", heading: "Breaking changes", look: "red" },
  unknown: { name: "Unknown", heading: "Changes to check by eye", look: "yellow" },
  minor: { name: "Minor", heading: "Additions and compatible changes", look: "green" },
  patch: { name: "Patch", heading: "Other changes", look: "faint" },
};
/** The JSON has all that the terminal leaves out. */
const MESSAGE_LINES = 25;

function isGrave({ level }: ReleaseChange): boolean {
  return level === "major" || level === "unknown";
}

function subjectOf({ from, path }: ReleaseChange, { packages }: Diff): string {
  if (!path) return from;
  return packages.length === 1 && from === packages[0]!.name ? path : `${from}: ${path}`;
}

function signatureLines({ before, after }: ReleaseChange): [sign: "-" | "+", line: string][] {
  const lines = (sign: "-" | "+", text: string | undefined): [typeof sign, string][] =>
    text?.split("\n").map((line) => [sign, line]) ?? [];
  return [...lines("-", before), ...lines("+", after)];
}

export function diffText(diff: Diff, paint: Paint): string {
  const changes = diff.changes.map((change) => {
    const { level, location, message, proof, accepted } = change;
    const { name, look } = LEVELS[level];
    const place = location ? `  ${paint(placeText(location), "faint")}` : "";
    const heading = `${paint(name, "bold", look)}  ${paint(subjectOf(change, diff), "bold")}${place}${accepted ? "  (accepted)" : ""}`;
    if (!isGrave(change)) return `${heading}  ${paint(message)}\n`;
    const lines = [
      ...message
        .split("\n")
        .slice(0, MESSAGE_LINES)
        .map((line) => paint(line)),
      ...signatureLines(change).map(([sign, line]) => paint(`${sign} ${line}`, sign === "-" ? "red" : "green")),
      ...(proof ? ["This compiled before, and no longer does:", `  ${paint(proof, "cyan")}`] : []),
    ];
    return `${heading}\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
  });
  const gap = diff.changes.some((change) => !isGrave(change)) ? "\n" : "";
  return changes.join("") + gap + summary(diff, paint);
}

function summary(diff: Diff, paint: Paint): string {
  const { base, bump, changes, packages, tests, notes } = diff;
  const levels = Map.groupBy(changes, ({ level }) => level);
  const unknown = levels.get("unknown")?.length ?? 0;
  const rows: [string, string][] = [
    ["Base", base],
    ...packages.map(({ name, before, after, allowed }): [string, string] => [
      "Package",
      `${name} ${before ?? "?"} → ${after ?? "?"}, which allows a ${allowed} change`,
    ]),
    ["Changes", [...levels].map(([level, all]) => `${all.length} ${level}`).join(", ") || "none"],
    ["Tests", testsText(tests)],
    ...uncheckedRows(diff.unchecked),
    ...notes.map((note): [string, string] => ["Note", note]),
  ];
  const doubt = unknown > 0 && bump !== "major" ? ` at least, as ${plural(unknown, "change")} could not be judged` : "";
  const caveat =
    doubt || (diff.unchecked.length > 0 && bump !== "major" ? " at least, as not all could be checked" : "");
  rows.push(["Release", `This is a ${bump} release${caveat}.`]);
  const { line, look } = concludeDiff(diff);
  return `${rows.map(([label, value]) => `${paint(label.padEnd(11), "faint")} ${paint(value)}\n`).join("")}${paint(line, "bold", look)}\n`;
}

export function concludeDiff({ changes, packages, unchecked }: Diff): Conclusion {
  const refused = changes.filter((change) => isRefused(change, packages)).length;
  return conclude({ failure: refused > 0 ? `${plural(refused, "change")} not allowed` : undefined, unchecked });
}

function testsText(tests: Diff["tests"]): string {
  if (!tests) return "not run";
  const more = tests.notRun.length > 0 ? "; some could not be" : "";
  return tests.compared === 0
    ? "none of the base's ran on today's code"
    : `${tests.compared} of the base's were run on today's code${more}`;
}

/** An error for each change that is not allowed, and a warning for each that could not be judged. */
export function diffAnnotations(diff: Diff, relocate: Relocate): string {
  const annotation = (change: ReleaseChange): string => {
    const { level, message, proof, location, accepted } = change;
    const isError = isRefused(change, diff.packages);
    if (!isError && (level !== "unknown" || accepted)) return "";
    const text = proof ? `${message}\nThis no longer compiles: ${proof}` : message;
    return githubCommand(
      isError ? "error" : "warning",
      `${LEVELS[level].name} change: ${subjectOf(change, diff)}`,
      text,
      location && relocate(location),
    );
  };
  return diff.changes.map(annotation).join("");
}

/** The comment that the notes start with. It lets a later run replace them. */
export const NOTES_MARK = "<!-- manager diff, format 1 -->";

/** The changes as Markdown. */
export function diffNotes(diff: Diff): string {
  const sections = [...Map.groupBy(diff.changes, ({ level }) => level)].map(([level, changes]) => {
    const entries = changes.map((change) => {
      const [first = "", ...details] = change.message.split("\n");
      const block = [...details, ...(isGrave(change) ? signatureLines(change).map((line) => line.join(" ")) : [])];
      const subject =
        first.startsWith(`\`${change.path}\``) && subjectOf(change, diff) === change.path
          ? ""
          : `${inlineCode(subjectOf(change, diff))}: `;
      return `- ${subject}${prose(first)}\n${fenced(block, details.length > 0 ? "text" : "diff")}`;
    });
    return `### ${LEVELS[level].heading}\n\n${entries.join("")}`;
  });
  return `${NOTES_MARK}\n## Changes since ${prose(diff.base)}\n\n${sections.join("\n") || "The API is unchanged.\n"}`;
}

function longestRun(text: string): number {
  return Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length));
}

function inlineCode(text: string): string {
  const ticks = "`".repeat(longestRun(text) + 1);
  return ticks.length > 1 ? `${ticks} ${text} ${ticks}` : `\`${text}\``;
}

/** Keeps a message's spans of code, and escapes all else that Markdown or HTML would read. */
function prose(text: string): string {
  return text.replace(/(?<!`)`[^`]+`(?!`)|[\\`*_[\]<>&|~@#!]/g, (part) => (part.length > 1 ? part : `\\${part}`));
}

function fenced(lines: string[], language: string): string {
  if (lines.length === 0) return "";
  const fence = "`".repeat(Math.max(3, longestRun(lines.join("\n")) + 1));
  return `\n${[fence + language, ...lines, fence].map((line) => `  ${line}\n`).join("")}\n`;
}
