// What landed transactions did, as Tron and Solana both tell it.

import { unique } from '../../../shared/collections.ts';
import type { ExpiringFamily, TxId } from '../../../shared/families/family.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Outcome, TokenMove } from '../../journal/model/records.ts';
import type { ChainAdapter, SnapshotOn } from '../adapter.ts';
import { behind } from '../node-errors.ts';
import type { SolanaReceipt } from '../solana/receipts.ts';
import type { TronReceipt } from '../tron/receipts.ts';

/** A transaction in which tokens moved. */
export type Movement = { id: TxId; block: number; moves: TokenMove[] };

export type Receipt = Movement & {
  time: number;
  final: boolean;
  /** Why it failed, to follow "because". Null if it succeeded. */
  error: string | null;
  /** All that it cost its sender in the native coin. */
  fee: bigint;
  /**
   * What it paid, with each recipient as a payout file would name it. Null if another contract took
   * part, since the money may then have gone on to somebody else.
   */
  payments: (TokenMove & { comment?: string })[] | null;
};

export type ReceiptOn<F extends ExpiringFamily> = { tron: TronReceipt; solana: SolanaReceipt }[F];

export type MovementQuery = {
  holder: string;
  side: 'from' | 'to';
  /** Only later blocks are read. */
  after: number;
  /** Their tokens are searched too. */
  payments?: readonly { token: string }[];
  /** These are left out, which may save reading them. */
  skip?: ReadonlySet<TxId>;
  /** What the node no longer keeps may be left out, since nothing is concluded from its absence. */
  isPartial?: true;
};

/** Begins the reason of a node that has dropped some of the blocks that were asked for. */
export const PRUNED = 'it keeps no history before';

export type Receipts<F extends ExpiringFamily> = {
  /** Null for one that the node does not show, which proves nothing. */
  byId: (chain: SnapshotOn<F>, ids: readonly TxId[]) => Promise<(ReceiptOn<F> | null)[]>;
  /**
   * The transactions in which a holder sent or received some of a listed token, or sent the coin, a page at a time,
   * the latest first. A page may be empty. It throws rather than leave a gap.
   */
  movements: (chain: SnapshotOn<F>, query: MovementQuery) => AsyncIterable<Movement[]>;
  /**
   * Where `movements` cannot list every payment of the coin: the holder's transactions in the last
   * block in which it sent any, or null if that is not later than `after`.
   */
  lastSent?: (chain: SnapshotOn<F>, holder: string, after: number) => Promise<LastSent | null>;
};

/** `sent` is empty where the account has acted, and its transaction was not found. */
export type LastSent = { block: number; sent: Movement[] };

/** The listed ones, and those of payments under way, which config.json may have lost since. */
export function tokensToSearch(
  { config }: SnapshotOn<ExpiringFamily>,
  payments: MovementQuery['payments'] = [],
): string[] {
  const listed = Object.values(config.tokens).map(({ address }) => address);
  const coin = FAMILIES[config.kind].nativeCoin.address;
  return unique([...listed, ...payments.flatMap(({ token }) => (token === coin ? [] : token))]);
}

export function outcomeOf({ id, block, time, final, error, fee, moves }: Receipt): Outcome {
  return {
    result: error === null ? 'succeeded' : 'reverted',
    hash: id,
    block,
    blockHash: id,
    time,
    gasCost: fee,
    final,
    moves,
    ...(error !== null && { reason: `The transaction failed, because ${error}` }),
  };
}

/** On Solana an address may be the owner of a token account, or the account itself. */
export function isTo({ to, toAccount }: TokenMove, address: string): boolean {
  return to === address || toAccount === address;
}

export function hasMoved(moves: readonly TokenMove[], { holder, side }: MovementQuery): boolean {
  return moves.some((move) => (side === 'to' ? isTo(move, holder) : move.from === holder));
}

/** The members of an adapter that need only receipts. */
export function byReceipts<F extends ExpiringFamily>({
  byId,
}: Receipts<F>): Pick<ChainAdapter<F>, 'outcomesOf' | 'wasPaidBy'> {
  return {
    outcomesOf: async (chain, ids) =>
      (await byId(chain, ids)).map((receipt) => receipt && outcomeOf(receipt)),

    async wasPaidBy(chain, tx, { token, holder }) {
      const [receipt] = await byId(chain, [tx]);
      if (!receipt) throw behind(chain.name);
      return receipt.moves.some((move) => move.token === token && move.from === holder);
    },
  };
}
