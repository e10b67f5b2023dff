import { Cell, loadTransaction, type Transaction } from '@ton/core';
import type { Hex } from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import type { TonAddress } from '../../../shared/families/ton-address.ts';
import { canonical, integer, readState, type TonSnapshot } from './snapshot.ts';

/** A transaction as a node lists it. Most are skipped, so `read` parses it lazily. */
export type Entry = {
  account: TonAddress;
  lt: bigint;
  hash: Hex;
  time: number;
  /** The message that caused it. `from` is null for an external one. */
  cause: { from: TonAddress | null; lt: bigint } | null;
  read(): Transaction;
};

const pageSchema = z.array(
  z.object({
    data: z.string(),
    utime: z.int(),
    transaction_id: z.object({ lt: integer, hash: z.string() }),
    in_msg: z.object({ source: z.string(), created_lt: integer }).nullish(),
  }),
);

type Listed = z.output<typeof pageSchema>[number];

/** What has been read of an account, newest first. `next` is where to go on, or null at its start. */
type Book = { entries: Entry[]; next: { lt: bigint; hash: string } | null; reading: Promise<void> };

const PAGE = 100;
const MOST_PARSED = 10_000;

/** An account's transactions after a logical time, newest first. It throws rather than leave a gap. */
export async function historyOf(
  chain: TonSnapshot,
  account: TonAddress,
  after: bigint,
): Promise<Entry[]> {
  const entries = await readBack(chain, account, (next) => next.lt <= after);
  return entries.filter(({ lt }) => lt > after);
}

/** As `historyOf`, from a time in Unix seconds. */
export async function historySince(
  chain: TonSnapshot,
  account: TonAddress,
  time: number,
): Promise<Entry[]> {
  const entries = await readBack(chain, account, (_, oldest) => (oldest?.time ?? time) < time);
  return entries.filter((entry) => entry.time >= time);
}

/** The account's latest transaction that passes `test`. Every earlier one must pass it too. */
export async function latestWhere(
  chain: TonSnapshot,
  account: TonAddress,
  test: (entry: Entry) => boolean,
): Promise<Entry | undefined> {
  return (await readBack(chain, account, (_, oldest) => oldest !== undefined && test(oldest))).find(
    test,
  );
}

async function readBack(
  chain: TonSnapshot,
  account: TonAddress,
  isEnough: (next: { lt: bigint }, oldest: Entry | undefined) => boolean,
): Promise<Entry[]> {
  const book = await chain.once(`book ${account}`, async (): Promise<Book> => {
    const { last } = await readState(chain, account);
    return { entries: [], next: last.lt === 0n ? null : last, reading: Promise.resolve() };
  });

  book.reading = book.reading.then(async () => {
    while (book.next && !isEnough(book.next, book.entries.at(-1)))
      await turnPage(chain, account, book, book.next);
  });
  await book.reading;
  return book.entries;
}

async function turnPage(
  chain: TonSnapshot,
  address: TonAddress,
  book: Book,
  from: NonNullable<Book['next']>,
): Promise<void> {
  const params = { address, limit: PAGE, lt: `${from.lt}`, hash: from.hash, archival: true };
  const entries = (await chain.node('getTransactions', params, pageSchema)).map((listed) =>
    entryOf(chain, address, listed),
  );

  const oldest = entries.at(-1);
  if (!oldest || entries[0]?.lt !== from.lt) {
    throw new UnavailableError(
      `The node of ${chain.name} lacks some of the transactions of ${address}.`,
    );
  }

  // Each transaction names the one before it, so a short page is never taken for the last.
  const { prevTransactionLt: lt, prevTransactionHash } = oldest.read();
  const hash = Buffer.from(prevTransactionHash.toString(16).padStart(64, '0'), 'hex').toString(
    'base64',
  );

  book.entries.push(...entries);
  book.next = lt === 0n ? null : { lt, hash };
}

function entryOf(
  { parsed }: TonSnapshot,
  account: TonAddress,
  { data, utime, transaction_id: id, in_msg }: Listed,
): Entry {
  const hash: Hex = `0x${Buffer.from(id.hash, 'base64').toString('hex')}`;

  function read(): Transaction {
    if (parsed.size > MOST_PARSED) parsed.clear();

    const transaction = parsed.get(hash) ?? loadTransaction(Cell.fromBase64(data).beginParse());
    parsed.set(hash, transaction);
    return transaction;
  }

  const cause = in_msg
    ? { from: in_msg.source === '' ? null : canonical(in_msg.source), lt: in_msg.created_lt }
    : null;
  return { account, lt: id.lt, hash, time: utime, cause, read };
}
