import { slug } from "github-slugger";

/** A heading, with the anchor that links to it use. `kind` tells it from another of the same name. */
export interface Heading {
  anchor: string;
  title: string | null;
  kind: string;
}

/** How a heading is written. Without `needsTarget`, the id that sites give the heading is its anchor already. */
export interface Written {
  title: string | null;
  needsTarget: boolean;
}

/** The id that VitePress makes of a heading. GitHub and Docusaurus use github-slugger. */
function vitePressSlug(title: string): string {
  return title
    .normalize("NFKD")
    .replace(/[\u0300-\u036F]/g, "")
    .replace(/[\s~`!@#$%^&*()\-_+=[\]{}|\\;:"'“”‘’<>,.?/]+/g, "-")
    .replace(/^-+|-+$/g, "")
    .replace(/^(\d)/, "_$1")
    .toLowerCase();
}

/**
 * Sites give each heading an id of their own, in lower case. If that of the class `Stack` were the anchor of the function
 * `stack`, links would go astray. So such a heading gets its kind after it.
 */
export function writtenHeadings(headings: Heading[]): Written[] {
  const anchors = new Set(headings.map(({ anchor }) => anchor));
  const sites = [slug, vitePressSlug].map((make) => ({ make, taken: new Set<string>() }));
  const idsOf = (title: string): string[] =>
    sites.map(({ make, taken }) => {
      let id = make(title);
      for (let count = 1; taken.has(id); count++) id = `${make(title)}-${count}`;
      return id;
    });
  const apartFromAnchors = (title: string, kind: string): string =>
    idsOf(title).some((id) => anchors.has(id)) ? apartFromAnchors(`${title} (${kind})`, kind) : title;
  return headings.map(({ anchor, title: wanted, kind }) => {
    if (wanted === null) return { title: null, needsTarget: true };
    const isOwn = idsOf(wanted).every((id) => id === anchor);
    const title = isOwn ? wanted : apartFromAnchors(wanted, kind);
    for (const [at, id] of idsOf(title).entries()) sites[at]!.taken.add(id);
    return { title, needsTarget: !isOwn };
  });
}
