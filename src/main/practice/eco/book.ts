// What the solver, the relayer and the service need of a chain, whatever its family.
import type { Hex } from 'viem';
import type { Token } from '../evm/tokens.ts';
import type { Intent, Reward, Route } from './intent.ts';
import type { Ledger } from './ledger.ts';

export type TokenAmount = { token: Token; amount: bigint };

/** How a family writes addresses, routes and rewards. */
export type Format = {
  maxAmount: bigint;
  /** The address that a lying service puts in place of the right one. */
  thief: Hex;
  /** No route that holds these bytes is filled. */
  unserved: Hex;
  /** Whether a quote can be asked for calls of the sender's own. */
  takesCalls: boolean;
  parseAddress(text: string): Hex | undefined;
  showAddress(address: Hex): string;
  encodeRoute(route: Route): Hex;
  /** Gives nothing for bytes that are no route. */
  decodeRoute(bytes: Hex): Route | undefined;
  hashReward(reward: Reward): Hex;
  transferTo(recipient: Hex, paid: TokenAmount): Route['calls'];
  /** The practice network has no CCTP, so this route can be quoted and never filled. */
  burnFor(recipient: Hex, burnt: TokenAmount, maxFee: bigint): Route['calls'];
  /** A quote's `execution.transaction`, but for its chain id. */
  fundingOf(intent: Intent, portal: Hex, funder: Hex): object;
};

/** An intent on acceptable terms that is neither filled, refunded nor expired. */
export type Order = { hash: Hex; intent: Intent; route: Route; source: Page };

/** One thing for the solver to send. `key` names it, so that a failure can be postponed. */
export type Task = { key: string } & (
  | ({ kind: 'fill' } & Order)
  | { kind: 'prove'; source: Book; hashes: Hex[] }
  | { kind: 'withdraw'; hash: Hex; intent: Intent }
  | { kind: 'close'; hash: Hex }
);

export type Delivery = { intentHash: Hex; claimant: Hex; destination: number };

export type Book = Format & {
  name: string;
  /** Eco's id for the chain. */
  id: number;
  portal: Hex;
  prover: Hex;
  /** Where the solver takes its rewards on this chain, in 32 bytes. */
  claimant: Hex;
  tokens: Token[];
  fillsPerProof: number;

  read(): Promise<Ledger>;
  /** In Unix seconds. */
  time(): Promise<number>;
  /** Those orders from this chain whose whole reward is in its vault. */
  funded(orders: Order[]): Promise<Order[]>;
  /** Told of each quote from this chain, where the funding alone would not show the route. */
  noteQuote?(intent: Intent): void;

  /** While true, the ledger may not show what the role has sent. */
  awaitsBlock(role: string): Promise<boolean>;
  /** Sends up to a block's worth as the solver, and gives those that would fail. */
  perform(tasks: Task[]): Promise<Task[]>;
  /** Sends up to a block's worth as the relayer. */
  deliver(deliveries: Delivery[]): Promise<void>;
};

/** A chain that may not have started. */
export type BookEntry = {
  name: string;
  id: number;
  /** What `rails.eco.contracts` says of it. */
  contracts: { portal: string; prover: string; chainId?: number };
  isInUse(): boolean;
  /** Starts the chain if need be, and always gives the same book. */
  open(): Promise<Book>;
  onChange(listener: () => void): void;
};

type Lazy = Pick<BookEntry, 'isInUse' | 'onChange'>;

/** Opens the book once, and counts that as a change, since intents may be waiting for the chain. */
export function lazyEntry(chain: Lazy, entry: Omit<BookEntry, keyof Lazy>): BookEntry {
  const listeners: (() => void)[] = [];
  let opening: Promise<Book> | undefined;

  return {
    ...entry,
    isInUse: chain.isInUse,
    open() {
      opening ??= entry.open().then((book) => {
        for (const listener of listeners) listener();
        return book;
      });
      return opening;
    },
    onChange(listener) {
      listeners.push(listener);
      chain.onChange(listener);
    },
  };
}

/** A chain with its ledger, and its time in Unix seconds. */
export type Page = { book: Book; ledger: Ledger; time: number };

/** Each chain that is in use or that an intent names, as it is now, by Eco's id. */
export async function readBooks(entries: BookEntry[]): Promise<Map<number, Page>> {
  const idle = entries.filter((entry) => !entry.isInUse());
  const pages = await Promise.all(entries.filter((entry) => !idle.includes(entry)).map(readPage));

  const named = idle.filter(({ id }) => pages.some(({ ledger }) => ledger.destinations.has(id)));
  pages.push(...(await Promise.all(named.map(readPage))));
  return new Map(pages.map((page) => [page.book.id, page]));
}

async function readPage(entry: BookEntry): Promise<Page> {
  const book = await entry.open();
  return { book, ledger: await book.read(), time: await book.time() };
}
