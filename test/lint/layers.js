// Which part of src may import which. A file belongs to the longest name that its path starts with.
const SHARED = ["base", "syntax", "model", "markup"];
const STEPS = ["analyze", "outline", "plan", "report"];
const WORKER = [...SHARED, "run/verdict.ts", "run/worker"];
const FEATURES = [
  "baseline",
  "benchmark",
  "copy",
  "examples",
  "init",
  "mutate",
  "shards",
  "suite",
  "typecheck",
  "update",
].map((name) => `features/${name}`);

export const LAYERS = {
  "api.d.ts": [],
  base: [],
  syntax: ["base"],
  model: ["base"],
  markup: ["base", "model"],

  // The steps, in order.
  analyze: SHARED,
  outline: [...SHARED, "analyze"],
  plan: [...SHARED, "analyze", "outline"],
  "run/verdict.ts": ["model"],
  "run/supervise": ["base", "model", "run/verdict.ts"],
  report: [...SHARED, ...STEPS, "run/verdict.ts"],
  output: SHARED,
  "output/html/browser": [],

  // The worker's thread. Only its entry knows the features that run in it.
  "run/worker": [...WORKER, "analyze"],
  "features/benchmark/worker": WORKER,
  "features/examples/worker": WORKER,
  "features/mutate/worker": [...WORKER, "features/examples/worker"],
  "run/worker/requests.ts": [
    ...WORKER,
    ...["benchmark", "examples", "mutate"].map((name) => `features/${name}/worker`),
  ],
  "run/worker/main.ts": ["run/worker/requests.ts", "index.ts"],

  "features/baseline": SHARED,
  "features/benchmark": [...SHARED, "run/supervise"],
  "features/copy": ["base", "syntax", "analyze"],
  // It runs the whole pipeline, once for each release.
  "features/diff": [...SHARED, ...STEPS, ...FEATURES, "run/supervise", "output", "pipeline"],
  "features/examples": [...SHARED, ...STEPS],
  "features/hook": SHARED,
  "features/init": [...SHARED, "analyze", "features/suite"],
  "features/mutate": [...SHARED, "analyze", "outline", "plan", "run/supervise", "features/copy", "features/suite"],
  "features/shards": [...SHARED, "outline", "pipeline"],
  "features/show": [...SHARED, "analyze", "pipeline"],
  "features/suite": [...SHARED, "analyze", "outline", "run/supervise", "features/copy", "features/suite/probe"],
  // These files run inside the project's own test runner.
  "features/suite/probe": ["base", "model"],
  "features/typecheck": [...SHARED, "analyze", "outline", "output"],
  "features/update": SHARED,
  "features/watch": [...SHARED, "analyze", "outline", "plan", "run/supervise"],

  // The wiring, and the three ways in.
  pipeline: [...SHARED, ...STEPS, ...FEATURES, "features/watch", "run/supervise", "output"],
  cli: [
    ...SHARED,
    ...FEATURES,
    "features/diff",
    "features/hook",
    "features/show",
    "features/watch",
    "run/supervise",
    "output",
    "pipeline",
  ],
  "bun-test": [...WORKER, ...STEPS, ...FEATURES, "features/examples/worker", "output", "pipeline", "index.ts"],
  "index.ts": ["pipeline", "run/worker"],
};
