import type { AuditEntry } from '../../../shared/audit.ts';
import { type SupportCase, spokenProgress } from '../../../shared/cases.ts';
import type { CaseEvent } from '../../journal/model/events.ts';
import { changedValues } from './changed-values.ts';

export function describeCaseChange({ before, after }: CaseEvent): Partial<AuditEntry> {
  return {
    ...(!before && { act: 'opened a case' }),
    name: after.title,
    changes: changedValues(before && valuesOf(before), valuesOf(after)),
  };
}

function valuesOf({ title, owner, state, ticket, transfers }: SupportCase): object {
  const seen = transfers.map(({ id, seen }) => [id, spokenProgress(seen)]);
  return { title, owner, state, ticket, ...Object.fromEntries(seen) };
}
