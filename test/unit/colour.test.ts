import { expect, test } from "bun:test";
import { colourBlock } from "../../src/output/html/code/tokens.ts";

const marked = (code) => colourBlock(code).markup.replace(/<span class="(.)">([^<]*)<\/span>/g, "$1[$2]");

test.each([
  ["const a = b.c(1);", "k[const] n[a] k[=] n[b].f[c](n[1]);"],
  ["import { from } from 'x'", "k[import] { from } k[from] s[&#x27;x&#x27;]"],
  ["`a${b}c`", "s[`a]k[${]bk[}]s[c`]"],
  ["of<T>({ next: x => x < 1 })", "f[of]&lt;f[T]&gt;({ f[next]k[:] x k[=&gt;] x k[&lt;] n[1] })"],
  ["/* <b>\n</b> */", "c[/* &lt;b&gt;]\nc[&lt;/b&gt; */]"],
])("the colours of %j", (code, expected) => expect(marked(code)).toBe(expected));
