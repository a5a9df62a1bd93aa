import type { Link } from "../model/content.ts";

const SCHEME = /^([a-z][a-z\d+.-]*):/i;
const ALLOWED = new Set(["http", "https", "ftp", "mailto"]);

export function hasScheme(target: string): boolean {
  return SCHEME.test(target);
}

/** The only way that an address from a user becomes an `href`. */
export function outward(url: string): Pick<Link, "href" | "problem"> {
  if (!ALLOWED.has(SCHEME.exec(url)?.[1]!.toLowerCase() ?? ""))
    return { problem: "A link's scheme is http, https, ftp or mailto." };
  return URL.canParse(url) && !/\s/.test(url) ? { href: url } : { problem: "This is not a valid address." };
}

export function decoded(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}
