import type { Money } from './amount.ts';
import type { Simulation } from './transfer.ts';
import { isoTime, listed, spokenTime } from './words.ts';

export const RANKINGS = ['cost', 'speed'] as const;
export type Ranking = (typeof RANKINGS)[number];

/** What a rail promises of one planned transfer, beside its price. */
export type RailTerms = {
  /** From funding to delivery, as its service expects. Null where it does not say. */
  seconds: number | null;
  /** Null where the money never waits anywhere. `from` is chain time, where a deadline must pass. */
  refund: {
    by: 'desk' | 'rail';
    chains: string[];
    from: number | null;
    /** The chain on which a refund goes to the recipient, and not to the account. */
    toRecipientOn?: string;
  } | null;
  /** Once it has left, it can only be delivered. */
  noRefund?: true;
  /** What the desk cannot check in what it signs, such as "the recipient". */
  unverified: string[];
  /** The account signs a message, and sends no transaction. */
  gasless?: boolean;
  /** The desk built the order itself, so no solver has offered to fill it. */
  unquoted?: true;
};

/** A rail's results over the last 30 days of this journal. */
export type TrackRecord = { delivered: number; undelivered: number; medianSeconds: number | null };

export type RailOffer = RailTerms & {
  /** The most that leaves the account. It includes `fee`. */
  spend: Money;
  fee: Money;
  /** The least that the recipient gets. */
  floor: Money;
  /**
   * At today's fees, sent by itself. On EVM chains it leaves out the approval. On Tron and Solana it
   * is the most that it can cost. Null on TON.
   */
  gas: Money | null;
  /** The most that the rail takes in an EVM origin's native coin, besides gas. */
  nativeFee?: Money;
  /** What the desk pays on the destination to complete it, where it must. */
  destinationGas?: Money;
  /** A speed of the same rail that was passed over. It `saves` that much of `fee`, in base units. */
  slower?: { saves: bigint; seconds: number | null };
  /** Fees and gas together, in the origin's token. Null where no feed prices the gas. */
  total: Money | null;
  simulation: Pick<Simulation, 'state' | 'reason'>;
};

export type RailQuote = { rail: string; record: TrackRecord } & (
  | { offer: RailOffer; reason: null }
  | { offer: null; reason: string }
);

export function refundWords({ refund, noRefund }: Pick<RailTerms, 'refund' | 'noRefund'>): string {
  if (noRefund) return 'No refund: it can only be delivered';
  if (!refund) return 'Nothing is held';

  const where = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(
    refund.chains.filter((chain) => chain !== refund.toRecipientOn),
  );
  const when = refund.from === null ? '' : `, from ${spokenTime(isoTime(refund.from))}`;
  const other = refund.toRecipientOn ? `, or goes to the recipient on ${refund.toRecipientOn}` : '';
  return `${refund.by === 'desk' ? 'You reclaim it' : 'Returns by itself'} on ${where}${when}${other}`;
}

export function unverifiedWords(rail: string, unverified: readonly string[]): string {
  return `On ${rail}, the desk cannot check ${listed(unverified)} in what it signs, and takes the service's word.`;
}
