// What the page and the worker say to each other; ../main.go has the same types.
import type { Diagnostic } from "@codemirror/lint";

export interface Request {
  action: "list" | "check" | "run" | "explore";
  name?: string;
  text?: string;
  settings?: [name: string, value: string][];
}

export interface Option {
  name: string;
  help: string;
  words?: string[];
  repeatable: boolean;
}

export interface Reply {
  /** If this is set, more replies follow. */
  progress?: string;
  text: string;
  page?: string;
  graph?: string;
  marks?: Diagnostic[];
  examples?: Record<string, string>;
  /** By extension. */
  settings?: Record<string, Option[]>;
}

/** A worker that does one job at a time. */
export class Checker {
  private worker?: Worker;
  private settle?: (reply?: Reply) => void;

  /** Stops the job before it. The result is undefined if this one is stopped. */
  ask(request: Request, progress?: (reply: Reply) => void): Promise<Reply | undefined> {
    this.stop();
    const worker = (this.worker ??= new Worker("worker.js"));
    return new Promise((resolve) => {
      this.settle = resolve;
      worker.onerror = (event) => {
        resolve({ text: `The checker failed: ${event.message ?? "it could not be loaded"}` });
        this.stop();
      };
      worker.onmessage = (event: MessageEvent<string>) => {
        const reply: Reply = JSON.parse(event.data);
        if (reply.progress) return progress?.(reply);
        this.settle = undefined;
        resolve(reply);
      };
      worker.postMessage(JSON.stringify(request));
    });
  }

  stop(): void {
    if (!this.settle) return;
    this.worker?.terminate();
    this.settle();
    this.worker = this.settle = undefined;
  }
}
