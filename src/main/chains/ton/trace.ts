import type { Cell } from '@ton/core';
import type { TonAddress } from '../../../shared/families/ton-address.ts';
import { type Entry, historyOf, latestWhere } from './history.ts';
import { canonical, type TonSnapshot } from './snapshot.ts';

/** A message between contracts. Its sender and logical time identify it. */
export type Hop = { from: TonAddress; to: TonAddress; lt: bigint };

export type Sent = Hop & { value: bigint; bounce: boolean; bounced: boolean; body: Cell };

/** All that a message has led to. Until it has `ended`, some message is still on its way. */
export type Trace = { entries: Entry[]; ended: boolean };

export function sentBy({ account, read }: Entry): Sent[] {
  return read()
    .outMessages.values()
    .flatMap(({ info, body }) => {
      if (info.type !== 'internal') return [];
      return {
        from: account,
        to: canonical(info.dest),
        lt: info.createdLt,
        value: info.value.coins,
        bounce: info.bounce,
        bounced: info.bounced,
        body,
      };
    });
}

/** Whether its code ran to the end, and all of its actions succeeded. */
export function succeeded({ read }: Entry): boolean {
  const { description } = read();
  return description.type === 'generic' && !description.aborted;
}

/** The transaction that received a message, if there is one yet. */
export async function arrivalOf(
  chain: TonSnapshot,
  { from, to, lt }: Hop,
): Promise<Entry | undefined> {
  return (await historyOf(chain, to, lt)).find(
    ({ cause }) => cause?.lt === lt && cause.from === from,
  );
}

/** Follows messages from contract to contract, and stops at the wallets in `people`. */
export async function follow(
  chain: TonSnapshot,
  hops: readonly Hop[],
  people: readonly TonAddress[],
): Promise<Trace> {
  const branches = await Promise.all(
    hops
      .filter(({ to }) => !people.includes(to))
      .map(async (hop): Promise<Trace> => {
        const entry = await arrivalOf(chain, hop);
        return entry ? followFrom(chain, entry, people) : { entries: [], ended: false };
      }),
  );
  return {
    entries: branches.flatMap(({ entries }) => entries),
    ended: branches.every(({ ended }) => ended),
  };
}

export async function followFrom(
  chain: TonSnapshot,
  entry: Entry,
  people: readonly TonAddress[],
): Promise<Trace> {
  const { entries, ended } = await follow(chain, sentBy(entry), people);
  return { entries: [entry, ...entries], ended };
}

/** The transaction that sent the message which caused this one. None for a message from outside. */
export async function parentOf(chain: TonSnapshot, { cause }: Entry): Promise<Entry | undefined> {
  // A message's logical time lies between its transaction's and that account's next.
  return cause?.from ? latestWhere(chain, cause.from, ({ lt }) => lt < cause.lt) : undefined;
}

/** All that led to a transaction, from the first to itself. */
export async function pathTo(chain: TonSnapshot, entry: Entry): Promise<Entry[]> {
  const parent = await parentOf(chain, entry);
  return parent ? [...(await pathTo(chain, parent)), entry] : [entry];
}
