import { dirname, resolve } from "node:path";
import { IMAGE_EXTENSIONS, imageData } from "../../base/images.ts";
import { decoded, outward } from "../../markup/url.ts";
import type { Picture } from "../../model/content.ts";
import type { Location } from "../../model/report.ts";
import { entryType } from "../../base/paths.ts";
import type { Fault } from "../../model/rules.ts";
import type { Outline } from "../outline.ts";

/** Declarations of plain values. Nothing in them can load a resource, or leave the attribute's element. */
const SAFE_STYLE = /^(?:(?!position)[a-z-]+:(?:[\w\s#%.,/+*-]|(?<=\b(?:rgba?|hsla?|calc|min|max|var))\(|\))*(?:;|$))*$/;

/** Turns a local file into a `data:` URL and keeps a remote address, for a link. It returns what is wrong, if anything. */
export function inlineImage(outline: Outline, picture: Picture, origin: Location): Fault | undefined {
  const { source, style } = picture;
  const badImage = (message: string): Fault => ({ rule: "bad-image", about: source, message });
  let problem: Fault | undefined;
  if (style && (style.length > 2000 || !SAFE_STYLE.test(style))) {
    picture.style = undefined;
    const message = `The style of the image "${picture.caption}" is left out. A style holds only sizes, colours and keywords.`;
    problem = { rule: "bad-image-style", about: picture.caption, message };
  }
  const remote = outward(source.replaceAll(" ", "%20")).href;
  if (remote) picture.source = remote;
  picture.scheme = /#gh-(dark|light)-mode-only$/.exec(source)?.[1];
  if (/^data:image\/[\w+.-]+[;,]/.test(source) || remote) return problem;
  picture.source = "";
  const file = [source, decoded(source), decoded(source.replace(/[?#].*/s, ""))]
    .map((path) => resolve(dirname(origin.file), path))
    .find((path) => entryType(path) === "file");
  if (!file) return badImage(`There is no image ${source}. Its path is relative to the file that names it.`);
  const data = imageData(file, origin);
  if (!data) return badImage(`${source} is no image that browsers show. Use one of ${IMAGE_EXTENSIONS}.`);
  outline.inputs.add(file);
  picture.source = data;
  return problem;
}
