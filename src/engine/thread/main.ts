// Starts an engine thread, which runs the jobs that the main thread sends it.
// The thread holds no key and opens no socket. It asks the main thread for whatever a run needs from outside.

import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { reviveError } from "../../common/index.js";
import type { FromThread, JobServices, ToThread } from "../protocol.js";
import { runJob } from "./job.js";
import { servicesFrom } from "./recorder.js";

const port = parentPort as MessagePort;
const unread = workerData as Int32Array;
const asked = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
let lastAskId = 0;

function send(message: FromThread): void {
  port.postMessage(message);
}

function servicesOf(jobId: number): JobServices {
  return servicesFrom<JobServices>(
    (service, args) =>
      new Promise((resolve, reject) => {
        asked.set(++lastAskId, { resolve, reject });
        send({ type: "ask", jobId, askId: lastAskId, service, args });
      }),
  );
}

port.on("message", async (message: ToThread) => {
  if (message.type === "start") {
    const { jobId, job } = message;
    Atomics.sub(unread, 0, 1);
    send({ type: "done", jobId, result: await runJob(job, servicesOf(jobId)) });
    return;
  }
  const waiting = asked.get(message.askId);
  asked.delete(message.askId);
  if (message.error) waiting?.reject(reviveError(message.error));
  else waiting?.resolve(message.value);
});

send({ type: "ready" });
