// Which part of src may import which. A file belongs to the longest name that its path starts with.
// Between top-level folders, every import leads to one that stands earlier in this table.
const SHARED = ["base", "model", "syntax", "markup"];
const STEPS = ["analyze", "outline", "plan", "report"];
const WORKER = [...SHARED, "run/verdict.ts", "run/worker"];
const features = (names) => names.split(" ").map((name) => `features/${name}`);
const FEATURES = features(
  "baseline benchmark copy diff examples hook init mutate shards show suite typecheck update watch",
);

export const LAYERS = {
  "api.d.ts": [],
  base: [],
  model: ["base"],
  syntax: ["base"],
  markup: ["base", "model"],

  analyze: SHARED,
  outline: [...SHARED, "analyze"],
  plan: [...SHARED, "analyze", "outline"],
  "run/verdict.ts": ["model"],
  "run/supervise": ["base", "model", "run/verdict.ts"],
  "run/worker": [...WORKER, "analyze"],
  report: [...SHARED, ...STEPS, "run/verdict.ts"],
  output: SHARED,
  "output/html/browser": [],

  "features/baseline": SHARED,
  "features/benchmark": [...SHARED, "run/supervise"],
  "features/benchmark/worker": WORKER,
  "features/copy": ["base", "syntax", "analyze"],
  "features/diff": [
    ...SHARED,
    ...STEPS,
    "run/supervise",
    "output",
    ...features("baseline benchmark copy examples init suite"),
  ],
  "features/examples": [...SHARED, ...STEPS],
  "features/examples/worker": WORKER,
  "features/hook": SHARED,
  "features/init": [...SHARED, "analyze", "features/suite"],
  "features/mutate": [...SHARED, "analyze", "outline", "plan", "run/supervise", ...features("copy suite")],
  "features/mutate/worker": [...WORKER, "features/examples/worker"],
  "features/shards": [...SHARED, "outline"],
  "features/show": [...SHARED, "analyze"],
  "features/suite": [...SHARED, "analyze", "outline", "run/supervise", ...features("copy suite/probe")],
  // These files run inside the project's own test runner.
  "features/suite/probe": ["base", "model"],
  "features/typecheck": [...SHARED, "analyze", "outline", "output"],
  "features/update": SHARED,
  "features/watch": [...SHARED, "analyze", "outline", "plan", "run/supervise"],

  stages: [...SHARED, ...STEPS, ...FEATURES, "run/supervise", "output"],
  commands: [...SHARED, "analyze", ...FEATURES, "stages"],

  // The ways in.
  "index.ts": ["run/worker", "commands"],
  worker: [...WORKER, ...features("benchmark/worker examples/worker mutate/worker"), "index.ts"],
  cli: [...SHARED, ...FEATURES, "run/supervise", "output", "stages", "commands"],
  "bun-test": [...WORKER, ...STEPS, ...FEATURES, "features/examples/worker", "output", "stages", "index.ts"],
};
