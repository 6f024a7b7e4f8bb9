// Takes the server's place: downloads the program, starts it in a web worker, and hands it the page's requests.
import { RETRY_PAUSE, byId, pause, words } from "../static/common.js";
import { keepCompiled, keepForOffline, keptCompiled } from "./offline.js";

const program = JSON.parse(byId("program").textContent);
const progress = byId("loading").querySelector("progress");
const refusal = (error) => new Response(JSON.stringify({ error }), { status: 500 });

/** Without a `share` that is done, the bar only shows that something goes on. */
function showProgress(text, share) {
  byId("loading").hidden = false;
  if (byId("loading-text").textContent !== text) byId("loading-text").textContent = text;
  if (share === undefined) progress.removeAttribute("value");
  else progress.value = share;
}

async function download(address, count) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${response.status}: ${address}`);
  const [reader, chunks] = [response.body.getReader(), []];
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    chunks.push(read.value);
    count(read.value.length);
  }
  return new Blob(chunks);
}

/** The program's files by name. What is missing is asked for again, for as long as it takes. */
async function downloadAll() {
  const [files, received] = [{}, {}];
  async function take([name, address]) {
    received[name] = 0;
    files[name] = await download(address, (bytes) => {
      received[name] += bytes;
      showProgress(words.downloading, Object.values(received).reduce((sum, part) => sum + part) / program.bytes);
    });
  }
  showProgress(words.downloading, 0);
  for (;;) {
    const missing = Object.entries(program.files).filter(([name]) => !files[name]);
    const outcomes = await Promise.allSettled(missing.map(take));
    if (outcomes.every(({ status }) => status === "fulfilled")) return files;
    showProgress(words.notDownloaded);
    await pause(RETRY_PAUSE);
  }
}

/** The worker's answer to one message. */
function exchange(worker, message, seconds) {
  const { port1, port2 } = new MessageChannel();
  let timer;
  return new Promise((resolve, reject) => {
    if (seconds) timer = setTimeout(() => reject(new Error("timed out")), seconds * 1000);
    worker.onerror = ({ message }) => reject(new Error(message));
    port1.onmessage = ({ data }) => (data.failure ? reject(new Error(data.failure)) : resolve(data));
    worker.postMessage(message, [port2]);
  }).finally(() => {
    clearTimeout(timer);
    port1.close();
  });
}

/** A worker that is ready, or null if this browser cannot run it. */
async function start() {
  try {
    if (!("WebAssembly" in window)) throw new Error("no WebAssembly");
    const [files, compiled] = await Promise.all([downloaded, keptCompiled(program.release)]);
    showProgress(words.starting);
    // Made from a blob, the worker is bound by the page's security policy; from an address it would not be.
    const script = URL.createObjectURL(new Blob([files["worker.js"]], { type: "text/javascript" }));
    const worker = new Worker(script, { type: "module" });
    worker.onmessage = ({ data }) => keepCompiled(program.release, data);
    await exchange(worker, { files: { ...files, ...compiled }, isCompiled: Boolean(compiled) });
    byId("loading").hidden = true;
    return worker;
  } catch (error) {
    console.error(error);
    byId("loading").hidden = true;
    byId("cannot-run").textContent = words.cannotRun;
    return null;
  }
}

const downloaded = "WebAssembly" in window ? downloadAll() : null;
let started = start();
let lastAnswer = Promise.resolve();
downloaded?.then(() => keepForOffline(program.release)); // only now, so that it finds the files in the browser's cache

async function answer(request) {
  const worker = await started;
  if (!worker) return refusal(words.cannotRun);
  try {
    const { body, status, headers } = await exchange(worker, { request }, program.seconds);
    return new Response(body.length ? body : null, { status, headers });
  } catch (error) {
    console.error(error);
    worker.terminate();
    started = start();
    return refusal(words.stopped);
  }
}

/** As `fetch`, but nothing is sent. One request at a time, so that the time limit is each one's own. */
export async function ask(address, { method = "GET", body = null }) {
  const encoded = new Response(body);
  const type = encoded.headers.get("Content-Type") ?? "";
  const request = { method, address, type, body: new Uint8Array(await encoded.arrayBuffer()) };
  lastAnswer = lastAnswer.then(() => answer(request));
  return lastAnswer;
}
