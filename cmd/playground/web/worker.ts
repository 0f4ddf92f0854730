declare function importScripts(url: string): void;
declare function rmlcheck(request: string, reply: (text: string) => void): void;
declare class Go {
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
}

async function start(): Promise<void> {
  importScripts("wasm_exec.js");
  // It is stored compressed, as a plain file server would not compress it.
  const { body } = await fetch("rmlcheck.wasm.bin");
  const bytes = await new Response(body?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  const go = new Go();
  const { instance } = await WebAssembly.instantiate(bytes, go.importObject);
  go.run(instance).then(() => reportError(new Error("it ran out of memory")), reportError);
}

const started = start();
onmessage = (event: MessageEvent<string>) => {
  started.then(() => rmlcheck(event.data, (text) => postMessage(text))).catch(reportError);
};
