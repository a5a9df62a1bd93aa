import { extname } from "node:path";
import type { Location } from "../api.d.ts";
import { readBytes } from "./text.ts";

const TYPES = new Map(
  Object.entries({
    png: "png",
    jpg: "jpeg",
    jpeg: "jpeg",
    gif: "gif",
    webp: "webp",
    avif: "avif",
    svg: "svg+xml",
    ico: "x-icon",
    bmp: "bmp",
  }),
);

export const IMAGE_EXTENSIONS: string = [...TYPES.keys()].join(", ");

/** A file as a `data:` URL, or undefined if it is no image that browsers show. `from` is the place that names it. */
export function imageData(file: string, from?: Location): string | undefined {
  const type = TYPES.get(extname(file).slice(1).toLowerCase());
  return type && `data:image/${type};base64,${readBytes(file, from).toString("base64")}`;
}
