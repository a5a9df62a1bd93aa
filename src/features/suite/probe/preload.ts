// NODE_OPTIONS loads this file into every Node process that a suite's script starts.
import { isMainThread } from "node:worker_threads";
import { reportIdleWatcher } from "./idle.ts";
import { joinJestWhenItStarts } from "./jest.ts";
import { runNodeTest } from "./node-test.ts";
import { readRequest } from "./record.ts";
import { recordStep } from "./steps.ts";
import { joinVitest, vitestEntry } from "./vitest.ts";

const request = readRequest();
if (request?.steps) recordStep(request);
if (request && isMainThread) {
  const vitest = vitestEntry();
  if (process.execArgv.includes("--test")) runNodeTest(request);
  else if (vitest) joinVitest(request, vitest);
  else {
    joinJestWhenItStarts(request);
    reportIdleWatcher(request);
  }
}
