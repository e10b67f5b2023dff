// A batch's figures: the current outcome of each row, whichever transfer now pays it.
import { spokenTotal, totalByToken } from './amount.ts';
import type { Tally } from './overview.ts';
import type { Status } from './transfer-state.ts';
import type { BatchView, Stopped } from './views.ts';
import { counted, listed, spokenTime, withCommas } from './words.ts';

/** `replanned`: it is unsigned in a later batch. */
export type RowOutcome = Status | 'paid_by_refund' | 'replanned' | 'discarded';

/** The furthest along come first. */
const OUTCOME_WORDS: Record<RowOutcome, string> = {
  delivered: 'delivered',
  paid_by_refund: 'paid by a refund to the recipient',
  refunded: 'refunded',
  failed: 'failed',
  attention: 'needing attention',
  refundable: 'refundable',
  refund_pending: 'refund pending',
  in_flight: 'in flight',
  sending: 'sending',
  planned: 'planned',
  replanned: 'planned again',
  discarded: 'discarded',
};

const OUTCOMES = Object.keys(OUTCOME_WORDS) as RowOutcome[];

/** The recipient has the money. */
export const PAID: readonly RowOutcome[] = ['delivered', 'paid_by_refund'];

/** All that the batch has paid, has tried to pay or is still to pay. */
export const KEPT: readonly RowOutcome[] = OUTCOMES.filter((outcome) => outcome !== 'discarded');

export const STATE_LABELS = {
  attention: 'Needs attention',
  blocked: 'Has errors',
  review: 'To review',
  submitted: 'Awaits approval',
  rejected: 'Rejected',
  cancelling: 'Cancelling',
  paused: 'Paused',
  held: 'Held',
  resending: 'To be sent again',
  refundable: 'Refund due',
  sending: 'Sending',
  in_flight: 'In flight',
  refund_pending: 'Refund pending',
  dated: 'Waits for its day',
  discarded: 'Discarded',
  undelivered: 'Not delivered',
  partial: 'Partly delivered',
  paid: 'Paid',
  delivered: 'Delivered',
} as const;
export type BatchState = keyof typeof STATE_LABELS;

export type BatchFigures = {
  state: BatchState;
  /** Each row counts once, under its latest transfer. */
  outcomes: Partial<Record<RowOutcome, Tally>>;
  /** Discarded from a composed batch before its approval. They were never meant to be paid, and have no outcome. */
  takenOut: number;
  /** Signed transfers that are to be cancelled, and may still reach a block first. */
  cancelling: number;
  /** The later batches that resent or replaced rows of this one. */
  successors: { batch: string; name: string; transfers: number }[];
};

type Outcomes = Pick<BatchFigures, 'outcomes'>;

export function tallyOfRows(
  { outcomes }: Outcomes,
  wanted: readonly RowOutcome[] = OUTCOMES,
): Tally {
  return addTallies(wanted.flatMap((outcome) => outcomes[outcome] ?? []));
}

export function addTallies(tallies: readonly Tally[]): Tally {
  return {
    transfers: tallies.reduce((count, { transfers }) => count + transfers, 0),
    amounts: totalByToken(tallies.flatMap(({ amounts }) => amounts)),
  };
}

export type Share = Tally & { outcome: RowOutcome; words: string };

/** Each outcome that some row has, with words such as `500 delivered`. */
export function sharesOf({ outcomes }: Outcomes): Share[] {
  return OUTCOMES.flatMap((outcome) => {
    const tally = outcomes[outcome];
    if (!tally) return [];
    return { ...tally, outcome, words: `${withCommas(tally.transfers)} ${OUTCOME_WORDS[outcome]}` };
  });
}

/** `500 delivered (5,000.00 USDC) and 100 discarded (1,000.00 USDC)`. */
export function spokenShares(figures: Outcomes): string {
  return listed(
    sharesOf(figures).map(({ words, amounts }) => `${words} (${spokenTotal(amounts)})`),
  );
}

export function spokenDated({ transfers, next }: NonNullable<BatchView['dated']>): string {
  return `A pay date holds ${counted(transfers, 'transfer')}, and the first is due at ${spokenTime(next)}. Once approved, each is sent when Waybill next runs after that, if the account can still pay it.`;
}

/** What discarding or cancelling a batch has just done. */
export function spokenStop({ discarded, cancelling }: Omit<Stopped, 'troubles'>): string {
  const done = [
    discarded > 0 && `Discarded ${counted(discarded, 'unsigned transfer')}.`,
    cancelling > 0 && `Asked to cancel ${counted(cancelling, 'signed transfer')}.`,
  ];
  return done.filter(Boolean).join(' ') || 'Nothing was left to stop.';
}
