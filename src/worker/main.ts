import * as api from "../index.ts";
import { answerRequests } from "./requests.ts";

declare const self: Worker;

const post = self.postMessage.bind(self);
const serve = answerRequests(api, (message) => post({ manager: message }), idle);
const listener = (event: Event): void => void serve((event as MessageEvent).data);
self.addEventListener("message", listener);

/** Waits until nothing is under way, or at most this long. Only while nothing listens does the runtime tell that. */
function idle(milliseconds: number): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const end = (): void => {
    self.addEventListener("message", listener);
    resolve();
  };
  setTimeout(end, milliseconds).unref();
  process.once("beforeExit", end);
  self.removeEventListener("message", listener);
  return promise;
}
