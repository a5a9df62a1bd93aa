export const EVENTS_PATH = "/events";

/** What `serve` tells its pages. */
export interface BuildNews {
  /** Names the pages that are being served. */
  build: string;
  error: string | null;
}

/** Added to a served page: it shows a failed build over the last good one, and reloads at the same place. */
export function liveScript(build: string): string {
  return `<script>{
const key = "manager-place" + location.pathname, place = JSON.parse(sessionStorage.getItem(key));
sessionStorage.removeItem(key);
const restore = () => { const at = document.getElementById(place.id); at ? scrollBy(0, at.getBoundingClientRect().top - place.top) : scrollTo(0, place.y); };
if (place) addEventListener("load", () => { restore(); requestAnimationFrame(() => requestAnimationFrame(() => { restore(); history.scrollRestoration = "auto"; })); });
new EventSource("${EVENTS_PATH}").onmessage = ({ data }) => {
  const { build, error } = JSON.parse(data);
  document.getElementById("ui-error")?.remove();
  if (error) {
    const box = Object.assign(document.createElement("pre"), { id: "ui-error", role: "alert", textContent: error });
    box.style.cssText = "position:fixed;z-index:99;inset:auto 1rem 1rem;margin:0;padding:1rem;border-radius:8px;background:#7f1d1d;color:#fff;white-space:pre-wrap;font:14px/1.5 monospace";
    document.body.append(box);
  } else if (build !== "${build}") {
    const at = [...document.querySelectorAll(".topic")].find((topic) => topic.getBoundingClientRect().bottom > 80);
    sessionStorage.setItem(key, JSON.stringify({ id: scrollY > 0 ? at?.id : null, top: at?.getBoundingClientRect().top, y: scrollY }));
    history.scrollRestoration = "manual";
    location.reload();
  }
};
}</script>`;
}
