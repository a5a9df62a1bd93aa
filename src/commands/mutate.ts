import { dirname, isAbsolute, resolve } from "node:path";
import { findUp, realPath } from "../base/paths.ts";
import { ScratchFolder } from "../base/scratch.ts";
import type { ProjectCopy } from "../features/copy/project-copy.ts";
import { addNamedFiles, copyWorkTree } from "../features/copy/sources.ts";
import { tryMutants } from "../features/mutate/mutate.ts";
import type { Finding } from "../model/report.ts";
import { judgeReport, type Run } from "../stages/build-report.ts";
import { readProject } from "../stages/read-project.ts";
import { runTests } from "../stages/run-tests.ts";
import { type RunRequest, Session } from "../stages/session.ts";
import { forMutants } from "../stages/settings.ts";

const TESTS_FAIL =
  "No mutant is tried, as every test has to pass without one first. They ran in a copy of the project, which has no .git folder, and few of the files outside the repository.";

/** `manager mutate`. Every test runs in a copy of the project, since a mutant can make code write or delete anything. */
export async function mutate(request: RunRequest): Promise<Run> {
  const { specFile } = request;
  using scratch = new ScratchFolder("mutate");
  const copy = copyWorkTree(dirname(findUp(dirname(specFile), "package.json") ?? specFile), scratch);
  addNamedFiles(copy, specFile);
  try {
    return inProject(await mutateIn(copy, inCopy(request, copy)), copy);
  } catch (error) {
    throw copy.originalError(error);
  }
}

async function mutateIn(copy: ProjectCopy, request: RunRequest): Promise<Run> {
  using _ = copy.enter(realPath(process.cwd()));
  using session = new Session(request);
  const tested = await runTests(await readProject(session, forMutants));
  const plain = await judgeReport(tested, request.options);
  if (plain.report.findings.some(isFailingTest)) return withoutMutants(plain);
  const mutation = await tryMutants({ ...tested, supervisor: session.supervisor, copy });
  return await judgeReport({ ...tested, results: { ...tested.results, mutation } }, request.options);
}

function isFailingTest({ code, accepted }: Finding): boolean {
  return ["bug", "bad-test", "untestable"].includes(code) && !accepted;
}

/** A failing test fails this run, whatever `--fail-on` says. */
function withoutMutants({ report, ...run }: Run): Run {
  const findings = report.findings.map((finding) => (isFailingTest(finding) ? { ...finding, fails: true } : finding));
  return { ...run, report: { ...report, findings, failed: true, notes: [...report.notes, TESTS_FAIL] } };
}

function inCopy(request: RunRequest, copy: ProjectCopy): RunRequest {
  const options = { ...request.options };
  if (options.baseline) copy.reach(realPath(resolve(options.baseline)));
  if (options.bdir && isAbsolute(options.bdir)) options.bdir = copy.pathOf(realPath(options.bdir));
  return { ...request, options, specFile: copy.pathOf(request.specFile), original: request.specFile };
}

/** The run as if it had been made in the project itself, which is where its outputs go. */
function inProject(run: Run, copy: ProjectCopy): Run {
  const settings = Object.entries(run.settings).map(([name, value]) => [
    name,
    typeof value === "string" ? copy.originalOf(value) : value,
  ]);
  return {
    ...run,
    report: { ...run.report, notes: [...run.report.notes, ...copy.notes] },
    settings: Object.fromEntries(settings),
    inputs: new Set([...run.inputs].map((file) => copy.originalOf(file))),
  };
}
