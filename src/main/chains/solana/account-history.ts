// A wallet's history from the transactions that name it, or one of its associated token accounts.
import { z } from 'zod';
import type { Money } from '../../../shared/amount.ts';
import { must, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { SOL, type SolanaAddress } from '../../../shared/families/solana.ts';
import type { AccountHistory, BalancesAt } from '../account-history.ts';
import { PRUNED } from '../expiring/receipts.ts';
import { finalBefore, listedTokens, moneyOf, pagesOf } from '../history-pages.ts';
import type { Head } from '../lag.ts';
import { behind, NodeRefusal } from '../node-errors.ts';
import { accountSchema, asTokenAccount, readAccounts, readMint } from './accounts.ts';
import { changesIn, type Held, lamportsIn, tokenBalancesIn } from './changes.ts';
import { readSignatures } from './history.ts';
import { associatedAccount } from './programs.ts';
import { type Landed, readLanded } from './receipts.ts';
import { atSlot, CLOCK, type SolanaSnapshot, timeInClock } from './snapshot.ts';

type Listing = { id: string; block: number };

/** A leader has four slots. A longer run without a block than this is a gap in the node's archive. */
const MOST_SKIPPED = 100;

export const solanaHistory: AccountHistory<'solana'> = {
  latest,

  before: (chain, _holder, time) =>
    finalBefore(chain, time, (first) => blockBefore(chain, time, first)),

  /** What each account held before its next transaction, or holds now if it has had none. */
  async balancesAt(chain, holder, at) {
    const [now, held] = [await latest(chain, holder), await heldBy(chain, holder)];
    if (now.block < at.block) throw behind(chain.name);

    async function balanceOf(account: SolanaAddress, current: Money): Promise<Money> {
      for (const { id } of await listBetween(chain, account, at.block, now.block)) {
        const landed = must((await readListed(chain, [id]))[0]);
        const balances =
          account === holder
            ? lamportsIn(landed, holder)
            : tokenBalancesIn(landed, holder, account);
        if (balances) return moneyOf(current, balances.before);
      }
      return current;
    }

    const accounts = [...held.map(({ account }) => account), holder];
    try {
      return await Promise.all(zip(accounts, now.balances).map((each) => balanceOf(...each)));
    } catch (error) {
      if (error instanceof NodeRefusal && error.reason.startsWith(PRUNED)) return null;
      throw error;
    }
  },

  async *movements(chain, { holder, after, until }) {
    const held = await heldBy(chain, holder);
    const listed = new Map<string, Listing>();

    for (const account of [holder, ...held.map((token) => token.account)]) {
      for (const each of await listBetween(chain, account, after.block, until.block))
        listed.set(each.id, each);
    }

    for (const page of pagesOf([...listed.values()], after.block, until.block)) {
      const ids = page.items.map(({ id }) => id);
      const all = await readListed(chain, ids);
      const movements = zip(ids, all).flatMap(([tx, landed]) =>
        changesIn(landed, holder, held).map((change) => ({
          ...change,
          tx,
          block: landed.slot,
          time: landed.blockTime,
        })),
      );
      const reached =
        page.until === until.block
          ? until
          : { block: page.until, time: must(all.at(-1)).blockTime };
      yield { movements, reached };
    }
  },
};

/** One request reads the accounts and the clock, so all are of one slot. */
async function latest(chain: SolanaSnapshot, holder: SolanaAddress): Promise<BalancesAt> {
  const held = await heldBy(chain, holder);
  const addresses = [CLOCK, holder, ...held.map(({ account }) => account)];

  const { context, value } = await chain.node.ask(
    'getMultipleAccounts',
    [
      addresses,
      { commitment: 'finalized', minContextSlot: chain.final.number, encoding: 'base64' },
    ],
    atSlot(
      z
        .tuple([accountSchema], accountSchema.nullable())
        .refine(({ length }) => length === addresses.length),
    ),
  );
  const [clock, wallet, ...accounts] = value;

  const tokens = zip(held, accounts.map(asTokenAccount)).map(([token, account]) =>
    moneyOf(token, account?.owner === holder ? account.amount : 0n),
  );
  return {
    block: context.slot,
    time: timeInClock(clock.data),
    balances: [...tokens, moneyOf(SOL, wallet?.lamports ?? 0n)],
  };
}

async function heldBy(chain: SolanaSnapshot, holder: SolanaAddress): Promise<Held[]> {
  const tokens = listedTokens(chain.config);
  // So that the mints share one request.
  await readAccounts(
    chain,
    tokens.map(({ address }) => address),
  );

  return Promise.all(
    tokens.map(async ({ address, ...unit }) => ({
      ...unit,
      account: associatedAccount(holder, await readMint(chain, address)),
    })),
  );
}

/** Oldest first, failed ones included. `until` may be later than the snapshot, and the node must have reached it. */
async function listBetween(
  chain: SolanaSnapshot,
  account: SolanaAddress,
  after: number,
  until: number,
): Promise<Listing[]> {
  if (after >= until) return [];

  const head = { ...chain.head, number: Math.max(chain.head.number, until) };
  return (await readSignatures({ ...chain, head }, account, after))
    .flatMap(({ signature: id, slot: block }) => (block <= until ? { id, block } : []))
    .reverse();
}

async function readListed(chain: SolanaSnapshot, ids: readonly string[]): Promise<Landed[]> {
  return zip(ids, await readLanded(chain, ids)).map(([id, landed]) => {
    if (landed) return landed;
    throw new UnavailableError(`The node of ${chain.name} lists ${id}, and does not show it.`);
  });
}

/** It goes back no further than `first`, or than the oldest block that the node keeps. */
async function blockBefore(chain: SolanaSnapshot, time: number, first: number): Promise<Head> {
  const start = Math.max(first, await chain.node.ask('getFirstAvailableBlock', [], z.int()));
  let older = { number: start, time: (await blockUpTo(chain, start)).time };
  let [low, high] = [start, older.time < time ? chain.final.number : start];

  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    const block = await blockUpTo(chain, middle);

    if (block.time >= time) high = block.number;
    else [low, older] = [middle, block.number > older.number ? block : older];
  }
  return older;
}

/** The block in a slot, or the last one before a slot that was skipped. One that is too old has the time 0. */
async function blockUpTo({ name, node }: SolanaSnapshot, slot: number): Promise<Head> {
  for (let number = slot; number > slot - MOST_SKIPPED; number--) {
    try {
      return { number, time: (await node.ask('getBlockTime', [number], z.int().nullable())) ?? 0 };
    } catch (error) {
      if (!(error instanceof NodeRefusal)) throw error;
      if (/cleaned up/.test(error.reason)) return { number, time: 0 };
      if (!/skipped/.test(error.reason)) throw error;
    }
  }
  throw new UnavailableError(`The node of ${name} has no block near slot ${slot}.`);
}
