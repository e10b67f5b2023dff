import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { readIfPresent, writeAtomically } from '../../disk.ts';
import type { Offered, Question, Reply, WorkerTask } from './messages.ts';
import { parseSession } from './session.ts';
import { startThread, type Thread } from './thread.ts';

type Place = Pick<WorkerTask, 'bridge' | 'manifest'>;

/** `address` is in the raw form, and `network` is a chain's id, as TON Connect writes them. */
export type PairedApp = Place & { name: string; address: string; network: string };

type Asking = {
  question: Question;
  /** How long to wait for a reply. */
  seconds: number;
  /** Called once the bridge is connected. The request is sent only if this returns true. */
  claim(): Promise<boolean>;
  /** Called when a reply arrives, which may be never. */
  hear(reply: Reply): Promise<void>;
};

type Step =
  | { kind: 'link'; link: string }
  /** The session is dropped unless `keep` is called with its wallet's raw address. */
  | { kind: 'connected'; offered: Offered; keep(address: string): void };

/** A home's pairings with TON wallet apps. Their session keys go no further than this folder. */
export type WalletApps = {
  pair(place: Place, signal: AbortSignal | undefined): AsyncGenerator<Step>;
  refuseUnlessPaired(app: PairedApp): void;
  /** Returns once the bridge has accepted the request. */
  ask(app: PairedApp, asking: Asking): Promise<void>;
  close(): Promise<void>;
};

const PAIRING_SECONDS = 300;

export function createWalletApps(folder: string): WalletApps {
  const keys = join(folder, 'keys');
  const pathOf = (address: string): string =>
    join(keys, `tonconnect-${address.replace(':', '-')}.json`);

  const pairings = new Set<Thread>();
  const listeners = new Map<string, { thread: Thread; done: Promise<unknown> }>();

  function refuseUnlessPaired(app: PairedApp): void {
    const items = Object.values(parseSession(readIfPresent(pathOf(app.address))?.toString()));
    // The SDK goes to the bridge that it stored, which must still be the one in config.json.
    if (!items.some((item) => item.includes(JSON.stringify(app.bridge)))) throw unpaired(app);
  }

  async function stopListening(address: string): Promise<void> {
    const listener = listeners.get(address);
    await listener?.thread.end();
    await listener?.done;
  }

  return {
    refuseUnlessPaired,

    async *pair(place, signal) {
      const thread = startThread({ ...place, kind: 'pair' }, PAIRING_SECONDS);
      pairings.add(thread);
      signal?.addEventListener('abort', thread.end);

      try {
        let report = await thread.next();
        if (report?.kind === 'link') {
          yield report;
          report = await thread.next();
        }
        if (report?.kind === 'refused') throw new RefusedError(report.reason);
        if (report?.kind !== 'connected') {
          throw new UnavailableError(
            `No wallet app answered through ${hostOf(place)}. Check that this is the app's own bridge.`,
          );
        }

        const { offered, session } = report;
        function keep(address: string): void {
          mkdirSync(keys, { recursive: true, mode: 0o700 });
          writeAtomically(pathOf(address), session);
        }
        yield { kind: 'connected', offered, keep };
      } finally {
        pairings.delete(thread);
        await thread.end();
      }
    },

    async ask(app, { question, seconds, claim, hear }) {
      const { bridge, manifest, address } = app;
      refuseUnlessPaired(app);
      await stopListening(address);

      const thread = startThread({ kind: 'ask', bridge, manifest, path: pathOf(address) }, seconds);
      try {
        await reach(thread, app);
        if (!(await claim())) return await thread.end();
      } catch (error) {
        await thread.end();
        throw error;
      }

      thread.send(question);
      const first = thread.next();
      // A reply that cannot be recorded is treated as lost: the chain still shows the outcome.
      const done = listen(thread, first, hear).catch(() => {});
      listeners.set(address, { thread, done });

      if ((await first)?.kind === 'unreachable') {
        throw new UnavailableError(
          `The bridge ${hostOf(app)} may not have taken the request for "${app.name}". ` +
            'It is not sent again until it has lapsed.',
        );
      }
    },

    async close() {
      await Promise.all([
        ...[...pairings].map(({ end }) => end()),
        ...[...listeners.keys()].map(stopListening),
      ]);
    },
  };
}

async function reach(thread: Thread, app: PairedApp): Promise<void> {
  const report = await thread.next();
  if (report?.kind === 'refused') throw unpaired(app);
  if (report?.kind !== 'ready') {
    throw new UnavailableError(
      `The bridge ${hostOf(app)} gave no answer, so the wallet app of "${app.name}" was not asked.`,
    );
  }
  if (report.address !== app.address || report.network !== app.network) throw unpaired(app);
}

async function listen(
  thread: Thread,
  first: ReturnType<Thread['next']>,
  hear: Asking['hear'],
): Promise<void> {
  for (let report = await first; report; report = await thread.next()) {
    if (report.kind !== 'signed' && report.kind !== 'unsent') continue;

    await thread.end();
    return hear(report);
  }
}

function unpaired({ name }: PairedApp): Error {
  return new RefusedError(
    `The wallet app of "${name}" is not paired with this home. Pair it (waybill keys tonconnect).`,
  );
}

function hostOf({ bridge }: Place): string {
  return new URL(bridge).host;
}
