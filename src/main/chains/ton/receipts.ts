import type { Slice } from '@ton/core';
import { sum } from '../../../shared/amount.ts';
import { NATIVE_TON, type TonAddress } from '../../../shared/families/ton-address.ts';
import type { Entry } from './history.ts';
import { canonical, type TonSnapshot } from './snapshot.ts';
import { type Holdable, itemAddressOf, jettonWalletOf, OPS } from './tokens.ts';
import { arrivalOf, sentBy, succeeded } from './trace.ts';

/** What reached somebody, and the last transaction that brought any of it. */
export type Receipt = { amount: bigint; entry: Entry };

export const QUERY_ID_BITS = 64;

/**
 * What these transactions credited to `owner`, according to the token's own contracts. Null for
 * nothing.
 */
export async function receiptIn(
  chain: TonSnapshot,
  entries: readonly Entry[],
  holdable: Holdable,
  owner: TonAddress,
): Promise<Receipt | null> {
  const parts = (await partsIn(chain, entries, holdable, owner)).filter(
    ({ amount }) => amount > 0n,
  );
  const last = parts.at(-1);
  return last ? { amount: sum(parts.map(({ amount }) => amount)), entry: last.entry } : null;
}

async function partsIn(
  chain: TonSnapshot,
  entries: readonly Entry[],
  { asset, item }: Holdable,
  owner: TonAddress,
): Promise<Receipt[]> {
  if (asset.address === NATIVE_TON) {
    const messages = entries.flatMap(sentBy).filter(({ to }) => to === owner);
    const arrivals = await Promise.all(messages.map((message) => arrivalOf(chain, message)));
    return arrivals.flatMap((entry) => (entry ? { amount: keptBy(entry), entry } : []));
  }

  const holder =
    item === undefined
      ? await jettonWalletOf(chain, asset.address, owner)
      : await itemAddressOf(chain, asset.address, item);
  return entries
    .filter((entry) => entry.account === holder && succeeded(entry))
    .map((entry) => ({
      entry,
      amount: item === undefined ? jettonsCredited(entry) : itemsGivenTo(entry, owner),
    }));
}

/** The TON that came in, unless it bounced. An account with no code keeps what cannot bounce. */
export function keptBy({ read }: Entry): bigint {
  const { inMessage, description } = read();
  const bounced = description.type === 'generic' && description.bouncePhase?.type === 'ok';
  return inMessage?.info.type === 'internal' && !bounced ? inMessage.info.value.coins : 0n;
}

/** A wallet is credited by another's `internal_transfer`, and when one of its own bounces back. */
export function jettonsCredited(entry: Entry): bigint {
  const { inMessage } = entry.read();
  const bounced = inMessage?.info.type === 'internal' && inMessage.info.bounced;

  const body = inMessage?.body.beginParse();
  if (!body || (bounced && !takeOp(body, OPS.bounced))) return 0n;
  return takeOp(body, OPS.internalTransfer) || (bounced && takeOp(body, OPS.burnNotification))
    ? body.skip(QUERY_ID_BITS).loadCoins()
    : 0n;
}

function itemsGivenTo(entry: Entry, owner: TonAddress): bigint {
  const body = entry.read().inMessage?.body.beginParse();
  return body &&
    takeOp(body, OPS.transferItem) &&
    canonical(body.skip(QUERY_ID_BITS).loadAddress()) === owner
    ? 1n
    : 0n;
}

function takeOp(body: Slice, op: number): boolean {
  const matches = body.remainingBits >= 32 && body.preloadUint(32) === op;
  if (matches) body.skip(32);
  return matches;
}
