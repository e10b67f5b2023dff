import type { Group } from '../../../../shared/collections.ts';
import type { Draft, Simulated } from '../../../../shared/draft.ts';
import type { Funds } from '../../../../shared/funds.ts';
import type { History, Prepared } from '../../../chains/outbox.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { AnyTransaction, Outcome, Unknown } from '../../../journal/model/records.ts';
import type { Desk } from '../../model/desk.ts';

/** How one kind of account pays. Each method is about one account on one chain. */
export type Payer = {
  /** Those of `drafts` that can be signed now, as one wave. */
  nextWave<T extends Draft>(desk: Desk, drafts: Group<T>): Promise<T[]>;
  funds(desk: Desk, views: ChainViews, drafts: Group<Draft>): Promise<Funds>;
  /** `history` is what the check of that chain found, through the same `views`. */
  prepare(
    desk: Desk,
    views: ChainViews,
    drafts: Group<Simulated>,
    history: History,
  ): Promise<Prepared>;
  history(desk: Desk, views: ChainViews, chain: string, account: string): Promise<History>;
};

/** How one kind of record is sent and followed, whatever its account's signer has since become. */
export type Broadcaster = {
  push(desk: Desk, views: ChainViews, waiting: Group<AnyTransaction>): Promise<void>;
  outcomes(views: ChainViews, open: Group<AnyTransaction>): Promise<(Outcome | Unknown | null)[]>;
};
