import { type Address, encodeFunctionData, getAbiItem, type Hex, parseAbi } from 'viem';
import { numberRead, type Read } from '../../chains/evm/call.ts';
import type { Reverts } from '../../chains/evm/revert.ts';

export const POOL_ABI = parseAbi([
  'struct Relay { bytes32 depositor; bytes32 recipient; bytes32 exclusiveRelayer; bytes32 inputToken; bytes32 outputToken; uint256 inputAmount; uint256 outputAmount; uint256 originChainId; uint256 depositId; uint32 fillDeadline; uint32 exclusivityDeadline; bytes message; }',
  'struct Execution { bytes32 recipient; bytes32 messageHash; uint256 outputAmount; uint8 fillType; }',
  'function deposit(bytes32 depositor, bytes32 recipient, bytes32 inputToken, bytes32 outputToken, uint256 inputAmount, uint256 outputAmount, uint256 destinationChainId, bytes32 exclusiveRelayer, uint32 quoteTimestamp, uint32 fillDeadline, uint32 exclusivityParameter, bytes message)',
  'function multicall(bytes[] calls)',
  'function fillRelay(Relay relay, uint256 repaymentChainId, bytes32 repaymentAddress)',
  'function fillStatuses(bytes32 relayHash) view returns (uint256)',
  'function depositQuoteTimeBuffer() view returns (uint32)',
  'function fillDeadlineBuffer() view returns (uint32)',
  'event FundsDeposited(bytes32 inputToken, bytes32 outputToken, uint256 inputAmount, uint256 outputAmount, uint256 indexed destinationChainId, uint256 indexed depositId, uint32 quoteTimestamp, uint32 fillDeadline, uint32 exclusivityDeadline, bytes32 indexed depositor, bytes32 recipient, bytes32 exclusiveRelayer, bytes message)',
  'event FilledRelay(bytes32 inputToken, bytes32 outputToken, uint256 inputAmount, uint256 outputAmount, uint256 repaymentChainId, uint256 indexed originChainId, uint256 indexed depositId, uint32 fillDeadline, uint32 exclusivityDeadline, bytes32 exclusiveRelayer, bytes32 indexed relayer, bytes32 depositor, bytes32 recipient, bytes32 messageHash, Execution execution)',
  'event ExecutedRelayerRefundRoot(uint256 amountToReturn, uint256 indexed chainId, uint256[] refundAmounts, uint32 indexed rootBundleId, uint32 indexed leafId, address token, address[] refundAddresses, bool deferredRefunds, address caller)',
]);

export const DEPOSITED = getAbiItem({ abi: POOL_ABI, name: 'FundsDeposited' });
export const FILLED = getAbiItem({ abi: POOL_ABI, name: 'FilledRelay' });
export const REFUNDED = getAbiItem({ abi: POOL_ABI, name: 'ExecutedRelayerRefundRoot' });

/** A value of `fillStatuses`. 1 means only that somebody has asked for a slow fill. */
export const STATUS_FILLED = 2n;

export function fillStatusOf(pool: Address, relayHash: Hex): Read<bigint> {
  const args = [relayHash] as const;
  return numberRead(
    pool,
    encodeFunctionData({ abi: POOL_ABI, functionName: 'fillStatuses', args }),
  );
}

export function bufferOf(
  pool: Address,
  functionName: 'depositQuoteTimeBuffer' | 'fillDeadlineBuffer',
): Read<bigint> {
  return numberRead(pool, encodeFunctionData({ abi: POOL_ABI, functionName }));
}

const CALLS = '(address,bytes,uint256)[]';

export const REVERTS: Reverts = [
  { signature: 'InvalidQuoteTimestamp()', meaning: 'the quote is too old, or from the future' },
  { signature: 'InvalidFillDeadline()', meaning: "the deposit's deadline is too far away" },
  { signature: 'ExpiredFillDeadline()', meaning: "the deposit's deadline has passed" },
  { signature: 'DepositsArePaused()', meaning: 'Across has paused deposits there' },
  { signature: 'FillsArePaused()', meaning: 'Across has paused fills there' },
  { signature: `CallReverted(uint256,${CALLS})`, meaning: "a call of Across's handler fails" },
  {
    signature: `InvalidCall(uint256,${CALLS})`,
    meaning: "Across's handler would call no contract",
  },
];
