import type { RemedyPreview } from '../../../../shared/remedy.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { TakenRemedy } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';

/** A remedy that has been simulated, and lacks only its signatures. */
export type Proposal = Omit<RemedyPreview, 'digest'> &
  Pick<TakenRemedy, 'payment'> & {
    /** All that a person agrees to, but the price of gas, which the chain's cap bounds. */
    terms: unknown;
    /** Gives bytes that have gone nowhere, and the transaction whose outcome is the remedy's. */
    sign(): Promise<{ events: JournalEvent[]; transaction: string }>;
    /** Whether all that it rests on is as it was. Ask it inside the write. */
    stands(db: Db): Promise<boolean>;
  };
