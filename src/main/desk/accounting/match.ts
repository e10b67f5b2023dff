// Says what each movement of one transaction was for.
import { createHash } from 'node:crypto';
import { larger, type Money, smaller } from '../../../shared/amount.ts';
import type { LedgerAccount } from '../../../shared/chart-of-accounts.ts';
import { type Group, grouped } from '../../../shared/collections.ts';
import { type BookLine, type LineKind, type Wallet, walletKey } from '../../../shared/statement.ts';
import { feeOf } from '../../../shared/transfer.ts';
import { isArrival, isOurs } from '../../../shared/transfer-state.ts';
import { isoTime } from '../../../shared/words.ts';
import type { AccountMovement } from '../../chains/account-history.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { whereaboutsOf } from '../tracking/locate.ts';
import { bookedName, type Naming } from './token-names.ts';

export type MatchContext = Wallet & {
  chain: string;
  naming: Naming;
  isOwn(address: string): boolean;
  /** The hashes of the journal's withdrawals from positions. */
  withdrawals: ReadonlySet<string>;
  /** Those of its cancellations of intents, which pay a bridge to carry the proof. */
  cancellations: ReadonlySet<string>;
};

type Meaning = Pick<
  BookLine,
  'kind' | 'contra' | 'counterparty' | 'reference' | 'transfer' | 'category'
>;

/** What a transfer says that it moved. `amount` is signed. */
type Claim = Meaning & Pick<Money, 'token' | 'amount'>;

/** The lines of each token add up to its movements exactly. They have no price yet. */
export function matchTransaction(
  context: MatchContext,
  movements: Group<AccountMovement>,
  transfers: readonly Transfer[],
): BookLine[] {
  const hashes = new Set(movements.flatMap(({ tx, related = [] }) => [tx, ...related]));
  const claims = transfers
    .filter(({ standing }) => isOurs(standing))
    .flatMap((transfer) => claimsOf(context, transfer, hashes));
  const funding = claims.filter(({ amount }) => amount < 0n);

  function meaningOf({ tx, token, amount, counterparty, isGas }: AccountMovement): Meaning {
    const as = (kind: LineKind, contra: LedgerAccount): Meaning => ({
      ...{ kind, contra, counterparty },
      ...{ reference: null, transfer: null, category: null },
    });
    if (isGas) return as('gas', 'gas');
    if (context.withdrawals.has(tx)) return as('position', 'positions');
    // What goes with a payment in the native coin is the rail's own fee.
    const paysRail = funding.length > 0 || context.cancellations.has(tx);
    if (paysRail && token === context.naming.coin && amount < 0n) return as('fee', 'fees');
    if (counterparty !== null && context.isOwn(counterparty)) return as('transfer', 'own');
    return as(amount > 0n ? 'receipt' : 'payment', 'suspense');
  }

  return grouped(movements, ({ token }) => token).flatMap((alike) => {
    const [{ tx, token, decimals, block, time }] = alike;
    const { met, rest } = allocate(
      claims.filter((claim) => claim.token === token),
      alike,
    );
    const at = isoTime(time);

    return [...met, ...rest.map((each) => ({ ...meaningOf(each), amount: each.amount }))].map(
      (line, index): BookLine => ({
        ...line,
        id: lineId(context, `${tx} ${token}`, index),
        ...{ holder: context.holder, chainId: context.chainId, side: 'wallet' },
        ...{ token, decimals, tx, block, at, day: at.slice(0, 10), price: null },
      }),
    );
  });
}

/** The same movements always give the same ids, which sort in their order. */
export function lineId(wallet: Wallet, key: string, index: number): string {
  const digest = createHash('sha256')
    .update(`${walletKey(wallet)} ${key}`)
    .digest('hex');
  return `m_${digest.slice(0, 16)}_${`${index}`.padStart(4, '0')}`;
}

/** A claim gets no more than the chain shows. A batch's one movement is shared among its transfers. */
function allocate(
  claims: readonly Claim[],
  movements: readonly AccountMovement[],
): { met: Claim[]; rest: AccountMovement[] } {
  const left = movements.map((movement) => ({ ...movement }));
  const open = left.filter(({ isGas }) => !isGas);
  const byParty = Map.groupBy(open, ({ counterparty }) => counterparty);

  const shares = claims.map((claim) => ({ claim, taken: 0n }));

  // First each takes what went to its own counterparty, and only then what is left.
  for (const isExact of [true, false])
    for (const share of shares) {
      const { amount, counterparty } = share.claim;
      const sign = amount < 0n ? -1n : 1n;

      for (const movement of isExact ? (byParty.get(counterparty) ?? []) : open) {
        if (share.taken === amount) break;
        const part =
          sign * smaller(sign * (amount - share.taken), larger(0n, sign * movement.amount));
        movement.amount -= part;
        share.taken += part;
      }
    }

  const met = shares.flatMap(({ claim, taken }) =>
    taken === 0n ? [] : { ...claim, amount: taken },
  );
  return { met, rest: left.filter(({ amount }) => amount !== 0n) };
}

function claimsOf(context: MatchContext, transfer: Transfer, hashes: ReadonlySet<string>): Claim[] {
  const { id, row, plan, standing } = transfer;
  const { holder, chain } = context;
  const stages = standing.stages.filter(({ tx }) => tx !== null && hashes.has(tx));
  const here = stages.filter((stage) => stage.chain === chain);
  const { books, holdings } = whereaboutsOf(transfer);
  const about = { transfer: id, reference: row.reference, counterparty: null, category: null };
  const claims: Claim[] = [];

  const isFunding =
    plan.account === holder &&
    plan.from.chain === chain &&
    (here.some(({ name }) => name === 'funded') || hashes.has(standing.originTx ?? ''));
  if (isFunding) {
    const isAtOnce =
      plan.to.chain === chain &&
      standing.stages.some((stage) => isArrival(stage) && stage.tx === standing.originTx);
    const fee = smaller(books.left, larger(0n, feeOf(plan)));
    const paid = {
      ...about,
      ...(isAtOnce ? purposeOf(context, transfer) : { contra: 'transit' as const }),
      kind: 'transfer' as const,
      counterparty: plan.recipient,
    };
    const { token } = plan.from;

    claims.push(
      { ...paid, token, amount: fee - books.left },
      { ...about, kind: 'fee', contra: isAtOnce ? 'fees' : 'transit', token, amount: -fee },
      ...(plan.extras ?? []).map(({ from, amount }) => ({
        ...paid,
        token: from.token,
        amount: -amount,
      })),
    );
  }

  for (const holding of holdings) {
    if (holding.holder !== holder || holding.chain !== chain) continue;
    const { role, token, amount } = holding;
    const isRefund = role === 'returned' || role === 'redirected';
    if (
      !here.some((stage) => (stage.name === 'refunded' ? role !== 'recipient' : isArrival(stage)))
    )
      continue;

    claims.push({
      ...about,
      kind: isRefund ? 'refund' : 'transfer',
      contra:
        role === 'returned'
          ? 'transit'
          : isRefund
            ? 'redirected'
            : purposeOf(context, transfer).contra,
      counterparty: isRefund ? null : plan.account,
      token,
      amount,
    });
  }
  return claims.map((claim) => ({ ...claim, token: nameInBooks(context, transfer, claim.token) }));
}

function nameInBooks({ chain, naming }: MatchContext, { plan }: Transfer, token: string): string {
  const asset = [plan, ...(plan.extras ?? [])]
    .flatMap(({ from, to }) => [from, to])
    .find((each) => each.chain === chain && each.token === token);
  return asset ? bookedName(naming.names, asset) : (naming.booked.get(token) ?? token);
}

/** Where a transfer's money belongs once it is delivered. */
export function purposeOf(
  { isOwn }: Pick<MatchContext, 'isOwn'>,
  { row, plan, standing }: Transfer,
): Pick<BookLine, 'contra' | 'category'> {
  if (!isOwn(plan.recipient)) return { contra: 'expense', category: row.category ?? null };

  const hasRun = !standing.stages.some(({ name }) => name === 'fell_back');
  const invests = row.instructions?.actions.some((action) =>
    ['lend', 'deposit', 'stake'].includes(action.do),
  );
  return { contra: hasRun && invests ? 'positions' : 'own', category: null };
}
