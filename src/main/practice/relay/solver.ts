import type { Hex } from 'viem';
import { must } from '../../../shared/collections.ts';
import { type SolverMode, UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import { type Deposit, findToken, type Payout, type RelayChain } from './chain.ts';
import { quotedChains, type ReadProgress } from './ledger.ts';
import type { QuoteBook, Quoted } from './quote-book.ts';

/** Why an order was neither filled nor refunded. */
export type Failure = { failReason: string; refundFailReason: string };

export type Solver = {
  /** Fills and refunds what is due. Gives whether any order may yet need it. */
  work(): Promise<boolean>;
  /** By request id. Each is tried again after a restart, or a change of the solver's mode. */
  failures: Map<Hex, Failure>;
};

type Sending = { chain: RelayChain; payout: Payout };

/** Where an order says that money is to go. */
type Payee = { chainId: string; recipient: string; currency: string };

const ORDERS_PER_ROUND = 100;

/** What a refund is charged for its gas. */
const GAS_CENTS = 2n;

export function createSolver(
  chains: readonly RelayChain[],
  book: QuoteBook,
  readProgress: ReadProgress,
  mode: () => SolverMode,
): Solver {
  const failures = new Map<Hex, Failure>();
  const chainOf = (name: string): RelayChain | undefined =>
    chains.find((chain) => chain.name === name);

  /** Null where it cannot be paid. A falsified order may name what its chain does not have. */
  async function prepare(
    { chainId, recipient, currency }: Payee,
    terms: Omit<Payout, 'token' | 'recipient'>,
  ): Promise<Sending | null> {
    const chain = chainOf(chainId);
    const token = chain && findToken(chain, currency);
    if (!token || !chain.parseAddress(recipient)) return null;

    const payout = { ...terms, token, recipient };
    return (await chain.wouldPay(payout)) ? { chain, payout } : null;
  }

  async function decide(quoted: Quoted, deposit: Deposit, now: number): Promise<Sending | null> {
    const { orderId, order, txs, fillBy } = quoted;
    if (now > fillBy) return refund(quoted, deposit, 'TTL_EXPIRED');
    if (deposit.amount < BigInt(order.inputs[0].payment.amount))
      return refund(quoted, deposit, 'DEPOSITED_AMOUNT_TOO_LOW_TO_FILL');

    const { chainId, payments } = order.output;
    const [payment] = payments;
    const isUnserved =
      payment.recipient === chainOf(chainId)?.unserved ||
      txs.some(({ data }) => data.includes(UNSERVED_RECIPIENT.slice(2)));
    if (mode() === 'off' || isUnserved) return null;

    const fill = { orderId, amount: BigInt(payment.expectedAmount), txs, failReason: null };
    const sending = await prepare({ chainId, ...payment }, fill);
    return sending ?? refund(quoted, deposit, 'EXECUTION_REVERTED');
  }

  /** On the first of the order's chains where it can be paid. */
  async function refund(quoted: Quoted, deposit: Deposit, why: string): Promise<Sending | null> {
    const { orderId, order, isRefundManual } = quoted;
    const [{ payment: paid, refunds }] = order.inputs;
    const unitOf = ({ chainId, currency }: Omit<Payee, 'recipient'>): bigint =>
      10n ** BigInt(must(findToken(must(chainOf(chainId)), currency)).decimals);

    const unit = unitOf(paid);
    const left = deposit.amount - (unit * GAS_CENTS) / 100n;

    for (const payee of left > 0n && !isRefundManual ? refunds : []) {
      const amount = (left * unitOf(payee)) / unit;
      const sending = await prepare(payee, { orderId, amount, txs: [], failReason: why });
      if (sending) return sending;
    }

    const refundFailReason = left > 0n ? 'MANUAL_REFUND_REQUIRED' : 'AMOUNT_TOO_LOW_TO_REFUND';
    failures.set(quoted.requestId, { failReason: why, refundFailReason });
    return null;
  }

  async function work(): Promise<boolean> {
    // The chains are read after this, so they show all that was sent to one that is not busy.
    const idle = new Set<string>();
    for (const chain of quotedChains(chains, book))
      if (!(await chain.isBusy())) idle.add(chain.name);

    const progressOf = await readProgress();
    const now = Math.max(...(await Promise.all(chains.map((chain) => chain.time()))));
    const sendings: Sending[] = [];
    let needed = false;

    for (const quoted of book.byRequest.values()) {
      const { deposit, payout: paid } = progressOf(quoted);
      if (paid || failures.has(quoted.requestId) || (!deposit && now > quoted.fillBy)) continue;
      needed = true;

      const { inputs, output } = quoted.order;
      if (!deposit || !idle.has(inputs[0].payment.chainId) || !idle.has(output.chainId)) continue;

      const sending = await decide(quoted, deposit, now);
      if (sending && sendings.push(sending) === ORDERS_PER_ROUND) break;
    }

    for (const [chain, some] of Map.groupBy(sendings, (sending) => sending.chain))
      await chain.pay(some.map(({ payout }) => payout));
    return needed;
  }

  return { work, failures };
}
