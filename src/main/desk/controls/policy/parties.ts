import type { Draft } from '../../../../shared/draft.ts';
import type { Policy } from '../../../../shared/policy.ts';
import type { Problem } from '../../../../shared/problem.ts';
import { type Plan, payeesOf } from '../../../../shared/transfer.ts';
import { violation } from './violation.ts';

const IS_ALIAS = 'is the wallet or the token account of an address on the block list.';

/** `known` has the address book, and the account's own addresses. `aliases` stand for blocked addresses. */
export function payeeViolations(
  { recipients, blocked }: Policy,
  known: ReadonlySet<string>,
  aliases: readonly string[],
  draft: Draft,
): Problem[] {
  const { plan } = draft;
  const payees = payeesOf(plan);
  const columnOf = (address: string): string =>
    address === plan.recipient ? 'recipient' : 'actions';

  const named = blocked.filter((address) => payees.includes(address) || isInCalls(plan, address));
  const unknown =
    recipients === 'address-book'
      ? payees.filter((payee) => !known.has(payee) && !named.includes(payee))
      : [];
  return [
    ...named.map((address) =>
      violation(draft, 'blocked', `${address} is on the block list.`, columnOf(address)),
    ),
    ...(aliases.includes(plan.recipient) && !named.includes(plan.recipient)
      ? [violation(draft, 'blocked', `${plan.recipient} ${IS_ALIAS}`, 'recipient')]
      : []),
    ...unknown.map((address) =>
      violation(draft, 'recipients', `${address} is not in the address book.`, columnOf(address)),
    ),
  ];
}

export function routeViolations({ chains, rails }: Policy, draft: Draft): Problem[] {
  const { from, to, script, rail } = draft.plan;
  const chain = [from.chain, to.chain, script?.chain ?? to.chain].find(
    (each) => chains && !chains.includes(each),
  );

  return [
    ...(chain ? [violation(draft, 'chains', `The account may not use ${chain}.`, 'chain')] : []),
    ...(rails && !rails.includes(rail)
      ? [violation(draft, 'rails', `The account may not use the ${rail} rail.`, 'rail')]
      : []),
  ];
}

/** A contract may pay anybody whom its arguments name. */
function isInCalls({ script, riders }: Plan, address: string): boolean {
  const digits = address.slice(2).toLowerCase();
  const data = [
    ...(script?.steps ?? []).flatMap(({ target, data }) => [target, data]),
    riders?.call?.arguments ?? '',
  ];
  return address.startsWith('0x') && data.some((each) => each.toLowerCase().includes(digits));
}
