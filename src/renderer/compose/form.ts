import { z } from 'zod';
import { unique } from '../../shared/collections.ts';
import { RANKINGS } from '../../shared/comparison.ts';
import type { Composition } from '../../shared/compose.ts';
import { splitSchema } from '../../shared/parts.ts';
import type { Destination, PayeeDetails } from '../../shared/payee.ts';
import { AUTO } from '../../shared/routing.ts';
import type { BatchView, NetworkView } from '../../shared/views.ts';
import { carriesComment, coinIn, payableTokens, takesActions } from '../api/network.ts';
import type { Preference } from '../components/preferences/preference.ts';
import { asStored } from '../format/pasted.ts';
import { cardSchema } from './actions/card.ts';

const text = z.string().default('');

const formSchema = z.object({
  account: text,
  from_chain: text,
  from_token: text,
  recipient: text,
  chain: text,
  token: text,
  amount: text,
  reference: text,
  memo: text,
  comment: text,
  item: text,
  rail: text,
  exact: z.enum(['output', 'input']).default('output'),
  rank: z.enum(RANKINGS).optional(),
  withinSeconds: z.int().optional(),
  split: splitSchema.default({}),
  cards: z.array(cardSchema).default([]),
  onFailure: z.enum(['revert', 'fallback']).default('revert'),
  fallback: text,
  /** The draft to add to. Blank opens a new one, under `batchName`. */
  batch: text,
  batchName: text,
});

/** What a person has typed and chosen. A blank choice is one that they have not made. */
export type ComposeForm = z.output<typeof formSchema>;

export const STORED_FORM: Preference<ComposeForm> = { key: 'compose-form', schema: formSchema };

export const BLANK_FORM: ComposeForm = formSchema.parse({});

/**
 * Keeps the route and the batch, which the next transfer may share. Clears the actions, which name
 * payees, and the rail, which was pinned for one payment's quotes.
 */
export function withoutPayment(form: ComposeForm): ComposeForm {
  const { account, from_chain, from_token, chain, token, rank, withinSeconds, batch } = form;
  return {
    ...BLANK_FORM,
    account,
    from_chain,
    from_token,
    chain,
    token,
    rank,
    withinSeconds,
    batch,
  };
}

/**
 * A payee's address brings the chain, the token and the memo that are listed with it. `picked` is a
 * payee's name, without which an address that several share brings no memo.
 */
export function withRecipient(
  form: ComposeForm,
  payees: readonly PayeeDetails[],
  recipient: string,
  picked?: string,
): Partial<ComposeForm> {
  const entriesAt = (wanted: string): (Destination & { name: string })[] =>
    payees.flatMap(({ name, addresses }) =>
      addresses.flatMap((entry) => (entry.address === wanted ? { ...entry, name } : [])),
    );
  const entries = entriesAt(asStored(recipient.trim())).filter(
    ({ name }) => name === (picked ?? name),
  );
  const listed = entries.find(({ chain }) => chain === null || chain === form.chain) ?? entries[0];
  const own = entries.every(({ name }) => name === listed?.name) ? listed : undefined;
  // An exchange would credit the payee whose memo was left behind.
  const isLeftBehind = entriesAt(asStored(form.recipient.trim())).some(
    ({ comment }) => comment === form.comment,
  );

  return {
    recipient,
    ...(listed?.chain && { chain: listed.chain }),
    ...(own?.token && { token: own.token }),
    ...(isLeftBehind && { comment: '' }),
    ...(own?.comment && { comment: own.comment }),
  };
}

export function tokensOn(network: NetworkView, chain: string): string[] {
  return payableTokens(network, chain).map(({ token }) => token);
}

export function isCoinPayment(
  network: NetworkView,
  { chain, token }: Pick<ComposeForm, 'chain' | 'token'>,
): boolean {
  return token === coinIn(network, chain)?.token;
}

/** A native coin is paid only from itself, and pays for nothing else. */
export function tokensToPayWith(
  network: NetworkView,
  form: Pick<ComposeForm, 'from_chain' | 'chain' | 'token'>,
): string[] {
  if (isCoinPayment(network, form)) return [form.token];

  // An automatic origin may be any chain, and so has every chain's tokens.
  const meant = network.chains.filter(({ name }) => [name, AUTO].includes(form.from_chain));
  return unique(meant.flatMap(({ tokens }) => tokens.map(({ token }) => token)));
}

export function isCollection({ chains }: NetworkView, chain: string, token: string): boolean {
  const tokens = chains.find(({ name }) => name === chain)?.tokens ?? [];
  return tokens.some((each) => each.token === token && each.kind === 'nft');
}

/** The form with a valid choice filled in for each one that is blank or unavailable. */
export function settle(
  form: ComposeForm,
  network: NetworkView,
  drafts: readonly BatchView[],
): ComposeForm {
  const { defaults } = network;
  const accounts = network.accounts.map(({ name }) => name);
  const chains = network.chains.map(({ name }) => name);

  const account = pick(accounts, form.account, defaults.account);
  const chosen = pick([...chains, AUTO], form.from_chain, defaults.fromChain);
  const chain = pick(chains, form.chain, chosen, defaults.fromChain);
  const token = pick(tokensOn(network, chain), form.token, form.from_token);
  const paysCoin = isCoinPayment(network, { chain, token });
  const origin = paysCoin ? chain : chosen;
  const open = drafts.some(({ id, options }) => id === form.batch && options.account === account);

  return {
    ...form,
    account,
    from_chain: origin,
    from_token: pick(
      tokensToPayWith(network, { from_chain: origin, chain, token }),
      form.from_token,
      token,
    ),
    chain,
    token,
    // What a hidden field holds must not be sent.
    exact: origin === chain ? 'output' : form.exact,
    comment: carriesComment(network, chain) ? form.comment : '',
    cards: takesActions(network, chain) && !paysCoin ? form.cards : [],
    item: isCollection(network, chain, token) ? form.item : '',
    rail: network.rails.includes(form.rail) ? form.rail : '',
    batch: open ? form.batch : '',
  };
}

function pick(offered: readonly string[], ...wanted: (string | undefined)[]): string {
  return [...wanted, offered[0]].find((each) => each && offered.includes(each)) ?? '';
}

/** `instructions` are the cells that the cards amount to. */
export function compositionOf(
  form: ComposeForm,
  instructions: Composition['cells'],
  again: boolean,
): Composition {
  const {
    account,
    recipient,
    amount,
    token,
    chain,
    reference,
    memo,
    from_chain,
    from_token,
    rail,
  } = form;
  const cells = { recipient, amount, token, chain, reference, memo, from_chain, from_token, rail };
  const riders = { comment: form.comment, item: form.item };
  return {
    cells: { ...cells, ...riders, ...instructions },
    account,
    again,
    exact: form.exact,
    rank: form.rank,
    withinSeconds: from_chain === chain ? undefined : form.withinSeconds,
    split: form.split,
    beside: form.batch || undefined,
  };
}

/** The fields that identify a payment that has no reference. */
export function termsOf({ recipient, amount, token, chain, comment, item }: ComposeForm): string {
  return JSON.stringify([recipient, amount, token, chain, comment, item]);
}
