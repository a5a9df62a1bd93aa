#!/usr/bin/env bun
import { dispatch } from "./dispatch.ts";
import { reportError } from "./errors.ts";
import { quitOnSignals } from "./signals.ts";

quitOnSignals();
const argv = process.argv.slice(2);
// Timers and servers that the user's code left open end with their worker, and must not keep this process.
void dispatch(argv).then(process.exit, (error: unknown) => process.exit(reportError(error, argv.includes("--debug"))));
