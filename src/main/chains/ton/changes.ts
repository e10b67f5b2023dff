// What one transaction did to a wallet's TON, or to the balance in one of its jetton wallets.
import { Address, type Cell, type Slice } from '@ton/core';
import { sum } from '../../../shared/amount.ts';
import { TON_COIN, type TonAddress } from '../../../shared/families/ton-address.ts';
import { type Change, changeOf, gasOf, transferOf, type Unit } from '../history-pages.ts';
import type { Entry } from './history.ts';
import { jettonsCredited, keptBy, QUERY_ID_BITS } from './receipts.ts';
import { canonical } from './snapshot.ts';
import { OPS } from './tokens.ts';
import { sentBy, succeeded } from './trace.ts';

/** The TON beside these pays a token's contracts, or is what they did not use. */
const GAS_OPS: readonly number[] = [
  OPS.transfer,
  OPS.burn,
  OPS.transferItem,
  OPS.excesses,
  OPS.transferNotification,
  OPS.ownershipAssigned,
];

/** In nanotons. Anyone can put such an op on a payment, and a bridge takes TON beside a jetton. */
const MOST_GAS = 2_000_000_000n;

export function coinChangesIn(entry: Entry): Change[] {
  const { account, cause } = entry;
  const { inMessage, outMessages, totalFees } = entry.read();
  const incoming = inMessage?.info.type === 'internal' ? inMessage.info : null;

  const received =
    inMessage && incoming && !carriesGas(keptBy(entry), inMessage.body, incoming.bounced)
      ? [{ from: cause?.from ?? null, to: account, amount: keptBy(entry) }]
      : [];
  const sent = sentBy(entry).flatMap(({ from, to, value, body, bounced }) =>
    bounced || carriesGas(value, body, false) ? [] : { from, to, amount: value },
  );
  const payments = [...received, ...sent].flatMap((move) => transferOf(TON_COIN, account, move));

  // A message takes the rest of its forwarding fee with it. `totalFees` has all else.
  const left = outMessages
    .values()
    .map(({ info }) => (info.type === 'internal' ? info.value.coins + info.forwardFee : 0n));
  const change = (incoming?.value.coins ?? 0n) - sum(left) - totalFees.coins;

  return [...payments, ...gasOf(TON_COIN, change - sum(payments.map(({ amount }) => amount)))];
}

function carriesGas(value: bigint, body: Cell, isBounced: boolean): boolean {
  return value <= MOST_GAS && GAS_OPS.includes(headerOf(body, isBounced)?.op ?? 0);
}

/** A bounce names nobody, so it has no counterparty. */
export function jettonChangesIn(entry: Entry, jetton: Unit, holder: TonAddress): Change[] {
  const { inMessage } = entry.read();
  if (inMessage?.info.type !== 'internal' || !succeeded(entry)) return [];
  if (inMessage.info.bounced) return changeOf(jetton, jettonsCredited(entry), null);

  const { op, rest } = headerOf(inMessage.body, false) ?? {};
  if (rest && op === OPS.burn) return changeOf(jetton, -rest.loadCoins(), null);
  if (!rest || (op !== OPS.transfer && op !== OPS.internalTransfer)) return [];

  const [amount, address] = [rest.loadCoins(), rest.loadAddressAny()];
  const other = Address.isAddress(address) ? canonical(address) : null;
  const ends = op === OPS.transfer ? { from: holder, to: other } : { from: other, to: holder };
  return transferOf(jetton, holder, { ...ends, amount });
}

/** Null for a body that is too short to be a contract's. A bounce has 32 bits before the original. */
export function headerOf(
  body: Cell,
  isBounced: boolean,
): { op: number; queryId: bigint; rest: Slice } | null {
  const skipped = isBounced ? 32 : 0;
  if (body.isExotic || body.bits.length < skipped + 32 + QUERY_ID_BITS) return null;

  const rest = body.beginParse().skip(skipped);
  return { op: rest.loadUint(32), queryId: rest.loadUintBig(QUERY_ID_BITS), rest };
}
