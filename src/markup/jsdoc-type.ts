const PRIMITIVES = /(?<![\w$."'])(?:String|Number|Boolean|Undefined|Null|Void)(?![\w$."':<])/g;

/** A JSDoc type as TypeScript reads it: `Array.<Number>` is `Array<number>`, and `*` is `any`. */
export function asTypeScript(type: string): string {
  return type
    .replace(/(?<=\w)\.</g, "<")
    .replace(/(?<=^|[<(,|:.]\s?)[*?](?=\s?(?:[>),|=]|$))/g, "any")
    .replace(/(?<=^|[<(,|]\s?)!(?=\w)/g, "")
    .replace(/^\?(\w[^|=]*)$/, "$1 | null")
    .replace(/\bObject</g, "Record<")
    .replace(PRIMITIVES, (name) => name.toLowerCase());
}
