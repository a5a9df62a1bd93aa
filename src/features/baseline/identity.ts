import { oneLine } from "../../base/text.ts";
import { type FindingIdentity, type Rule } from "../../model/rules.ts";

/** A finding's identity as the baseline stores it: the rule's name, and after a space what the finding is about. */
export function idOf({ rule, about = "" }: FindingIdentity): string {
  return `${rule} ${withoutLines(about)}`.trim();
}

/** The rule of a stored id. A later release may have written one that is not known here. */
export function ruleOf(id: string): string {
  return id.split(" ", 1)[0]!;
}

/** Line numbers change with every edit, so the baseline has none. */
export function withoutLines(text: string): string {
  return oneLine(text.replace(/\b([Ll]ine) \d+/g, "$1").replace(/(\.[a-z]+):\d+/g, "$1")).trim();
}

/**
 * The messages of the releases whose baselines have no ids. The groups of a pattern are what the finding is about.
 * This table describes stored files, so it does not change when a message is reworded.
 */
const EARLY_WORDING: [Rule, RegExp][] = [
  ["unimplemented-feature", /^It is described, but not implemented/],
  ["unimplemented-module", /^There is no module (.+) for this section/],
  ["undocumented-feature", /^Neither the spec nor a doc comment describes it/],
  ["misplaced-feature", /^It is (?:implemented (?:on|in)|an alias of|built in,) /],
  ["incomplete-description", /^It lacks (?:a (paragraph) for users)?(?: and )?(?:a (signature))?/],
  ["untested-feature", /^It has no test/],
  ["hidden-item", /^It is hidden, so no user sees this item/],
  ["unknown-parameter", /^@param (.+?) names no parameter/],
  ["unknown-inherited-doc", /^\{@inheritDoc (.+)\} names no feature/],
  ["unknown-language", /^The language (.+?) is not known/],
  ["bad-link", /^Bad link to (.*?): (?:There is no such|More than one|An include stands)/],
  ["bad-image", /^There is no image (.*)\. Its path|^(.+) is no image that browsers show/],
  ["bad-image-style", /^The style of the image "(.*)" is left out/],
  ["bad-include", /^\{@include(?:Code)? (.*?)\} (?:is not read|names|includes itself)/],
  ["result-off-signature", /^In a test it .*, which fits none of its signatures/],
  ["example-fragment", /^An example is not run\. It uses (.+), which it does not define/],
  ["example-type-error", /^Type error in an example: (.*)/],
  ["examples-not-type-checked", /^No example is type-checked/],
  ["lost-entry-point", /^The entry point (.+?) is .+, and neither that nor its source is there/],
  ["no-entry-point", /^(.+) names no entry point/],
  ["private-workspace", /^Every package of this workspace is private/],
  ["no-exports", /^No export was found in (.+?)\. (?:Export something|To list)/],
  ["broken-reexport", /^(.+) is re-exported, but /],
  ["unreadable-exports", /^All of (.+) is re-exported|^(?:Exports|Members of (.+)) are made here/],
  ["failing-example", /^An example fails: It threw (.*)/],
  ["failing-example", /^An example fails: The code block cannot be parsed: (.*)\. Mend it/],
  ["failing-example", /^An example fails: (\S+) (?:does not export (\S+?)\.(?: |$)|has no (default) export)/],
  ["failing-example", /^An example fails: (?:The package has no entry point (.+)\.$|(\S+) is not defined[.,])/],
];

/** The id of an entry that was stored without one. It is undefined for a message that no release wrote. */
export function idFromEarlyWording(message: string): string | undefined {
  for (const [rule, pattern] of EARLY_WORDING) {
    const groups = pattern.exec(message)?.slice(1);
    if (groups) return idOf({ rule, about: groups.filter(Boolean).join(" ") });
  }
  const words = /^Not in the dictionary: (.*)\.$/.exec(message)?.[1];
  if (words) return idOf({ rule: "misspelt-words", about: words.replace(/ \([^)]*\?\)/g, "") });

  const failure = /^An example fails: (.*)/.exec(message)?.[1];
  if (failure === undefined) return undefined;
  const results = failure.replace(/\bLine: |\bstated: (?:throws )?|\bThe stated result | is never reached\./g, "");
  return idOf({ rule: "failing-example", about: results === failure ? "" : results });
}
