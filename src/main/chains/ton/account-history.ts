// A wallet's history from its own transactions and its jetton wallets'. A position is a logical time.
import { must, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { TON_COIN, type TonAddress } from '../../../shared/families/ton-address.ts';
import type { AccountHistory, AccountMovement, BalancesAt } from '../account-history.ts';
import { listedTokens, moneyOf, pagesOf, type Unit } from '../history-pages.ts';
import { createOnce } from '../node-client.ts';
import { behind } from '../node-errors.ts';
import { coinChangesIn, headerOf, jettonChangesIn } from './changes.ts';
import { type Entry, historyOf, historySince, latestWhere } from './history.ts';
import { type AccountState, readState, type TonSnapshot, tryGet } from './snapshot.ts';
import { jettonWalletOf } from './tokens.ts';
import { parentOf, sentBy } from './trace.ts';

/** Where a balance is kept: a jetton wallet, or for TON the holder itself. */
type Held = Unit & { account: TonAddress };

const MOST_READINGS = 5;

/** How far back the transfer that a bounce answers is looked for. */
const BOUNCE_SECONDS = 3_600;

export const tonHistory: AccountHistory<'ton'> = {
  latest,

  async before(chain, holder, time) {
    const { booksFrom = 0 } = chain.config;
    const found = await Promise.all(
      (await heldBy(chain, holder)).map(({ account }) =>
        latestWhere(chain, account, (entry) => entry.time < time || entry.lt <= booksFrom),
      ),
    );
    const entries = found.filter((entry) => entry !== undefined);
    return {
      block: Math.max(booksFrom, ...entries.map(({ lt }) => Number(lt))),
      time: Math.max(0, Math.min(time - 1, chain.head.time), ...entries.map((each) => each.time)),
    };
  },

  // Toncenter has only the latest state, which holds for as long as there has been no transaction.
  async balancesAt(chain, holder, at) {
    const { block, balances } = await latest(chain, holder);
    return block <= at.block ? balances : null;
  },

  async *movements(snapshot, { holder, after, until }) {
    const held = after.block < until.block ? await heldBy(snapshot, holder) : [];
    const chain = afresh(snapshot);
    const found: { block: number; entry: Entry; unit: Held }[] = [];

    for (const unit of held) {
      const { last, time } = await readState(chain, unit.account);
      if (last.lt < until.block && time < until.time) throw behind(chain.name);

      for (const entry of await historyOf(chain, unit.account, BigInt(after.block)))
        if (entry.lt <= until.block) found.push({ block: Number(entry.lt), entry, unit });
    }

    for (const page of pagesOf(found, after.block, until.block)) {
      const movements: AccountMovement[] = [];
      for (const { entry, unit } of page.items)
        movements.push(...(await movementsIn(chain, holder, entry, unit)));

      const reached =
        page.until === until.block
          ? until
          : { block: page.until, time: must(page.items.at(-1)).entry.time };
      yield { movements, reached };
    }
  },
};

/** A snapshot keeps each answer, and what it kept may be older than a position. */
function afresh(chain: TonSnapshot): TonSnapshot {
  return { ...chain, once: createOnce() };
}

async function heldBy(chain: TonSnapshot, holder: TonAddress): Promise<Held[]> {
  const jettons = listedTokens(chain.config).map(async ({ address, ...unit }) => ({
    ...unit,
    account: await jettonWalletOf(chain, address, holder),
  }));
  return [...(await Promise.all(jettons)), { ...TON_COIN, account: holder }];
}

/** The accounts are read one by one, so the balances count only if none had a transaction meanwhile. */
async function latest(snapshot: TonSnapshot, holder: TonAddress): Promise<BalancesAt> {
  const held = await heldBy(snapshot, holder);
  const readStates = (): Promise<AccountState[]> =>
    Promise.all(held.map(({ account }) => readState(afresh(snapshot), account)));
  let states = await readStates();

  for (let count = 0; count < MOST_READINGS; count++) {
    const balances = await Promise.all(
      zip(held, states).map(async ([unit, state]) =>
        moneyOf(
          unit,
          unit.account === holder ? state.balance : await jettonsIn(snapshot, unit, state),
        ),
      ),
    );
    const again = await readStates();

    if (zip(states, again).every(([first, second]) => first.last.lt === second.last.lt)) {
      const times = states.map(({ last }) => Number(last.lt));
      return {
        block: Math.max(snapshot.config.booksFrom ?? 0, ...times),
        time: Math.min(...again.map(({ time }) => time)),
        balances,
      };
    }
    states = again;
  }
  throw new UnavailableError(`The balances of ${holder} on ${snapshot.name} kept changing.`);
}

async function jettonsIn(
  chain: TonSnapshot,
  { account }: Held,
  { state }: AccountState,
): Promise<bigint> {
  if (state !== 'active') return 0n;

  const data = await tryGet(afresh(chain), account, 'get_wallet_data');
  if (!data) throw new UnavailableError(`${account} on ${chain.name} gave no balance.`);
  return data.readBigNumber();
}

async function movementsIn(
  chain: TonSnapshot,
  holder: TonAddress,
  entry: Entry,
  unit: Held,
): Promise<AccountMovement[]> {
  const isCoin = unit.account === holder;
  const changes = isCoin ? coinChangesIn(entry) : jettonChangesIn(entry, unit, holder);
  if (changes.length === 0) return [];

  const bounced = isCoin ? undefined : await bouncedBy(chain, entry);
  const [undone] = bounced ? jettonChangesIn(bounced, unit, holder) : [];
  const earlier = [
    ...(bounced ? [bounced] : []),
    ...(await ordersBehind(chain, holder, bounced ?? entry)),
  ];

  return changes.map((change) => ({
    ...change,
    ...(undone && { counterparty: undone.counterparty }),
    tx: entry.hash,
    ...(earlier.length > 0 && { related: earlier.map(({ hash }) => hash) }),
    block: Number(entry.lt),
    time: entry.time,
  }));
}

/** The holder's own transactions that led straight to this one. Other accounts' histories may be endless. */
async function ordersBehind(
  chain: TonSnapshot,
  holder: TonAddress,
  entry: Entry,
): Promise<Entry[]> {
  const parent = entry.cause?.from === holder ? await parentOf(chain, entry) : undefined;
  return parent ? [parent, ...(await ordersBehind(chain, holder, parent))] : [];
}

/** For a bounce, the same account's transaction whose message came back. */
async function bouncedBy(chain: TonSnapshot, entry: Entry): Promise<Entry | undefined> {
  const { inMessage } = entry.read();
  if (inMessage?.info.type !== 'internal' || !inMessage.info.bounced) return undefined;

  const queryId = headerOf(inMessage.body, true)?.queryId;
  return (await historySince(chain, entry.account, entry.time - BOUNCE_SECONDS)).find(
    (each) =>
      each.lt < entry.lt &&
      sentBy(each).some(
        ({ to, body }) => to === entry.cause?.from && headerOf(body, false)?.queryId === queryId,
      ),
  );
}
