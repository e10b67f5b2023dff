// The calls by which money reaches Relay's depository.
import {
  type Address,
  type DecodeFunctionDataReturnType,
  decodeFunctionData,
  encodeFunctionData,
  type Hex,
  parseAbi,
} from 'viem';
import type { Call } from '../../chains/evm/call.ts';
import { firstChanged } from './fields.ts';
import type { QuotedTransaction } from './service.ts';

export type Deposit = {
  chainId: number;
  depository: Address;
  account: Address;
  token: Address;
  amount: bigint;
  id: Hex;
};

const ABI = parseAbi([
  'function depositErc20(address depositor, address token, uint256 amount, bytes32 id)',
  // This one takes all that its caller has allowed.
  'function depositErc20(address depositor, address token, bytes32 id)',
  'function approve(address spender, uint256 amount)',
  // The router's: it allows each target an amount, or for zero all that it holds, and calls it.
  'function cleanupErc20sViaCall(address[] tokens, address[] tos, bytes[] datas, uint256[] amounts)',
]);

export function depositCall({ depository, account, token, amount, id }: Deposit): Call {
  const args = [account, token, amount, id] as const;
  return {
    to: depository,
    data: encodeFunctionData({ abi: ABI, functionName: 'depositErc20', args }),
  };
}

/** Null for a call that has no part in a deposit. */
export function decodeCall(data: Hex): DecodeFunctionDataReturnType<typeof ABI> | null {
  try {
    return decodeFunctionData({ abi: ABI, data });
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
  transactions: readonly QuotedTransaction[],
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
