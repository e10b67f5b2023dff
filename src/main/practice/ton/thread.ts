import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { UnavailableError } from '../../../shared/errors.ts';
import { practiceFile } from '../folder.ts';
import type { TonOptions, TonService } from './service.ts';

export type Request = { id: number; method: keyof TonService; args: unknown[] };

export type Report =
  | { kind: 'block' }
  | { kind: 'result'; id: number; result: unknown }
  | { kind: 'fault'; id: number; message: string };

/** TON, from the main thread. It boots on the first call, since most networks never make one. */
export type Ton = {
  call<Method extends keyof TonService>(
    method: Method,
    ...args: Parameters<TonService[Method]>
  ): Promise<Awaited<ReturnType<TonService[Method]>>>;
  /** Has it booted in this home, now or before a restart? */
  isInUse(): boolean;
  applyClock(): Promise<void>;
  stop(): Promise<void>;
};

type Surroundings = { home: string; secondsAhead(): number; onBlock(): void };

export function openTon({ home, secondsAhead, onBlock }: Surroundings): Ton {
  const path = practiceFile(home, 'ton.blocks.jsonl');
  const wasUsed = existsSync(path);

  const waiting = new Map<number, PromiseWithResolvers<unknown>>();
  let worker: Worker | undefined;
  let stopped = false;
  let lastId = 0;

  function hear(report: Report): void {
    if (report.kind === 'block') {
      onBlock();
      return;
    }
    if (report.kind === 'result') waiting.get(report.id)?.resolve(report.result);
    else waiting.get(report.id)?.reject(new UnavailableError(report.message));
    waiting.delete(report.id);
  }

  function turnAllAway(): void {
    stopped = true;
    for (const { reject } of waiting.values()) reject(new UnavailableError('TON has stopped.'));
  }

  function boot(): Worker {
    const entry = createRequire(import.meta.url).resolve('#out/main/practice-ton.js');
    const workerData: TonOptions = { path, secondsAhead: secondsAhead() };

    // Nothing listens for its errors, so that a defect there stops the network as any other does.
    return new Worker(entry, { workerData }).on('message', hear).on('exit', turnAllAway);
  }

  async function call(method: keyof TonService, ...args: unknown[]): Promise<unknown> {
    if (stopped) throw new UnavailableError('TON has stopped.');

    const request: Request = { id: ++lastId, method, args };
    const answer = Promise.withResolvers();
    waiting.set(request.id, answer);

    worker ??= boot();
    worker.postMessage(request);
    return answer.promise;
  }

  return {
    call: call as Ton['call'],
    isInUse: () => wasUsed || worker !== undefined,
    async applyClock() {
      if (worker) await call('setSecondsAhead', secondsAhead());
    },
    async stop() {
      turnAllAway();
      // Each block is saved as it is made, so there is nothing to wait for.
      await worker?.terminate();
    },
  };
}
