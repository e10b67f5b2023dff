import {
  type Abi,
  type Address,
  decodeFunctionData,
  encodeAbiParameters,
  encodeFunctionData,
  getAbiItem,
  type Hex,
  keccak256,
  pad,
  zeroHash,
} from 'viem';
import { POOL_ABI } from './contracts.ts';

/** The twelve arguments of `SpokePool.deposit`. Addresses are words, and all hex is in lower case. */
export type Deposit = {
  /** Whom a refund goes to. */
  depositor: Hex;
  recipient: Hex;
  inputToken: Hex;
  outputToken: Hex;
  inputAmount: bigint;
  outputAmount: bigint;
  destinationChainId: bigint;
  exclusiveRelayer: Hex;
  quoteTimestamp: number;
  fillDeadline: number;
  exclusivityParameter: number;
  message: Hex;
};

export type AcrossOrder = {
  deposit: Deposit;
  pool: Address;
  destinationPool: Address;
  /** The destination's MulticallHandler, where the deposit goes through it. */
  handler: Address | null;
  /** What the recipient gets, unless there are actions. */
  payout: bigint;
  /** For a found transfer: whose tokens the pool took. The default is the account. */
  payer?: Address;
  /** Tags behind the calldata, which the pool ignores and Across's indexer reads. */
  suffix: Hex;
  /** The quote that the deposit came from, or null where it was built here. */
  quote: string | null;
  seconds: number | null;
  /** How long after the deadline a refund is due. */
  refundSeconds: number;
};

/** What a relayer fills: a deposit, with what its block added. */
export type Relay = Omit<Deposit, 'quoteTimestamp' | 'exclusivityParameter'> & {
  originChainId: bigint;
  depositId: bigint;
  exclusivityDeadline: number;
};

const DEPOSIT = getAbiItem({ abi: POOL_ABI, name: 'deposit' });
const [RELAY] = getAbiItem({ abi: POOL_ABI, name: 'fillRelay' }).inputs;

/** The pool reads an exclusivity up to this as seconds from the deposit, and above it as a time. */
const LONGEST_OFFSET = 31_536_000;

export function wordOfAddress(address: Address): Hex {
  return pad(address.toLowerCase() as Hex);
}

export function encodeDeposit(deposit: Deposit): Hex {
  const args = DEPOSIT.inputs.map(({ name }) => deposit[name]);
  return encodeFunctionData({ abi: [DEPOSIT] as Abi, functionName: 'deposit', args });
}

/** Null for any other call. `suffix` is whatever follows the canonically encoded arguments. */
export function decodeDeposit(data: Hex): { deposit: Deposit; suffix: Hex } | null {
  try {
    const { args } = decodeFunctionData({ abi: [DEPOSIT], data });
    const fields = DEPOSIT.inputs.map(({ name }, index) => [name, args[index]]);
    const deposit = Object.fromEntries(fields) as Deposit;

    const plain = encodeDeposit(deposit);
    return data.startsWith(plain) ? { deposit, suffix: `0x${data.slice(plain.length)}` } : null;
  } catch {
    return null;
  }
}

export function exclusiveUntil({ exclusivityParameter: given }: Deposit, time: number): number {
  return given > 0 && given <= LONGEST_OFFSET ? time + given : given;
}

/** `time` is that of the deposit's block. */
export function relayOf(deposit: Deposit, chainId: number, depositId: bigint, time: number): Relay {
  const exclusivityDeadline = exclusiveUntil(deposit, time);
  return { ...deposit, originChainId: BigInt(chainId), depositId, exclusivityDeadline };
}

/** The parts of a relay that its block decides, and so that a reorg can change. */
export function versionOf(relay: Pick<Relay, 'depositId' | 'exclusivityDeadline'>): string {
  return `${relay.depositId} ${relay.exclusivityDeadline}`;
}

export function hashOfRelay(relay: Relay): Hex {
  return keccak256(
    encodeAbiParameters([RELAY, { type: 'uint256' }], [relay, relay.destinationChainId]),
  );
}

function hashOfMessage(message: Hex): Hex {
  return message === '0x' ? zeroHash : keccak256(message);
}

type Terms = Omit<
  Deposit,
  'destinationChainId' | 'quoteTimestamp' | 'exclusivityParameter' | 'message'
>;

/**
 * A key of the terms that a deposit, its log and its fill's log share. It is unique within a
 * transaction.
 */
export function markOf(terms: Terms & ({ message: Hex } | { messageHash: Hex })): string {
  return [
    ...[terms.depositor, terms.recipient, terms.inputToken, terms.outputToken],
    ...[terms.inputAmount, terms.outputAmount, terms.exclusiveRelayer, terms.fillDeadline],
    'message' in terms ? hashOfMessage(terms.message) : terms.messageHash,
  ].join();
}
