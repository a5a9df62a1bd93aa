const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#x27": "'" };
const decoded = (text) => text.replace(/&(amp|lt|gt|quot|#x27);/g, (_, name) => ENTITIES[name]);

/** A page as an HTML parser sees it: its elements in order, and the text of those that fit a selector. */
export function readPage(html, selector = "main") {
  const elements = [];
  let text = "";
  new HTMLRewriter()
    .on("*", {
      element: ({ tagName, attributes }) =>
        void elements.push({
          tag: tagName,
          ...Object.fromEntries([...attributes].map(([name, value]) => [name, decoded(value)])),
        }),
    })
    .on(selector, { text: (chunk) => void (text += chunk.text) })
    .transform(html);
  return { elements, text: decoded(text) };
}
