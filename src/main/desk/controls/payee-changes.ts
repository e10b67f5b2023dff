import type { AuditEntry } from '../../../shared/audit.ts';
import { defined, must } from '../../../shared/collections.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Payee } from '../../../shared/payee.ts';
import type { PayeeEvent } from '../../journal/model/events.ts';
import { changesBetween, type FlatValues } from './changed-values.ts';

export function describePayeeChange({
  act,
  before,
  after,
  reason,
}: PayeeEvent): Partial<AuditEntry> {
  const changes = changesBetween(valuesOf(before), valuesOf(after));
  return { act, name: must(after ?? before).name, changes, ...defined({ reason }) };
}

/** Nothing is redacted, since a payee has no secret, and an auditor needs each address whole. */
function valuesOf(payee: Payee | null): FlatValues {
  if (!payee) return {};

  const { name, category, addresses } = payee;
  const ofAddresses = addresses.flatMap(
    ({ address, chain, comment, token, confirmed, verified }) => {
      const on = chain ?? FAMILIES[must(familyByForm(address))].title;
      const values = {
        address,
        memo: comment,
        token,
        'confirmed by': confirmed?.by,
        'verified by': verified?.by,
      };
      return Object.entries(values).map(([key, value]) => [`${key} on ${on}`, value] as const);
    },
  );
  const [preferred, other] = addresses.flatMap(({ chain }) => chain ?? []);

  const all = [
    ...Object.entries({ name, category, 'usual chain': other && preferred }),
    ...ofAddresses,
  ];
  return Object.fromEntries(all.flatMap(([key, text]) => (text ? [[key, { text }]] : [])));
}
