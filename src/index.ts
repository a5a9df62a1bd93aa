export { config, hide, manage, move, owner, packageJson, spec, suite } from "./run/worker/spec/calls.ts";
export { clock } from "./run/worker/spec/clock.ts";
export { spy } from "./run/worker/spec/doubles.ts";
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
} from "./run/worker/spec/items.ts";
export { eq, expr, raises, snapshot, succeeds, throws, verify } from "./run/worker/spec/predicates.ts";
export { like, near } from "./run/worker/spec/shapes.ts";
export { run } from "./commands/run.ts";
