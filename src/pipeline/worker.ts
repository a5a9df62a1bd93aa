import * as api from "../index.ts";
import { serveRequests } from "../run/serve-requests.ts";

declare const self: Worker;

const serve = serveRequests(api, self.postMessage.bind(self));
self.addEventListener("message", (event) => void serve((event as MessageEvent).data));
