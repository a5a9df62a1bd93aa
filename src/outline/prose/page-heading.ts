import { type Block, type Inline, isRemoteImage, plainText } from "../../model/content.ts";

/** An image from elsewhere, alone or as all of a link. */
function isBadge(inline: Inline): boolean {
  if (typeof inline === "string") return false;
  if (inline.type === "link") return !!inline.href && inline.content.length > 0 && inline.content.every(isBadge);
  return isRemoteImage(inline);
}

/**
 * What a page's heading has beside its plain title. READMEs put badges after their name: those become a paragraph of
 * their own. `heading` is set if the words differ from the title, or hold a link that leads elsewhere.
 */
export function splitHeading(content: Inline[]): { heading?: Inline[]; badges?: Block } {
  const words = content.filter((inline) => !isBadge(inline));
  const text = plainText(words)
    .replace(/\s+/g, " ")
    .replace(/[ ·•|:–—-]{1,20}$/, "")
    .trim();
  if (text && words.length < content.length)
    return { heading: [text], badges: { type: "paragraph", content: content.filter(isBadge) } };
  const link = words.find((inline) => typeof inline !== "string" && inline.type === "link" && inline.href);
  return link ? { heading: words.map((inline) => (inline === link ? link : plainText([inline]))) } : {};
}
