// The web worker in which Python runs. The page gives it every file that it needs, and it has no way to the network.
const PROGRAM = "/program";
const QUIET = 400; // ms without a request, before work that can wait is begun
let answering; // Python's labreport._web.site.answering
let idleWork;
let idleTimer;

async function start({ files, isCompiled }) {
  // Web spaces often send these files under the wrong type, which a browser would refuse to run.
  const load = (name) => import(URL.createObjectURL(new Blob([files[name]], { type: "text/javascript" })));
  self.fetch = async (address) => {
    return new Response(files[`${address}`.split("/").at(-1)], { headers: { "Content-Type": "application/wasm" } });
  };
  // Pyodide only logs it if the browser cannot compile it, and then waits for ever.
  const compiled = await WebAssembly.compileStreaming(self.fetch("pyodide.asm.wasm"));
  WebAssembly.instantiateStreaming = async (_, imports) => ({ module: compiled, instance: await WebAssembly.instantiate(compiled, imports) });
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([load("pyodide.mjs"), load("pyodide.asm.mjs")]);
  self.pyodide = await loadPyodide({ indexURL: `${location.origin}/`, createPyodideModule });
  const program = new Uint8Array(await files["program.zip"].arrayBuffer());
  self.pyodide.unpackArchive(program, "zip", { extractDir: PROGRAM });
  self.pyodide.pyimport("sys").path.append(PROGRAM);
  answering = self.pyodide.pyimport("labreport._web.site.answering");
  idleWork = answering.idle_work(isCompiled ? undefined : program);
  return {};
}

function plain(proxy) {
  const value = proxy.toJs({ dict_converter: Object.fromEntries });
  proxy.destroy();
  return value;
}

/** A short step at a time, so that no request waits long. */
function workWhileIdle() {
  const { done, value } = idleWork.next();
  if (!done) idleTimer = setTimeout(workWhileIdle);
  else if (value) self.postMessage(plain(value));
}

self.onmessage = async ({ data, ports: [port] }) => {
  clearTimeout(idleTimer);
  try {
    const { request } = data;
    port.postMessage(request ? plain(answering.answer(request.method, request.address, request.type, request.body)) : await start(data));
    idleTimer = setTimeout(workWhileIdle, QUIET);
  } catch (error) {
    port.postMessage({ failure: `${error}` });
  }
};
