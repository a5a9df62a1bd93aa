export { config, hide, manage, move, owner, packageJson, spec, suite } from "./spec/calls.ts";
export { clock } from "./spec/clock.ts";
export { spy } from "./spec/doubles.ts";
export {
  agree,
  coda,
  code,
  dev,
  each,
  error,
  example,
  forAll,
  image,
  only,
  page,
  setup,
  skip,
  teardown,
  todo,
  value,
} from "./spec/items.ts";
export { eq, expr, raises, snapshot, succeeds, throws, verify } from "./spec/predicates.ts";
export { like, near } from "./spec/shapes.ts";
export { run } from "./pipeline/api.ts";
