// What the browser keeps of the program itself. None of it is needed: on plain HTTP, or with the storage full or
// forbidden, the page only starts more slowly and needs a connection.
import { byId, words } from "../static/common.js";

const ARCHIVES = ["python_stdlib.zip", "program.zip"];
const cacheOf = (release) => caches.open(`labreport ${new URL(".", location)} ${release}`); // as in service-worker.js

export async function keepForOffline(release) {
  const workers = navigator.serviceWorker;
  if (!workers) return;
  workers.addEventListener("message", ({ data }) => {
    byId("works-offline").textContent = words.worksOffline;
    byId("new-release").hidden = data === release;
  });
  workers.addEventListener("controllerchange", () => workers.controller.postMessage("Which release?"));
  workers.startMessages();
  byId("new-release").querySelector("button").addEventListener("click", () => location.reload());
  try {
    const registration = await workers.register("service-worker.js", { updateViaCache: "none" });
    registration?.active?.postMessage("Which release?");
    await registration?.update();
  } catch (error) {
    console.warn(error);
  }
}

/** The archives as an earlier visit compiled them, or null. */
export async function keptCompiled(release) {
  try {
    const cache = await cacheOf(release);
    const read = async (name) => [name, await (await cache.match(`compiled/${name}`)).blob()];
    return Object.fromEntries(await Promise.all(ARCHIVES.map(read)));
  } catch {
    return null;
  }
}

export async function keepCompiled(release, archives) {
  try {
    const cache = await cacheOf(release);
    for (const name of ARCHIVES) await cache.put(`compiled/${name}`, new Response(archives[name]));
  } catch (error) {
    console.warn(error);
  }
}
