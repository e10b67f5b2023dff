// What a case file's timeline says of the money, compared with the payments in its evidence.
import { sameHex } from '../../../../shared/address.ts';
import { sum } from '../../../../shared/amount.ts';
import type { CaseFile, CaseReceipt } from '../../../../shared/case-file.ts';
import { grouped, unique } from '../../../../shared/collections.ts';
import { isArrival } from '../../../../shared/transfer-state.ts';
import type { Parties, Payment } from '../../../chains/evidence.ts';

type Step = CaseFile['timeline'][number];
type Terms = CaseFile['transfer'];

export type Claim = {
  kind: NonNullable<CaseReceipt['shows']>[number];
  token: string;
  holder: string;
  /** Null for a refund, which may be less than was spent, since a rail keeps a fee. */
  amount: bigint | null;
  /** No step says it: within one chain, a payment's evidence may name its other party too. */
  isImplied: boolean;
};

export function partiesOn(
  { account, recipient, from, to }: Terms,
  { chain, chainId }: Pick<CaseReceipt, 'chain' | 'chainId'>,
): Parties {
  const tokens = [from, to].filter((end) => end.chain === chain).map(({ address }) => address);
  return { chainId, holders: unique([account, recipient]), tokens: unique(tokens) };
}

/** The claims of the steps of one transaction, at most one of each kind. */
export function claimsOn({ account, recipient, from, to }: Terms, steps: readonly Step[]): Claim[] {
  const claim = (kind: Claim['kind'], end: Terms['to'], holder: string): Claim => {
    const amount = kind === 'refund' ? null : BigInt(end.amount);
    return { kind, token: end.address, holder, amount, isImplied: false };
  };
  const [funding, delivery] = [claim('funding', from, account), claim('delivery', to, recipient)];

  const stated = steps.flatMap((step) => {
    if (isArrival(step) && step.chain === to.chain) return delivery;
    if (step.name === 'funded' && step.chain === from.chain) return funding;

    const end = [from, to].find(({ chain }) => chain === step.chain);
    return step.name === 'refunded' && end ? claim('refund', end, account) : [];
  });
  const isWithinOne = from.chain === to.chain && stated.some(({ kind }) => kind !== 'refund');
  const implied = isWithinOne
    ? [funding, delivery].map((each) => ({ ...each, isImplied: true }))
    : [];
  return grouped([...stated, ...implied], ({ kind }) => kind).map(([first]) => first);
}

/** Whether the file's status rests on this claim. */
export function decides({ status }: Terms, { kind }: Claim): boolean {
  if (status === 'delivered') return kind === 'delivery';
  if (status === 'refunded') return kind === 'refund';
  return ['in_flight', 'refund_pending', 'refundable'].includes(status) && kind === 'funding';
}

export function movedFor(claim: Claim, payments: readonly Payment[]): bigint {
  const counted = payments.filter(({ mayBounce }) => claim.kind === 'funding' || !mayBounce);
  return sum(amountsFor(claim, counted));
}

/** Names the term that the payments do not show exactly. One transaction may pay several transfers. */
export function mismatchOf(claim: Claim, payments: readonly Payment[]): string | null {
  const { kind, token, holder, amount } = claim;
  if (!payments.some((payment) => same(payment.token, token))) return `token, ${token}`;

  const amounts = amountsFor(claim, payments);
  if (amounts.length === 0) return `${kind === 'delivery' ? 'recipient' : 'sender'}, ${holder}`;
  return amount === null || [...amounts, sum(amounts)].includes(amount)
    ? null
    : `amount, ${amount} base units`;
}

function amountsFor({ kind, token, holder }: Claim, payments: readonly Payment[]): bigint[] {
  const isHolder = ({ from, to, toAccount }: Payment): boolean =>
    (kind === 'funding' ? [from] : [to, toAccount]).some((party) => party && same(party, holder));

  return payments
    .filter((payment) => payment.amount > 0n && same(payment.token, token) && isHolder(payment))
    .map(({ amount }) => amount);
}

/** Case matters in every address but a hex one. */
function same(a: string, b: string): boolean {
  return a.startsWith('0x') ? sameHex(a, b) : a === b;
}
