// Asks Across's indexer which deposits each refund was for.
import pLimit from 'p-limit';
import type { Address, Hex } from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Question } from '../kit/service.ts';
import { hash, units } from '../kit/wire.ts';
import type { Deposited } from './observe-origin.ts';
import { ask, type Service } from './service.ts';

/** A deposit that the indexer says was refunded in `tx`. The token is in lower case. */
export type Attribution = { tx: Hex; token: string; amount: bigint };

const PAGE = 500;

/** The API lists at most this many deposits, and omits any older ones. */
const MOST_LISTED = 1_000;
const LOOK_UPS_AT_ONCE = 8;

/** A list says `unfilled` where a single look-up says `pending`. */
const STATE = z.object({
  status: z.enum([
    'unfilled',
    'pending',
    'filled',
    'slowFillRequested',
    'slowFilled',
    'expired',
    'refunded',
  ]),
  fillTxnRef: hash.nullish().catch(null),
  depositRefundTxnRef: hash.nullish(),
});

type State = z.output<typeof STATE>;
type Deposit = [service: Service, originChainId: number, depositId: bigint];

const LIST = z.array(
  STATE.extend({
    originChainId: z.number(),
    /** Null for what went over CCTP or OFT. */
    depositId: units.nullable(),
    inputToken: z.string(),
    inputAmount: units,
  }),
);

/** All the account's refunded deposits from one chain, to any destination, by deposit id. */
export async function readAttributions(
  service: Service,
  { account, chainId }: { account: Address; chainId: number },
  wanted: readonly Deposited[],
): Promise<Map<bigint, Attribution>> {
  const found = new Map<bigint, Attribution>();

  for (let skip = 0; skip < MOST_LISTED; skip += PAGE) {
    const query = { depositor: account, status: 'refunded', limit: PAGE, skip };
    const page = await answerTo(service, { path: '/deposits', query, schema: LIST });
    if (!page) throw new UnavailableError('Across has no list of deposits at its address.');

    for (const { originChainId, depositId, inputToken, inputAmount: amount, ...state } of page) {
      const tx = refundIn(state);
      if (!tx || depositId === null || originChainId !== chainId) continue;
      found.set(depositId, { tx, token: inputToken.toLowerCase(), amount });
    }
    if (page.length < PAGE) return found;
  }

  const limit = pLimit(LOOK_UPS_AT_ONCE);
  const unlisted = wanted.filter(({ relay }) => !found.has(relay.depositId));

  await limit
    .map(unlisted, async ({ plan, relay: { depositId } }) => {
      const state = await readState(service, chainId, depositId);

      const tx = state && refundIn(state);
      if (tx)
        found.set(depositId, { tx, token: plan.from.address.toLowerCase(), amount: plan.spend });
    })
    .finally(limit.clearQueue);
  return found;
}

/** Null for a deposit that it has not indexed. */
export async function readStatus(...deposit: Deposit): Promise<State['status'] | null> {
  return (await readState(...deposit))?.status ?? null;
}

export async function readFillTransaction(...deposit: Deposit): Promise<Hex | undefined> {
  return (await readState(...deposit))?.fillTxnRef ?? undefined;
}

function readState(...[service, originChainId, depositId]: Deposit): Promise<State | null> {
  const query = { originChainId, depositId };
  return answerTo(service, { path: '/deposit/status', query, schema: STATE });
}

function refundIn({ status, depositRefundTxnRef }: State): Hex | null {
  return (status === 'refunded' && depositRefundTxnRef) || null;
}

/** Null for what it has not indexed yet. */
async function answerTo<T>(service: Service, question: Question<T>): Promise<T | null> {
  const reply = await ask(service, question);
  if ('value' in reply) return reply.value;
  if (reply.status === 404) return null;

  throw new UnavailableError(`Across does not say which deposits it has refunded: ${reply.error}.`);
}
