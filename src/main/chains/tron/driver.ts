import { createHash, randomInt } from 'node:crypto';
import { z } from 'zod';
import { type Group, lowest, unique } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { type ExpiringTransaction, latestAttempt } from '../../journal/model/records.ts';
import type { Driver } from '../expiring/driver.ts';
import { NodeFailed } from '../node-client.ts';
import { NodeRefusal } from '../node-errors.ts';
import { notFound } from './account.ts';
import { build } from './build.ts';
import { balanceOf, textOf } from './contracts.ts';
import { readLogs, transfersOf } from './logs.ts';
import { blockSchema } from './node.ts';
import { encodeRaw, encodeSigned } from './protobuf.ts';
import {
  infoSchema,
  readBlockReceipts,
  readReceipt,
  transactionSchema,
  tronReceipts,
} from './receipts.ts';
import { idsSentBetween } from './sent.ts';
import type { TronSnapshot } from './snapshot.ts';

type Open = ExpiringTransaction<'tron'>;

/** How long a signature is valid. Nothing can cancel one, so a cancellation also takes this long. */
const LIFE_SECONDS = 300;

/** More are looked for in the logs. One that failed has none, so this many are still asked for a pass. */
const MOST_BY_ID = 8;

const NONCES_PER_TIMESTAMP = 1_000_000;

export const broadcastSchema = z.union([
  z.object({ result: z.literal(true) }).transform(() => null),
  z
    .object({ code: z.string().regex(/^\w{1,60}$/), message: z.string().optional() })
    // A node says this for an hour even of bytes that it refused, so only a receipt counts.
    .transform(({ code, message }) =>
      code === 'DUP_TRANSACTION_ERROR' ? null : `${code}${message ? `, ${textOf(message)}` : ''}`,
    ),
]);

export const tronDriver: Driver<'tron'> = {
  receipts: tronReceipts,
  tokenBalance: balanceOf,
  build,
  lookUp,
  deadAmong,
  sendAgainSeconds: 15,
  hasExpired: async ({ final }, { validUntil }) => final.time > validUntil,

  async sign({ name, config, head, final }, { tron: key }, { account, nonce, body, sendBy }) {
    if (key?.address !== account) {
      throw new RefusedError(
        `The signer holds ${key ? `the key of ${key.address}` : 'no key'} on ${name}, but the configuration gives ${account}.`,
      );
    }

    const validUntil = Math.min(head.time + LIFE_SECONDS, sendBy ?? Infinity);
    const now = head.time * 1000;
    const raw = encodeRaw({
      ...body,
      owner: account,
      // A block that is not solid may be dropped, and would take the transaction with it.
      referenceBlock: final.id,
      // Two equal payments would be one transaction. The nonce keeps this journal's apart, and the
      // random part those of two journals.
      timestamp: now - (now % NONCES_PER_TIMESTAMP) + (nonce % NONCES_PER_TIMESTAMP),
      expiration: validUntil * 1000 - randomInt(1000),
    });

    return {
      hash: createHash('sha256').update(raw).digest('hex'),
      raw: encodeSigned(raw, await key.sign(raw, config.id)).toString('hex'),
      cancels: false,
      acceptedAt: null,
      validUntil,
    };
  },

  async send({ name, node }, transaction) {
    const refusal = await node.ask('wallet/broadcasthex', { transaction }, broadcastSchema);
    if (refusal) throw new NodeRefusal(name, 'broadcasthex', refusal);
  },
};

async function lookUp(
  chain: TronSnapshot,
  open: Group<Open>,
): ReturnType<Driver<'tron'>['lookUp']> {
  const logs = open.length > MOST_BY_ID ? await paymentLogs(chain, open, chain.head.number) : [];
  const blocks = new Map(logs.map(({ id, block }) => [id, block]));

  const unlogged = open.filter((each) => !blocks.has(idOf(each)));
  const start = randomInt(Math.max(1, unlogged.length));
  const sampled = new Set(
    [...unlogged.slice(start), ...unlogged.slice(0, start)].slice(0, MOST_BY_ID),
  );

  const seen = open.map(async (each) => {
    const { outcome, purpose } = each;
    const block = blocks.get(idOf(each));

    if (block !== undefined) {
      if (block === outcome?.block) return block > chain.final.number ? 'unchanged' : 'now final';
      const inBlock = (await readBlockReceipts(chain, block)).find(({ id }) => id === idOf(each));
      return inBlock ?? readReceipt(chain, idOf(each));
    }

    const isDue =
      outcome ||
      purpose === 'approve' ||
      'to' in each.body ||
      chain.final.time > latestAttempt(each).validUntil;
    return isDue || sampled.has(each) ? readReceipt(chain, idOf(each)) : null;
  });
  return Promise.all(seen);
}

/**
 * One solid node must be past their expiry, and then answer exactly `{}` for each id. A node can be
 * set to keep no receipts, so the transaction itself and the tokens' logs are asked for too.
 */
async function deadAmong(chain: TronSnapshot, expired: Group<Open>): Promise<Set<string>> {
  const latest = Math.max(...expired.map((each) => latestAttempt(each).validUntil));

  const absent = await chain.node.onOneNode(async (ask) => {
    const solid = await ask('walletsolidity/getblock', { detail: false }, blockSchema);
    if (solid.time <= latest)
      throw new NodeFailed({ kind: 'lagging', reason: 'its solid block is old' });

    const ids = expired.map(async (each) => {
      const params = { value: idOf(each) };
      const found =
        (await ask(
          'walletsolidity/gettransactioninfobyid',
          params,
          z.union([notFound, infoSchema]),
        )) ??
        (await ask(
          'walletsolidity/gettransactionbyid',
          params,
          z.union([notFound, transactionSchema]),
        ));
      return found ? [] : idOf(each);
    });
    return (await Promise.all(ids)).flat();
  });

  const logged = new Set(
    (await paymentLogs(chain, expired, chain.final.number)).map(({ id }) => id),
  );

  // A payment of TRX has no log, so the blocks that could have taken it are read instead.
  for (const each of expired) {
    if (!('to' in each.body) || !absent.includes(idOf(each))) continue;

    const until = latestAttempt(each).validUntil;
    const from = until - LIFE_SECONDS;
    for (const id of await idsSentBetween(chain, each.account, { after: each.since, from, until }))
      logged.add(id);
  }
  return new Set(absent.filter((id) => !logged.has(id)));
}

function paymentLogs(
  chain: TronSnapshot,
  open: Group<Open>,
  until: number,
): ReturnType<typeof readLogs> {
  const payments = open.flatMap((each) => each.payments);
  const payers = unique([open[0].account, ...payments.map(({ from }) => from)]);
  return readLogs(
    chain,
    transfersOf(chain, 'from', payers, payments),
    lowest(open.map(({ since }) => since)),
    until,
  );
}

function idOf(transaction: Open): string {
  return latestAttempt(transaction).hash;
}
