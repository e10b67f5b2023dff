import type { BatchView } from '../../shared/views.ts';
import { paths } from '../routing/paths.ts';
import type { QueryString } from '../routing/use-query-string.ts';
import { BLANK_FORM, type ComposeForm } from './form.ts';

const PAYMENT_FIELDS = ['account', 'recipient', 'amount', 'token', 'chain'] as const;

/** Opens Compose on a draft. A batch has one payer, so the account goes along. */
export function hrefToAddTo({ id, options: { account = '' } }: BatchView): string {
  return `${paths.compose}?${new URLSearchParams({ batch: id, account })}`;
}

/** Opens Compose filled in with a payment that stays on one chain. */
export function hrefToPay(payment: Pick<ComposeForm, (typeof PAYMENT_FIELDS)[number]>): string {
  return `${paths.compose}?${new URLSearchParams(payment)}`;
}

/** What the URL asks for, if anything: a draft batch to add to, or a whole payment. */
export function readTarget(query: QueryString): Partial<ComposeForm> | null {
  if (query.get('recipient') !== null) {
    const given = PAYMENT_FIELDS.map((name) => [name, query.get(name) ?? '']);
    const form: ComposeForm = { ...BLANK_FORM, ...Object.fromEntries(given) };
    return { ...form, from_chain: form.chain, from_token: form.token };
  }

  const batch = query.get('batch');
  return batch === null ? null : { batch, account: query.get('account') ?? '' };
}
