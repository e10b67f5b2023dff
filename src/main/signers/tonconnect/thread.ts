import { on } from 'node:events';
import { createRequire } from 'node:module';
import type { Question, Report, WorkerTask } from './messages.ts';

export type Thread = {
  /** Undefined once the thread has ended, for whatever reason. */
  next(): Promise<Report | undefined>;
  send(question: Question): void;
  end(): Promise<void>;
};

/** Runs one task of the SDK in a worker thread, for `seconds` at most. */
export function startThread(task: WorkerTask, seconds: number): Thread {
  const entry = createRequire(import.meta.url).resolve('#out/main/tonconnect.js');
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const worker = new Worker(entry, { workerData: task, stdout: true, stderr: true });
  worker.stdout.resume();
  worker.stderr.resume();

  // An error may quote the session key, so it is dropped. The caller only sees the thread end.
  worker.on('error', () => {});
  const reports = on(worker, 'message', { close: ['exit'] });
  const limit = setTimeout(end, seconds * 1000).unref();

  async function end(): Promise<void> {
    clearTimeout(limit);
    await worker.terminate();
  }

  return {
    end,
    send: (question) => worker.postMessage(question),
    next: () =>
      reports.next().then(
        ({ value }) => value?.[0],
        () => undefined,
      ),
  };
}
