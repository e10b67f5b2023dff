import { formatMoney } from '../../../shared/amount.ts';
import type { AuditEntry } from '../../../shared/audit.ts';
import { type Rule, spokenFloat } from '../../../shared/automation.ts';
import { must } from '../../../shared/collections.ts';
import type { EventOf } from '../../journal/model/events.ts';
import { changedValues } from './changed-values.ts';

export function describeRuleChange({
  act,
  before,
  after,
}: EventOf<'rule_changed'>): Partial<AuditEntry> {
  const changes = changedValues(before && valuesOf(before), after && valuesOf(after));
  return { act, name: must(after ?? before).name, changes };
}

function valuesOf({ terms, paused, authority }: Rule): object {
  return {
    ...(terms.kind === 'float'
      ? { band: spokenFloat(terms) }
      : { ...terms, kind: null, file: { ...terms.file, digest: terms.file.digest.slice(0, 12) } }),
    paused,
    authority: authority && {
      cap: formatMoney(authority.cap),
      until: authority.until,
      by: authority.granted.by,
    },
  };
}
