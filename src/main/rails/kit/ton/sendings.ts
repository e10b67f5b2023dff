// Decodes what a wallet's messages were meant to move.

import type { Cell, Slice } from '@ton/core';
import type { Hex } from 'viem';
import { assetsOn } from '../../../../shared/assets.ts';
import { NATIVE_TON, type TonAddress } from '../../../../shared/families/ton-address.ts';
import type { Asset } from '../../../../shared/transfer.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import { type Entry, historySince } from '../../../chains/ton/history.ts';
import { outcomeAt } from '../../../chains/ton/outbox/outcome.ts';
import { canonical, type TonSnapshot } from '../../../chains/ton/snapshot.ts';
import { itemAddressOf, jettonWalletOf, OPS, readItem } from '../../../chains/ton/tokens.ts';
import { parentOf, type Sent, sentBy } from '../../../chains/ton/trace.ts';
import type { Outcome } from '../../../journal/model/records.ts';
import type { Search } from '../search.ts';
import type { TonOrder } from './order.ts';

/** What one message moves. `payee` is null for jettons that are burnt. */
export type Sending = {
  message: Sent;
  asset: Asset<'ton'>;
  amount: bigint;
  item?: bigint;
  payee: TonAddress | null;
  /** The payload that is forwarded to the payee. */
  payload: Cell;
};

/** The messages of one of a wallet's transactions. `unread` move what config.json does not list. */
export type Dispatch = {
  account: TonAddress;
  funding: Outcome<'ton'>;
  sendings: Sending[];
  unread: Sent[];
};

const QUERY_ID_BITS = 64;

export async function readDispatch(chain: TonSnapshot, entry: Entry): Promise<Dispatch> {
  const { account } = entry;
  // A highload wallet first sends the batch to itself, and is known by the transaction that did.
  const order = (entry.cause?.from === account && (await parentOf(chain, entry))) || entry;
  const messages = sentBy(entry).filter(({ to, bounced }) => !bounced && to !== account);
  const read = await Promise.all(messages.map((message) => sendingIn(chain, message)));

  return {
    account,
    funding: { ...outcomeAt(chain, 'succeeded', order), gasCost: order.read().totalFees.coins },
    sendings: read.filter((each) => each !== null),
    unread: messages.filter((_, index) => read[index] === null),
  };
}

export function orderOf(sendings: readonly Sending[]): Required<TonOrder> {
  return {
    messages: sendings.map(({ message: { to, value, bounce, body } }) => ({
      to,
      value,
      bounce,
      body: body.toBoc().toString('base64'),
    })),
    sent: sendings.map(({ message }) => message.lt),
  };
}

/** An account's transactions as far back as a search goes, newest first. */
export function recentOf(
  { days }: Search,
  chain: TonSnapshot,
  account: TonAddress,
): Promise<Entry[]> {
  return historySince(chain, account, chain.head.time - (days * DAY_MS) / 1000);
}

/** A node lists transactions only by account, so a hash is looked for among those of some. */
export async function recentAmong(
  search: Search,
  chain: TonSnapshot,
  accounts: readonly TonAddress[],
  hash: Hex,
): Promise<Entry | undefined> {
  const histories = await Promise.all(accounts.map((account) => recentOf(search, chain, account)));
  return histories.flat().find((entry) => entry.hash === hash);
}

/** Null where the cell is not shaped as `read` expects. Its sender may have put anything there. */
export function tryReading<T>(cell: Cell, read: (slice: Slice) => T): T | null {
  try {
    return read(cell.beginParse());
  } catch {
    return null;
  }
}

async function sendingIn(chain: TonSnapshot, message: Sent): Promise<Sending | null> {
  const assets = assetsOn(chain.name, chain.config);
  const op = tryReading(message.body, (slice) => slice.loadUint(32));

  if (op !== OPS.transfer && op !== OPS.burn && op !== OPS.transferItem) {
    const asset = assets.find(({ address }) => address === NATIVE_TON);
    return asset
      ? { message, asset, amount: message.value, payee: message.to, payload: message.body }
      : null;
  }

  const terms = tryReading(message.body, (slice) => termsIn(slice.skip(32 + QUERY_ID_BITS), op));
  if (!terms) return null;

  // Any contract can claim a master or a collection, so those are asked for its address.
  if (op === OPS.transferItem) {
    const held = await readItem(chain, message.to);
    const asset = assets.find(({ address }) => address === held?.collection);
    const isReal =
      held && asset && (await itemAddressOf(chain, asset.address, held.index)) === message.to;
    return isReal ? { message, asset, item: held.index, ...terms } : null;
  }

  for (const asset of assets.filter(
    ({ kind, address }) => kind !== 'nft' && address !== NATIVE_TON,
  )) {
    if ((await jettonWalletOf(chain, asset.address, message.from)) === message.to)
      return { message, asset, ...terms };
  }
  return null;
}

function termsIn(body: Slice, op: number): Pick<Sending, 'amount' | 'payee' | 'payload'> {
  const amount = op === OPS.transferItem ? 1n : body.loadCoins();
  const payee = op === OPS.burn ? null : canonical(body.loadAddress());
  body.loadMaybeAddress();

  const custom = body.loadMaybeRef();
  if (op === OPS.burn) return { amount, payee, payload: custom ?? body.asCell() };

  body.loadCoins();
  const isInRef = body.remainingBits > 0 && body.loadBit();
  return { amount, payee, payload: isInRef ? body.loadRef() : body.asCell() };
}
