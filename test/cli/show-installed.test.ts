import { expect, test } from "bun:test";
import { once } from "../support/once.ts";
import { Project } from "../support/project.ts";

const types = (name, text) => ({
  [`node_modules/@types/${name}/package.json`]: JSON.stringify({ name: `@types/${name}`, types: "index.d.ts" }),
  [`node_modules/@types/${name}/index.d.ts`]: text,
});
const project = once(() =>
  new Project({
    ...types("core", "export interface Reply { /** Sets the status. */ status(code: number): this }"),
    ...types(
      "web",
      'import * as core from "core";\nexport = web;\ndeclare function web(): void;\ndeclare namespace web { interface Reply extends core.Reply {} }',
    ),
    ...types(
      "belt",
      "export = _;\ndeclare const _: _.Static;\ndeclare namespace _ { interface Static { /** Waits. */ debounce(): void } }",
    ),
    "node_modules/@types/belt/debounce.d.ts": 'import { debounce } from "./index";\nexport = debounce;',
  }).copy("node_modules/@types/node", "node_modules/@types/node"),
);

test.each([
  ["web.Reply#status", "Sets the status."],
  ["belt/debounce", "Waits."],
  ["node:process.env", "user environment"],
  ["node:console.log", "log("],
  ["node:path.join", "Join all arguments"],
  ["fs.readFile", "readFile"],
])("show finds %s, under that name", async (query, said) => {
  const { output } = await project().manager("show", query);
  expect(output).toStartWith(`${query}  `);
  expect(output).toContain(said);
});
