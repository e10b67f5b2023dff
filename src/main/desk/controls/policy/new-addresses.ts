import { magnitudeOf } from '../../../../shared/amount.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { acceptsOn, awaitedBy, type Payee } from '../../../../shared/payee.ts';
import type { NewAddressRule } from '../../../../shared/policy.ts';
import type { Problem } from '../../../../shared/problem.ts';
import { payeesOf } from '../../../../shared/transfer.ts';
import { violation } from './violation.ts';

/**
 * Finds the drafts that would pay an address before it has what the rule asks. A chain and a memo
 * decide who gets the money as much as the address does, so they must be the listed ones too.
 */
export function newAddressViolations(
  rule: NewAddressRule,
  book: readonly Payee[],
  drafts: readonly Draft[],
  { own, now }: { own: readonly string[]; now: Date },
): Problem[] {
  const entries = book.flatMap(({ name, addresses }) =>
    addresses.map((each) => ({ name, ...each })),
  );
  const byAddress = Map.groupBy(entries, ({ address }) => address);

  return drafts.flatMap((draft) =>
    payeesOf(draft.plan).flatMap((address) => {
      const { row, plan } = draft;
      const all = byAddress.get(address);
      // One that is not in the book is refused by `recipients`.
      if (!all || own.includes(address)) return [];

      const isRecipient = address === plan.recipient;
      const on = isRecipient || !plan.script ? plan.to : { ...plan.script, family: 'evm' as const };
      const refuse = (why: string): Problem =>
        violation(draft, 'newAddresses', why, isRecipient ? 'recipient' : 'actions');

      // An entry with no memo takes any, but does not vouch for another payee at the same exchange.
      const here = all.filter((each) => acceptsOn(each, on.chain, on.family));
      const exact = here.filter(({ comment }) => comment === plan.riders?.comment);
      const listed = exact.length > 0 ? exact : here.filter(({ comment }) => comment === null);
      const [first] = listed;
      if (!first) {
        const memo = all.some(({ comment }) => comment !== null) ? ' with this memo' : '';
        return refuse(`The address book does not have ${address} on ${on.chain}${memo}.`);
      }

      const isTest = row.verifies && magnitudeOf(row) < 1;
      const awaited = listed.map((each) => awaitedBy(rule, each, now));
      return isTest || awaited.includes(null)
        ? []
        : refuse(`${address} is new for ${quoted(first.name)}, and needs ${awaited[0]}.`);
    }),
  );
}
