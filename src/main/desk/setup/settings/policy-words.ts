import { toHex } from 'viem';
import { formatAmount } from '../../../../shared/amount.ts';
import { unique } from '../../../../shared/collections.ts';
import type { Permission, Rule } from '../../../../shared/permission.ts';
import {
  approverNames,
  type CallSession,
  LIMIT_DECIMALS,
  type Limit,
  type NewAddressRule,
  type Policy,
  type Quorum,
} from '../../../../shared/policy.ts';
import { counted, listed, spokenTime } from '../../../../shared/words.ts';

const NATIVE_DECIMALS = 18;
const ADDRESS_MASK = (1n << 160n) - 1n;
const COMPARISONS = { eq: 'is', ne: 'is not', gte: 'is at least', lte: 'is at most' };

/** A sentence for each rule. */
export function policyInWords(policy: Policy): string[] {
  const { limits, recipients, blocked, chains, rails, calls, approvals, newAddresses } = policy;
  const bookOnly = recipients === 'address-book';

  return [
    limits && only('tokens', unique(limits.map(({ token }) => token))),
    ...(limits ?? []).map(limitInWords),
    bookOnly && 'Pays only addresses in the address book, and itself.',
    newAddresses && newAddressesInWords(newAddresses),
    blocked.length > 0 && `Never pays ${listed(blocked)}.`,
    policy.requireScreening && "Signs only while OFAC's list is current.",
    chains && only('chains', chains),
    rails && only('rails', rails),
    approvals && quorumInWords(approvals),
    approvals?.overDailyLimit &&
      'A batch over a daily limit goes to the approvers, who can lift it.',
    ...(calls ?? []).flatMap(sessionInWords),
    (calls || bookOnly) && (calls?.length ? 'Makes no other calls.' : 'Makes no calls.'),
  ].filter((sentence) => typeof sentence === 'string');
}

function only(things: string, allowed: readonly string[]): string {
  return allowed.length > 0 ? `Uses no ${things} but ${listed(allowed)}.` : `May use no ${things}.`;
}

function newAddressesInWords({
  secondPerson,
  testPayment,
  waitHours,
}: NewAddressRule): string | null {
  const needs = [
    secondPerson && 'a second person',
    testPayment && 'a test payment',
    Boolean(waitHours) && `a wait of ${counted(waitHours ?? 0, 'hour')}`,
  ].filter((need) => typeof need === 'string');
  return needs.length > 0 ? `A new or changed address needs ${listed(needs)}.` : null;
}

function limitInWords({ token, perTransfer, perDay }: Limit): string | null {
  const bound = (amount: bigint | undefined, per: string): string[] =>
    amount === undefined ? [] : [`${formatAmount(amount, LIMIT_DECIMALS)} ${token} ${per}`];

  const bounds = [...bound(perTransfer, 'a transfer'), ...bound(perDay, 'in 24 hours')];
  return bounds.length > 0 ? `Spends at most ${listed(bounds)}, fees included.` : null;
}

function quorumInWords(quorum: Quorum): string {
  const { above, required } = quorum;
  return (
    `A batch above ${formatAmount(above, LIMIT_DECIMALS)} in stablecoins, or with any other token, ` +
    `needs ${counted(required, 'approval')} from among ${listed(approverNames(quorum))}.`
  );
}

function sessionInWords(session: CallSession): string[] {
  const { chain, expires, nativeLimit, nativeRecipients, permissions } = session;
  const until = expires ? ` until ${spokenTime(new Date(expires).toISOString())}` : '';
  const scope = `On ${chain ?? 'any chain'}${until}`;

  const sentences = permissions.map((each) => `${scope}, may call ${permissionInWords(each)}.`);
  if (nativeLimit === 0n) return sentences;

  const payees = nativeRecipients.length > 0 ? `, or to ${listed(nativeRecipients)}` : '';
  const most = formatAmount(nativeLimit, NATIVE_DECIMALS);
  return [
    ...sentences,
    `${scope}, may send ${most} of the native coin in all, with those calls${payees}.`,
  ];
}

function permissionInWords({ target, selector, rules, onlyOnce }: Permission): string {
  const call = `${selector ? `function ${selector}` : 'any function'} of ${target}${onlyOnce ? ' once' : ''}`;
  return rules.length > 0 ? `${call}, where ${listed(rules.map(ruleInWords))}` : call;
}

function ruleInWords({ param, is, value, mask, cumulative }: Rule): string {
  const isAddress = mask === ADDRESS_MASK && value <= mask;
  const shown = isAddress ? toHex(value, { size: 20 }) : value.toLocaleString('en-US');
  return `${param}${cumulative ? ', over all calls,' : ''} ${COMPARISONS[is]} ${shown}`;
}
