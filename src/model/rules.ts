import type { FindingCode } from "./report.ts";

/** The options without which some rules are not checked. */
export type RuleOption = "doctests" | "typecheck" | "spellCheck" | "mutating";

interface RuleInfo {
  code: FindingCode;
  needs?: RuleOption;
  /** Set if findings with the same message have the same cause, wherever they are. */
  repeats?: true;
}

/**
 * Every kind of finding. Baselines store these names, so a name never changes. A failing test, example or suite has
 * the code of its outcome in place of the one given here.
 */
const CATALOGUE = {
  "failing-test": { code: "bug" },
  "failing-suite": { code: "bug" },
  "failing-example": { code: "bug", needs: "doctests" },
  "focused-test": { code: "bad-test" },
  "test-type-error": { code: "bad-test", needs: "typecheck" },
  "unimplemented-feature": { code: "unimplemented" },
  "unimplemented-module": { code: "unimplemented" },
  "undocumented-feature": { code: "undocumented" },
  "misplaced-feature": { code: "misplaced" },
  "incomplete-description": { code: "missing-doc" },
  "untested-feature": { code: "missing-test" },
  "weak-test": { code: "weak-test", needs: "mutating" },
  "below-minimum": { code: "below-minimum" },
  "hidden-item": { code: "bad-doc" },
  "unknown-parameter": { code: "bad-doc" },
  "unknown-inherited-doc": { code: "bad-doc" },
  "unknown-language": { code: "bad-doc", repeats: true },
  "misspelt-words": { code: "bad-doc", needs: "spellCheck" },
  "bad-link": { code: "bad-doc", repeats: true },
  "bad-image": { code: "bad-doc", repeats: true },
  "bad-image-style": { code: "bad-doc" },
  "bad-include": { code: "bad-doc" },
  "result-off-signature": { code: "bad-doc" },
  "example-fragment": { code: "bad-doc", needs: "doctests", repeats: true },
  "example-type-error": { code: "bad-doc", needs: "typecheck" },
  "examples-not-type-checked": { code: "bad-doc", needs: "typecheck" },
  "lost-entry-point": { code: "bad-doc" },
  "no-entry-point": { code: "bad-doc" },
  "private-workspace": { code: "bad-doc" },
  "no-exports": { code: "bad-doc" },
  "empty-manual": { code: "bad-doc" },
  "broken-reexport": { code: "bad-doc", repeats: true },
  "unreadable-exports": { code: "bad-doc", repeats: true },
  "skipped-test": { code: "agenda" },
  "open-annotation": { code: "agenda" },
} satisfies Record<string, RuleInfo>;

export type Rule = keyof typeof CATALOGUE;
export const RULES: Record<Rule, RuleInfo> = CATALOGUE;

/** What a finding is, however its message is worded. */
export interface FindingIdentity {
  rule: Rule;
  /** The user's own text that tells it from others of its rule, such as the target of a link. */
  about?: string | undefined;
  /** Findings of one rule with the same cause are reported as one. */
  cause?: string | undefined;
}

/** A fault, before it is attached to a feature or a section. */
export interface Fault extends FindingIdentity {
  message: string;
}

/** The key of a finding's identity. As a symbol, it stays out of the JSON report. */
export const IDENTITY: unique symbol = Symbol("identity");
