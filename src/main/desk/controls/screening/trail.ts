// What the audit trail shows of lists, and of the decisions that relied on them.
import type { AuditEntry } from '../../../../shared/audit.ts';
import type { Screening } from '../../../../shared/screening/lists.ts';
import { LIST_TITLES, titleOf } from '../../../../shared/screening/words.ts';
import type { EventOf } from '../../../journal/model/events.ts';
import { changedValues } from '../changed-values.ts';

export function describeScreening(screening: Screening | undefined): Pick<AuditEntry, 'detail'> {
  if (!screening?.lists.length) return {};

  const versions = screening.lists.map(
    ({ list, date, digest }) => `${LIST_TITLES[list]} of ${date} (${digest.slice(0, 12)})`,
  );
  return { detail: `against ${versions.join(' and ')}: ${screening.state}` };
}

export function describeListChange({
  act,
  before,
  after,
  removed,
}: EventOf<'list_changed'>): Pick<AuditEntry, 'act' | 'subject' | 'changes'> {
  const [old, current] = [before, after].map(
    (state) =>
      state && {
        date: state.date,
        addresses: state.addresses,
        missing: state.missing,
        fault: state.fault,
        digest: state.digest,
      },
  );
  return {
    act,
    subject: titleOf(after.list),
    changes: [
      ...changedValues(old, current),
      ...removed.map(({ address }) => ({ key: address, before: 'listed', after: null })),
    ],
  };
}
