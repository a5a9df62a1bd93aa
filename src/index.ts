export { config, hide, manage, move, packageJson, spec } from "./spec/calls.ts";
export { coda, code, dev, each, error, example, image, page, setup, teardown, value } from "./spec/items.ts";
export { eq, expr, raises, succeeds, throws } from "./spec/predicates.ts";
export { run } from "./pipeline/api.ts";
