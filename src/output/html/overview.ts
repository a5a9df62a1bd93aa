import { FINDING_NAMES, type Report, subjectOf } from "../../model/report.ts";
import { concludeReport, Exit } from "../conclusion.ts";
import {
  branchFigure,
  coverageFigure,
  documented,
  exampleCounts,
  figuresOf,
  mutantFigure,
  suiteText,
} from "../figures.ts";
import { plural } from "../../base/text.ts";
import { change } from "./code/marks.ts";
import { h, type Html, type Part } from "./html.ts";
import { findingId, place } from "./reports.ts";
import type { View } from "./view.ts";

/** What the chart opens with: the verdict, the figures, and a link to each finding, the failing ones unfolded. */
export function overview({ report, topics }: View): Html {
  const { tests, passed, skipped, benchmarks, lines, findings } = figuresOf(report);
  const share = documented(report);
  const branches = branchFigure(report);
  const failing = report.findings.filter(({ fails }) => fails).length;
  const figure = (title: string, value: string, note: string): Part =>
    h`<div><dt>${title}</dt><dd><strong>${value}</strong> ${note}</dd></div>`;
  const figures = [
    (tests > 0 || report.suites.length === 0) &&
      figure(
        "Tests",
        tests > 0 ? `${passed}/${tests}` : "0",
        tests > 0 ? `passed${skipped > 0 ? `, ${skipped} skipped` : ""}` : "written",
      ),
    report.suites.map((one) => figure("Suite", one.name, suiteText(one))),
    report.examples.length > 0 && figure("Examples", String(report.examples.length), exampleCounts(report)!),
    lines &&
      (lines.total > 0
        ? figure("Coverage", ...coverageFigure(lines, report))
        : figure("Coverage", "–", "no executable lines")),
    report.unmeasured && figure("Coverage", "–", "not measured"),
    branches && figure("Branches", ...branches),
    report.mutants && figure("Mutants", ...mutantFigure(report.mutants)),
    share && figure("Documented", ...share),
    benchmarks > 0 && figure("Benchmarks", String(benchmarks), ""),
  ];
  const groups = findings.map(([code, all]) => {
    const entries = all.map((finding) => {
      const message = code !== "undocumented" && finding.message.split("\n", 1)[0]!.slice(0, 200).toWellFormed();
      return h`<li><a href="#${findingId(finding)}">${subjectOf(finding, topics)}</a> <span class="message">${message}</span>${place(finding.location)}</li>`;
    });
    const fails = all.some((finding) => finding.fails);
    return h`<details class="${code}"${fails && h` open`}><summary><strong class="label">${FINDING_NAMES[code]}</strong> <span class="count">${all.length}</span>${fails && h` <span class="note">fails the run</span>`}</summary><ul>${entries}</ul></details>`;
  });
  const { line, status } = concludeReport(report);
  const isClean = status === Exit.passed && report.unchecked.length === 0;
  const otherwise = isClean ? "✓ Nothing fails" : line;
  const verdict =
    failing > 0 ? `✗ ${plural(failing, "finding")} ${failing === 1 ? "fails" : "fail"} the run` : otherwise;
  const notes = [...report.unchecked.map(({ reason }) => `Unchecked: ${reason}`), ...report.notes];
  return h`<section class="overview" aria-label="Summary"><p class="verdict${failing > 0 && " failing"}${isClean && " verified"}">${verdict}</p><dl class="figures">${figures}</dl>${notes.map((note) => h`<p class="note">${note}</p>`)}${groups}${survivors(report)}</section>`;
}

/** Links to the features' listings, which show each of these on its line. */
function survivors({ mutants = [], features }: Report): Part {
  const anchors = new Map(features.map(({ path, anchor }) => [path, anchor]));
  const entries = mutants
    .filter(({ status }) => status === "survived")
    .map((mutant) => {
      const { feature, location } = mutant;
      const link = feature !== null && h`<a href="#${anchors.get(feature)}">${feature}</a> `;
      return h`<li>${link}<span class="message">${change(mutant)}</span>${place(location)}</li>`;
    });
  return (
    entries.length > 0 &&
    h`<details class="weak-test"><summary><strong class="label">Surviving mutants</strong> <span class="count">${entries.length}</span></summary><ul>${entries}</ul></details>`
  );
}
