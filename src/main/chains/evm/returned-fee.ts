// LayerZero's endpoint returns what a message did not cost, in a call that logs nothing. Its send library
// does log what the executor and the verifiers took. Its treasury's share, if it takes one, is not logged.
// Eco's prover returns the rest in the same way, and Hyperlane's hooks log what they took.
import {
  type Address,
  decodeAbiParameters,
  decodeFunctionData,
  type Hex,
  parseAbi,
  toEventSelector,
} from 'viem';
import { larger, sum } from '../../../shared/amount.ts';
import type { Log } from './logs.ts';

const FEE_EVENTS = parseAbi([
  'event ExecutorFeePaid(address executor, uint256 fee)',
  'event DVNFeePaid(address[] requiredDVNs, address[] optionalDVNs, uint256[] fees)',
  'event GasPayment(bytes32 indexed id, uint32 indexed domain, uint256 gas, uint256 payment)',
  'event ProtocolFeePaid(address indexed sender, uint256 fee)',
]);

const OFT_SEND = parseAbi([
  'function send((uint32, bytes32, uint256, uint256, bytes, bytes, bytes), (uint256, uint256), address)',
]);

/** Whether a call is an OFT's `send` whose whole value is the fee, with the rest due to the holder. */
export function isFeeReturnedTo(holder: Address, value: bigint, data: Hex): boolean {
  try {
    const [, [nativeFee], refundAddress] = decodeFunctionData({ abi: OFT_SEND, data }).args;
    return nativeFee === value && refundAddress === holder;
  } catch {
    // It is some other call.
    return false;
  }
}

/** For a transaction whose whole value is the fee, and whose sender gets the rest back. */
export function returnedFeeOf(value: bigint, logs: readonly Log[]): bigint {
  const fees = logs.flatMap(({ topics: [selector], data }) => {
    const event = FEE_EVENTS.find((each) => toEventSelector(each) === selector);
    if (!event) return [];

    // Each of them ends with what was taken.
    const inData = event.inputs.filter((input) => !('indexed' in input));
    return decodeAbiParameters(inData, data).at(-1) as bigint | readonly bigint[];
  });
  return fees.length > 0 ? larger(0n, value - sum(fees)) : 0n;
}
