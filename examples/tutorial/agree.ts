// The tutorial's spec, and a property test. This one needs fast-check to be installed.
import * as fc from "fast-check";
import { agree, spec } from "manager";
// oxlint-disable-next-line import/no-unassigned-import -- It describes the feature.
import "./spec.ts";

const list = fc.array(fc.constantFrom("a", "b"), { maxLength: 4 });

spec(".sameCounts", agree([list, list]));
