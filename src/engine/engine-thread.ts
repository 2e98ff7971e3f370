// Controls one engine thread from the main thread: sends it jobs, answers its requests and ends it if it is stuck.

import { Worker } from "node:worker_threads";
import { AssayError, asAssayError, traceOf } from "../common/index.js";
import { packagePath } from "../common/node.js";
import { outOfTime } from "./job-limits.js";
import type { FromThread, Job, JobResult, JobServices, ToThread } from "./protocol.js";

// Bundled from thread/main.ts.
const ENTRY = packagePath("dist/thread/main.cjs");

/** How long a job may overrun its deadline. A job that is later is stuck in a single step, so its thread is ended. */
const GRACE_MS = 1500;
const HEAP_MB = 2048;

interface Task {
  services: JobServices;
  timer: NodeJS.Timeout;
  resolve(result: JobResult): void;
  reject(error: AssayError): void;
}

/** One thread runs many jobs, which take turns. */
export class EngineThread {
  readonly ready: Promise<void>;
  readonly worker: Worker;
  state: "starting" | "ready" | "dead" = "starting";
  readonly #tasks = new Map<number, Task>();
  /** Counts the jobs that the thread has not yet picked up. A count that stays above zero suggests that it is stuck. */
  readonly #unread = new Int32Array(new SharedArrayBuffer(4));
  #lastJobId = 0;

  constructor() {
    this.worker = new Worker(ENTRY, {
      workerData: this.#unread,
      // Inherits nothing: the parent's flags may load a test runner or a TypeScript hook, and its environment may hold
      // the root key.
      execArgv: [],
      env: {},
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
    });
    this.ready = new Promise((resolve, reject) => {
      const died = (why: string): void => {
        const error = new AssayError("unavailable", `An engine thread stopped (${why}). Try again.`, {
          retryable: true,
        });
        this.state = "dead";
        reject(error);
        for (const jobId of this.#tasks.keys()) this.#take(jobId)?.reject(error);
      };
      this.worker.on("error", (error) => died(traceOf(error)[0] ?? ""));
      this.worker.on("exit", () => died("it was ended"));
      this.worker.on("message", (message: FromThread) => {
        if (message.type === "ask") void this.#answer(message);
        else if (message.type === "done") this.#take(message.jobId)?.resolve(message.result);
        else if (this.state === "starting") {
          this.state = "ready";
          // From here on a job's timer keeps the process alive, and an idle engine does not.
          this.worker.unref();
          resolve();
        }
      });
    });
    this.ready.catch(() => {});
  }

  get load(): number {
    return this.#tasks.size + 1000 * Atomics.load(this.#unread, 0);
  }

  run(job: Job, services: JobServices): Promise<JobResult> {
    const jobId = ++this.#lastJobId;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => {
          this.#take(jobId)?.reject(outOfTime(job));
          void this.stop();
        },
        job.deadline + GRACE_MS - Date.now(),
      );
      this.#tasks.set(jobId, { services, timer, resolve, reject });
      Atomics.add(this.#unread, 0, 1);
      this.#post({ type: "start", jobId, job });
    });
  }

  async stop(): Promise<void> {
    this.state = "dead";
    await this.worker.terminate();
  }

  async #answer({ jobId, askId, service, args }: FromThread & { type: "ask" }): Promise<void> {
    const services = this.#tasks.get(jobId)?.services;
    if (!services) return;
    try {
      this.#post({ type: "answer", askId, value: await Reflect.apply(services[service], services, args) });
    } catch (error) {
      this.#post({ type: "answer", askId, error: asAssayError(error).toJSON() });
    }
  }

  #take(jobId: number): Task | undefined {
    const task = this.#tasks.get(jobId);
    this.#tasks.delete(jobId);
    clearTimeout(task?.timer);
    return task;
  }

  #post(message: ToThread): void {
    this.worker.postMessage(message);
  }
}
