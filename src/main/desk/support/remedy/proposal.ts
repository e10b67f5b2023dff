import type { RemedyPreview } from '../../../../shared/remedy.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { TakenRemedy } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import type { Lists } from '../../controls/screening/screen.ts';

/** A remedy that has been simulated, and lacks only its signatures. */
export type Proposal = Omit<RemedyPreview, 'digest'> &
  Pick<TakenRemedy, 'payment'> & {
    /** All that a person agrees to, except the gas price, which the chain's cap limits. */
    terms: unknown;
    /** Everybody whom it may pay, for screening. */
    pays?: (lists: Lists) => string[];
    /** Signs without broadcasting. `transaction` is the one whose outcome decides the remedy's. */
    sign(): Promise<{ events: JournalEvent[]; transaction: string }>;
    /**
     * Whether the records that it was prepared from are unchanged. Call it under the write lock.
     */
    isCurrent(db: Db): Promise<boolean>;
  };
