import { type Feature, FINDING_NAMES, type FindingCode, KIND_GROUPS } from "../../model/report.ts";
import type { View } from "./view.ts";

const findings = (...codes: FindingCode[]): Record<string, string> =>
  Object.fromEntries(codes.map((code) => [code, FINDING_NAMES[code]]));

/** The groups of toggles in the top bar, with the tags of each and their labels. */
export const GROUPS: [title: string, labels: Record<string, string>][] = [
  ["Visibility", { ...findings("unimplemented"), protected: "protected", private: "private", public: "public" }],
  [
    "Type",
    { ...Object.fromEntries(Object.keys(KIND_GROUPS).map((kind) => [kind, kind])), "static-method": "static method" },
  ],
  ["Status", { ...findings("undocumented"), hidden: "Hidden", ...findings("misplaced"), moved: "Moved" }],
  ["Documentation", { ...findings("missing-doc", "bad-doc", "agenda"), log: "Log" }],
  [
    "Tests",
    {
      ...findings("missing-test", "weak-test", "bad-test", "untestable", "bug"),
      success: "Success",
      benchmark: "Benchmark",
    },
  ],
];

export const LABELS: Record<string, string> = Object.assign({}, ...GROUPS.map(([, labels]) => labels));

export function tagsOf(view: View, { visibility, kind, side, status, anchor }: Feature): string[] {
  // What is private need not be described, so the summary does not count it.
  const excused = status === "undocumented" && !view.findings.get(anchor)?.some(({ code }) => code === status);
  return [
    visibility,
    kind === "method" && side === "static" ? "static-method" : kind,
    ...(view.dev && status && !excused ? [status] : []),
  ];
}

/** How many features and reports on the page have each tag. */
export function countTags(view: View): Map<string, number> {
  const counts = new Map<string, number>();
  const count = (tag: string): unknown => counts.set(tag, (counts.get(tag) ?? 0) + 1);
  for (const feature of view.features) tagsOf(view, feature).forEach(count);
  if (!view.dev) return counts;
  for (const { code, suite } of view.report.findings)
    if (["missing-doc", "missing-test", "weak-test", "bad-doc", "agenda"].includes(code) || suite) count(code);
  for (const { items, tests, benchmarks } of view.topics.values()) {
    for (const item of items) if (item.type === "annotation" && item.kind === "log") count(item.kind);
    for (const { outcome } of tests) count(outcome);
    for (const one of benchmarks) {
      if (one.outcome !== "success") count(one.outcome);
      if (view.isDrawn(one)) count("benchmark");
    }
  }
  return counts;
}
