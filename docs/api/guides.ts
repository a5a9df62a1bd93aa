// The README and the docs as pages, so that CI can run and type-check their code.
import { readdirSync } from "node:fs";
import { config, page, spec } from "manager";

config({ title: "Manager's guides", bdir: "../..", doctests: true, typecheck: true });

const guides = readdirSync(new URL("..", import.meta.url)).filter((name) => name.endsWith(".md"));
for (const path of ["../../README.md", ...guides.map((name) => `../${name}`)]) spec(`=${path}`, page(path));
