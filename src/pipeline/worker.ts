import * as api from "../index.ts";
import { serveRequests } from "../run/serve-requests.ts";

declare const self: Worker;

const post = self.postMessage.bind(self);
const serve = serveRequests(api, (message) => post({ manager: message }));
self.addEventListener("message", (event) => void serve((event as MessageEvent).data));
