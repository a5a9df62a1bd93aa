import { type Feature, KIND_GROUPS } from "../report/report.ts";
import type { View } from "./view.ts";

/** The groups of toggles in the top bar, with the tags of each and their labels. */
export const GROUPS: [title: string, labels: Record<string, string>][] = [
  ["Visibility", { unimplemented: "Unimplemented", protected: "protected", private: "private", public: "public" }],
  [
    "Type",
    { ...Object.fromEntries(Object.keys(KIND_GROUPS).map((kind) => [kind, kind])), "static-method": "static method" },
  ],
  ["Status", { undocumented: "Undocumented", hidden: "Hidden", misplaced: "Misplaced", moved: "Moved" }],
  ["Documentation", { "missing-doc": "Missing doc", "bad-doc": "Bad doc", agenda: "Agenda", log: "Log" }],
  [
    "Tests",
    {
      "missing-test": "Missing test",
      "bad-test": "Bad test",
      untestable: "Untestable",
      bug: "Bug",
      success: "Success",
      benchmark: "Benchmark",
    },
  ],
];

export const LABELS: Record<string, string> = Object.assign({}, ...GROUPS.map(([, labels]) => labels));

export function tagsOf({ dev }: View, { visibility, kind, side, status }: Feature): string[] {
  return [
    visibility,
    kind === "method" && side === "static" ? "static-method" : kind,
    ...(dev && status ? [status] : []),
  ];
}

/** How many features and reports on the page have each tag. */
export function countTags(view: View): Map<string, number> {
  const counts = new Map<string, number>();
  const count = (tag: string): unknown => counts.set(tag, (counts.get(tag) ?? 0) + 1);
  for (const feature of view.features) tagsOf(view, feature).forEach(count);
  if (!view.dev) return counts;
  for (const { code } of view.report.findings)
    if (code === "missing-doc" || code === "missing-test" || code === "bad-doc") count(code);
  for (const { items, tests, benchmarks } of view.topics.values()) {
    for (const item of items) if (item.type === "annotation") count(item.kind);
    for (const { outcome } of tests) count(outcome);
    for (const { outcome, results } of benchmarks) {
      if (outcome !== "success") count(outcome);
      if (outcome === "success" || results.length > 0) count("benchmark");
    }
  }
  return counts;
}
