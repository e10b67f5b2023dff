// The SDK prints to standard output, leaks timers, and throws errors that cannot be caught. So it
// runs in a worker thread whose output is discarded, and which is terminated after one task.
import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { Address } from '@ton/core';
import { type IStorage, TonConnect, UserRejectsError, type Wallet } from '@tonconnect/sdk';
import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { messageOf } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { readIfPresent, writeAtomically } from '../../disk.ts';
import type { Question, Report, WorkerTask } from './messages.ts';
import { storageOver } from './session.ts';

/** Under the 12 s after which the SDK calls a connection restored, whether or not it is. */
const BRIDGE_PATIENCE_MS = 8_000;

const NO_WALLETS = 'data:application/json,[]';

const offeredSchema = z.object({
  address: z.string(),
  network: z.string(),
  publicKey: z.string().regex(/^[0-9a-f]{64}$/i),
  maxMessages: z.int().min(1).default(4),
});

const port = must(parentPort);
const task: WorkerTask = workerData;
const report = (news: Report): void => port.postMessage(news);

function connectorOn(storage: IStorage): TonConnect {
  return new TonConnect({
    storage,
    manifestUrl: task.manifest,
    // Given a wallet list, the SDK would move the session to the bridge that the list names.
    walletsListSource: NO_WALLETS,
    analytics: { mode: 'off' },
  });
}

/**
 * The SDK retries a post that seems to fail, and misses a reply that arrives before the bridge's
 * acknowledgement. So it gets a success response at once, and the real post is made here, once.
 */
function postOnlyOnce(): void {
  const { fetch } = globalThis;
  let posted = false;

  globalThis.fetch = async (url, init) => {
    if (url === NO_WALLETS) return Response.json([]);
    if (posted) throw new Error('The request has been sent already.');

    posted = true;
    const signal = AbortSignal.timeout(BRIDGE_PATIENCE_MS);
    fetch(url, { ...init, redirect: 'error', signal }).then(
      ({ ok }) => report({ kind: ok ? 'posted' : 'unreachable' }),
      () => report({ kind: 'unreachable' }),
    );
    return new Response();
  };
}

function pair(): void {
  let session = '{}';
  const connector = connectorOn(
    storageOver(
      () => session,
      (text) => {
        session = text;
      },
    ),
  );

  function connected({ account, device }: Wallet): Report {
    const [maxMessages] = device.features.flatMap((feature) =>
      typeof feature === 'object' && feature.name === 'SendTransaction' ? feature.maxMessages : [],
    );
    const offered = offeredSchema.safeParse({
      ...account,
      network: account.chain,
      maxMessages,
    }).data;
    return offered
      ? { kind: 'connected', offered, session }
      : { kind: 'refused', reason: 'The wallet app did not describe its wallet in full.' };
  }

  connector.onStatusChange(
    (wallet) => wallet && report(connected(wallet)),
    (error) => report({ kind: 'refused', reason: reasonFor(error) }),
  );
  report({
    kind: 'link',
    link: connector.connect({ bridgeUrl: task.bridge, universalLink: '' }),
  });
}

async function ask(path: string): Promise<void> {
  const connector = connectorOn(
    storageOver(
      () => readIfPresent(path)?.toString(),
      (text) => writeAtomically(path, text),
    ),
  );

  const patience = setTimeout(() => report({ kind: 'unreachable' }), BRIDGE_PATIENCE_MS);
  await connector.restoreConnection();
  clearTimeout(patience);

  const { account } = connector;
  if (!account) return report({ kind: 'refused', reason: 'The pairing has ended.' });
  report({
    kind: 'ready',
    address: Address.parse(account.address).toRawString(),
    network: account.chain,
  });

  const [question] = (await once(port, 'message')) as [Question];
  report(
    await connector.sendTransaction(question).then(
      ({ boc }): Report => ({ kind: 'signed', boc }),
      (error): Report => ({ kind: 'unsent', reason: reasonFor(error) }),
    ),
  );
}

function reasonFor(error: unknown): string {
  if (error instanceof UserRejectsError) return 'It was declined in the wallet app.';

  // The SDK puts its own heading on the lines before the wallet app's message.
  const words = messageOf(error).trim().split('\n').at(-1) ?? '';
  return `The wallet app refused it: ${quoted(words)}.`;
}

// Anybody can post the bridge a message that does not decrypt, and the SDK then throws.
process.on('unhandledRejection', () => {});
postOnlyOnce();

if (task.kind === 'pair') pair();
else await ask(task.path);
