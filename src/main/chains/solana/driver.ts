import { base58 } from '@scure/base';
import { z } from 'zod';
import { chunked, type Group, lowest, zip } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import {
  type ExpiringAttempt,
  type ExpiringTransaction,
  latestAttempt,
} from '../../journal/model/records.ts';
import type { Driver } from '../expiring/driver.ts';
import { tokenBalance } from './accounts.ts';
import { build, readPrice } from './build.ts';
import { readSignatures, solanaReceipts } from './history.ts';
import { encodeMessage, encodeTransaction, withBudget } from './message.ts';
import { readReceipts } from './receipts.ts';
import { atSlot, confirmed, type SolanaSnapshot } from './snapshot.ts';

type Open = ExpiringTransaction<'solana'>;

const STATUSES_PER_REQUEST = 256;

/** In blocks past `lastValidBlockHeight`, which nodes have miscounted by one. */
const EXPIRY_MARGIN = 16;

const blockhashSchema = atSlot(
  z.object({
    blockhash: z.string().regex(/^[1-9A-HJ-NP-Za-km-z]{32,44}$/),
    lastValidBlockHeight: z.int(),
  }),
);
const epochSchema = z.object({ absoluteSlot: z.int(), blockHeight: z.int() });
const statusSchema = z.object({
  slot: z.int(),
  confirmationStatus: z.enum(['processed', 'confirmed', 'finalized']),
});

type Status = z.output<typeof statusSchema>;

export const solanaDriver: Driver<'solana'> = {
  receipts: solanaReceipts,
  tokenBalance,
  build,
  lookUp,
  hasExpired,
  deadAmong,
  sendAgainSeconds: 4,

  async sign(chain, { solana: key }, { account, body }) {
    if (key?.address !== account) {
      throw new RefusedError(
        `The signer holds ${key ? `the key of ${key.address}` : 'no key'} on ${chain.name}, but the configuration gives ${account}.`,
      );
    }

    const { value } = await chain.once('blockhash', () =>
      chain.node.ask('getLatestBlockhash', [confirmed(chain)], blockhashSchema),
    );
    const price = await readPrice(chain, body.instructions);
    const message = encodeMessage(
      account,
      value.blockhash,
      withBudget(account, body.instructions, body.units, price),
    );
    const signature = await key.sign(message, chain.config.id);

    return {
      hash: base58.encode(signature),
      raw: encodeTransaction(message, signature).toString('base64'),
      cancels: false,
      acceptedAt: null,
      validUntil: value.lastValidBlockHeight,
    };
  },

  // It was simulated just before it was signed. If it has begun to fail since, it should land and
  // fail, which frees its transfers, and not be turned away until its deadline.
  send: ({ node }, raw) =>
    node.ask('sendTransaction', [raw, { encoding: 'base64', skipPreflight: true }], z.string()),
};

async function lookUp(
  chain: SolanaSnapshot,
  open: Group<Open>,
): ReturnType<Driver<'solana'>['lookUp']> {
  const statuses = zip(open, await readStatuses(chain, open));
  const unread: Open[] = [];

  for (const [each, status] of statuses) {
    const isNew =
      status && status.confirmationStatus !== 'processed' && status.slot !== each.outcome?.block;
    // A node answers null when its archive fails, so the transaction itself is asked for.
    if (isNew || (!status && (each.outcome || (await hasExpired(chain, latestAttempt(each))))))
      unread.push(each);
  }
  const receipts = new Map(zip(unread, await readReceipts(chain, unread.map(idOf))));

  return statuses.map(([each, status]) => {
    if (receipts.has(each)) return receipts.get(each) ?? null;
    if (!status || status.slot !== each.outcome?.block) return null;
    return status.confirmationStatus === 'finalized' ? 'now final' : 'unchanged';
  });
}

async function readStatuses(
  { node }: SolanaSnapshot,
  open: readonly Open[],
  leastSlot = 0,
): Promise<(Status | null)[]> {
  const pages = chunked(open.map(idOf), STATUSES_PER_REQUEST).map((ids) => {
    const schema = atSlot(z.array(statusSchema.nullable()).length(ids.length)).refine(
      ({ context }) => context.slot >= leastSlot,
    );
    return node.ask('getSignatureStatuses', [ids, { searchTransactionHistory: true }], schema);
  });
  return (await Promise.all(pages)).flatMap(({ value }) => value);
}

function finalHeight({ node, once }: SolanaSnapshot): Promise<z.output<typeof epochSchema>> {
  return once('final height', () =>
    node.ask('getEpochInfo', [{ commitment: 'finalized' }], epochSchema),
  );
}

async function hasExpired(
  chain: SolanaSnapshot,
  { validUntil }: ExpiringAttempt,
): Promise<boolean> {
  return (await finalHeight(chain)).blockHeight > validUntil + EXPIRY_MARGIN;
}

/**
 * A node that has reached the final slot must have no status for it, and the account's history, read
 * back to before the signing, must lack it. `BlockhashNotFound` proves nothing: one that landed gets it too.
 */
async function deadAmong(chain: SolanaSnapshot, expired: Group<Open>): Promise<Set<string>> {
  const { absoluteSlot } = await finalHeight(chain);
  const statuses = await readStatuses(chain, expired, absoluteSlot);

  const reached = {
    ...chain,
    head: { ...chain.head, number: Math.max(chain.head.number, absoluteSlot) },
  };
  const history = await readSignatures(
    reached,
    expired[0].account,
    lowest(expired.map(({ since }) => since)),
  );
  const listed = new Set(history.map(({ signature }) => signature));

  return new Set(
    zip(expired.map(idOf), statuses).flatMap(([id, status]) =>
      status || listed.has(id) ? [] : id,
    ),
  );
}

function idOf(transaction: Open): string {
  return latestAttempt(transaction).hash;
}
