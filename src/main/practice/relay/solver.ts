import { type Address, concat, erc20Abi, type Hex, toHex } from 'viem';
import { must } from '../../../shared/collections.ts';
import { messageOf } from '../../../shared/errors.ts';
import { type SolverMode, UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import { callTo } from '../evm/contracts.ts';
import { MAX_TRANSACTION_GAS } from '../evm/limits.ts';
import { awaitsBlock, type Call, sendAs } from '../evm/roles.ts';
import { findToken } from '../evm/tokens.ts';
import { PROXY, proxy, SOLVER, SOLVER_ROLE } from './contracts.ts';
import { type Deposit, noteOf, type ReadProgress } from './ledger.ts';
import type { Tx } from './order.ts';
import type { QuoteBook, Quoted } from './quote-book.ts';

/** Why an order was neither filled nor refunded. */
export type Failure = { failReason: string; refundFailReason: string };

export type Solver = {
  /** Fills and refunds what is due. Gives whether any order may yet need it. */
  work(): Promise<boolean>;
  /** By request id. Each is tried again after a restart, or a change of the solver's mode. */
  failures: Map<Hex, Failure>;
};

type Sending = { chain: Chain; call: Call };

const ORDERS_PER_ROUND = 100;

/** What a refund is charged for its gas. */
const GAS_CENTS = 2n;

export function createSolver(
  chains: readonly Chain[],
  book: QuoteBook,
  readProgress: ReadProgress,
  mode: () => SolverMode,
): Solver {
  const failures = new Map<Hex, Failure>();
  const chainOf = (name: string): Chain => must(chains.find((chain) => chain.name === name));

  async function decide(quoted: Quoted, deposit: Deposit, now: number): Promise<Sending | null> {
    const { inputs, output } = quoted.order;
    if (now > quoted.fillBy) return refund(quoted, deposit, 'TTL_EXPIRED');
    if (deposit.amount < BigInt(inputs[0].payment.amount))
      return refund(quoted, deposit, 'DEPOSITED_AMOUNT_TOO_LOW_TO_FILL');

    const [{ recipient, currency, expectedAmount }] = output.payments;
    const amount = BigInt(expectedAmount);
    const txs = quoted.txs.length > 0 ? quoted.txs : [payment(currency, recipient, amount)];

    const unserved = UNSERVED_RECIPIENT.slice(2);
    if (mode() === 'off' || txs.some(({ data }) => data.includes(unserved))) return null;

    const chain = chainOf(output.chainId);
    const call = payout(quoted, currency, amount, txs, null);
    if (await wouldWork(chain, call)) return { chain, call };
    return refund(quoted, deposit, 'EXECUTION_REVERTED');
  }

  /** On the first of the order's chains where it can be paid. */
  async function refund(quoted: Quoted, deposit: Deposit, why: string): Promise<Sending | null> {
    const [{ payment: paid, refunds }] = quoted.order.inputs;
    const unitOf = (chain: string, token: Address): bigint =>
      10n ** BigInt(must(findToken(chainOf(chain).name, token)).decimals);

    const unit = unitOf(paid.chainId, paid.currency);
    const left = deposit.amount - (unit * GAS_CENTS) / 100n;

    for (const { chainId, recipient, currency } of left > 0n ? refunds : []) {
      const amount = (left * unitOf(chainId, currency)) / unit;
      const call = payout(quoted, currency, amount, [payment(currency, recipient, amount)], why);
      if (await wouldWork(chainOf(chainId), call)) return { chain: chainOf(chainId), call };
    }

    const refundFailReason = left > 0n ? 'MANUAL_REFUND_REQUIRED' : 'AMOUNT_TOO_LOW_TO_REFUND';
    failures.set(quoted.requestId, { failReason: why, refundFailReason });
    return null;
  }

  async function work(): Promise<boolean> {
    // The logs are read after this, so they show all that was sent to a chain that is not busy.
    const busy = new Set<string>();
    for (const chain of chains) if (await awaitsBlock(chain, SOLVER_ROLE)) busy.add(chain.name);

    const progressOf = await readProgress();
    const now = Math.max(...(await Promise.all(chains.map((chain) => chain.time()))));
    const sendings: Sending[] = [];
    let needed = false;

    for (const quoted of book.byRequest.values()) {
      const { deposit, payout: paid } = progressOf(quoted);
      if (paid || failures.has(quoted.requestId) || (!deposit && now > quoted.fillBy)) continue;
      needed = true;

      const { inputs, output } = quoted.order;
      if (!deposit || busy.has(inputs[0].payment.chainId) || busy.has(output.chainId)) continue;

      const sending = await decide(quoted, deposit, now);
      if (sending && sendings.push(sending) === ORDERS_PER_ROUND) break;
    }

    for (const [chain, some] of Map.groupBy(sendings, (sending) => sending.chain)) {
      await sendAs(
        chain,
        SOLVER_ROLE,
        some.map(({ call }) => call),
      );
    }
    return needed;
  }

  return { work, failures };
}

function payment(token: Address, recipient: Address, amount: bigint): Tx {
  return {
    to: token,
    data: callTo(token, erc20Abi, 'transfer', recipient, amount).data,
    value: '0',
  };
}

function payout(
  { orderId }: Quoted,
  token: Address,
  amount: bigint,
  txs: readonly Tx[],
  failReason: string | null,
): Call {
  const calls = txs.map(({ to, data, value }) => [to, false, BigInt(value), data]);
  const args = [[token], [amount], calls, SOLVER, SOLVER, noteOf(orderId, failReason)];
  const { data } = callTo(PROXY, proxy.abi, 'transferAndMulticall', ...args);

  // Relay's oracle ties a payment to an order only if its input ends with the id.
  return { to: PROXY, data: concat([data, orderId]) };
}

export async function wouldWork(chain: Chain, call: Call): Promise<boolean> {
  const request = { ...call, from: SOLVER, gas: toHex(MAX_TRANSACTION_GAS) };
  try {
    await chain.rpc('eth_call', request, 'latest');
    return true;
  } catch (error) {
    if (/revert|EVM error/i.test(messageOf(error))) return false;
    throw error;
  }
}
