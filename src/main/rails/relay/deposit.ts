// The calls by which money reaches Relay's depository.
import {
  type DecodeFunctionDataReturnType,
  decodeFunctionData,
  encodeFunctionData,
  type Hex,
  parseAbi,
  parseAbiItem,
  size,
  slice,
} from 'viem';
import type { AddressOn } from '../../../shared/families/family.ts';
import type { Call } from '../../chains/evm/call.ts';
import { firstChanged } from './fields.ts';
import type { RelayPlan, Served } from './order.ts';
import type { EvmTransaction } from './service.ts';

export type Deposit<F extends Served = 'evm'> = {
  chainId: number;
  depository: AddressOn<F>;
  account: AddressOn<F>;
  token: AddressOn<F>;
  amount: bigint;
  id: Hex;
};

export const DEPOSIT_ABI = parseAbi([
  'function depositErc20(address depositor, address token, uint256 amount, bytes32 id)',
  // This one takes all that its caller has allowed.
  'function depositErc20(address depositor, address token, bytes32 id)',
  'function approve(address spender, uint256 amount)',
  // The router's: it allows each target an amount, or for zero all that it holds, and calls it.
  'function cleanupErc20sViaCall(address[] tokens, address[] tos, bytes[] datas, uint256[] amounts)',
]);

export const DEPOSITED = parseAbiItem(
  'event RelayErc20Deposit(address from, address token, uint256 amount, bytes32 id)',
);

/** A token's own. */
export const TRANSFER = { selector: '0xa9059cbb', bytes: 68 };

export function depositOf<F extends Served>(plan: RelayPlan<F>): Deposit<F> {
  const { account, from, spend: amount, order } = plan;
  const depository = order.depository as AddressOn<F>;
  return { chainId: from.chainId, depository, account, token: from.address, amount, id: order.id };
}

/** The order's id, if this is a token's `transfer` with one behind it. */
export function tagOf(input: Hex): Hex | null {
  const { selector, bytes } = TRANSFER;
  return input.startsWith(selector) && size(input) === bytes + 32 ? slice(input, -32) : null;
}

export function depositCall({ depository, account, token, amount, id }: Deposit): Call {
  const args = [account, token, amount, id] as const;
  return {
    to: depository,
    data: encodeFunctionData({ abi: DEPOSIT_ABI, functionName: 'depositErc20', args }),
  };
}

/** Null for a call that has no part in a deposit. */
export function decodeCall(data: Hex): DecodeFunctionDataReturnType<typeof DEPOSIT_ABI> | null {
  try {
    return decodeFunctionData({ abi: DEPOSIT_ABI, data });
  } catch {
    return null;
  }
}

/** `allowed` is the caller's allowance to the depository, where that is known to the unit. */
export function changedInDeposit(
  { to, data }: Call,
  deposit: Deposit,
  allowed: bigint | null,
): string | null {
  const call = decodeCall(data);
  if (to !== deposit.depository) return 'target';
  if (call?.functionName !== 'depositErc20') return 'function';

  const { args } = call;
  const amount = args.length === 4 ? args[2] : allowed;
  if (amount === null) return 'function (one that takes the whole allowance)';

  return firstChanged({
    depositor: args[0] === deposit.account,
    token: args[1] === deposit.token,
    amount: amount === deposit.amount,
    'order id': args.at(-1) === deposit.id,
  });
}

/**
 * The desk builds its own approval and deposit. Relay's must match them, or the quote is refused.
 */
export function changedInTransactions(
  transactions: readonly EvmTransaction[],
  deposit: Deposit,
): string | null {
  const last = transactions.at(-1);
  if (!last) return 'list of steps';

  const approvals = transactions
    .slice(0, -1)
    .map(({ to, data }) => ({ to, call: decodeCall(data) }));
  return (
    firstChanged({
      chain: transactions.every(({ chainId }) => chainId === deposit.chainId),
      value: transactions.every(({ value }) => value === 0n),
      'list of steps': approvals.every(({ call }) => call?.functionName === 'approve'),
      token: approvals.every(({ to }) => to === deposit.token),
      spender: approvals.every(({ call }) => call?.args[0] === deposit.depository),
    }) ??
    // One approval covers a whole wave, so the allowance is never this transfer's alone.
    changedInDeposit(last, deposit, null)
  );
}
