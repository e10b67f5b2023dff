// A rollup also charges for posting a transaction's bytes to Ethereum, and an OP Stack chain may add
// a fee for its operator. No simulation shows either.
import {
  type Address,
  encodeFunctionData,
  type Hex,
  maxUint32,
  parseAbi,
  type RpcTransactionReceipt,
  serializeTransaction,
  size,
} from 'viem';
import { chunked } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { type Call, wordOf } from './call.ts';
import { type Rpc, unlessRefused } from './node.ts';
import { atHead, readCode, type Snapshot } from './snapshot.ts';

/** The OP Stack takes a `fee` beside the gas. Arbitrum takes more `gas`, within the limit. */
export type DataCost = { fee: bigint; gas: bigint };

type Sending = Call & { gas: bigint };

type Receipt = RpcTransactionReceipt &
  Partial<
    Record<
      'l1Fee' | 'operatorFeeScalar' | 'operatorFeeConstant' | 'daFootprintGasScalar',
      Hex | null
    >
  >;

type Rollup = 'op-stack' | 'arbitrum' | null;

const GAS_PRICE_ORACLE: Address = '0x420000000000000000000000000000000000000F';
const ARB_SYS: Address = '0x0000000000000000000000000000000000000064';
/** It has no code: an Arbitrum node emulates it, and only when it is called directly. */
const NODE_INTERFACE: Address = '0x00000000000000000000000000000000000000C8';

const ABI = parseAbi([
  'function getL1Fee(bytes unsigned) view returns (uint256)',
  'function getOperatorFee(uint256 gas) view returns (uint256)',
  'function gasEstimateL1Component(address to, bool creation, bytes data) view returns (uint64)',
]);

const CALLS_AT_ONCE = 8;

/** Ethereum's prices can rise before the transaction is mined, as the base fee can. */
const HEADROOM = 2n;

const rollups = new WeakMap<Rpc, Rollup>();

/** What each call's bytes cost today, as a transaction of its own. */
export async function readDataCosts(
  chain: Snapshot,
  calls: readonly Sending[],
): Promise<DataCost[]> {
  const rollup = calls.length > 0 ? await rollupOf(chain) : null;
  if (!rollup) return calls.map(() => ({ fee: 0n, gas: 0n }));

  // Most chains charge no operator fee, and one request shows that for all the calls.
  const charges = rollup === 'op-stack' && (await readOperatorFee(chain, chain.head.gasLimit)) > 0n;
  const costOf = async (call: Sending): Promise<DataCost> => {
    const { fee, gas } = await readDataCost(chain, rollup, call);
    return { fee: fee + (charges ? await readOperatorFee(chain, call.gas) : 0n), gas };
  };

  const costs: DataCost[] = [];
  for (const some of chunked(calls, CALLS_AT_ONCE)) {
    costs.push(...(await Promise.all(some.map(costOf))));
  }
  return costs;
}

/** What to set aside for each call's bytes. */
export async function readDataReserves(
  chain: Snapshot,
  calls: readonly Sending[],
): Promise<DataCost[]> {
  const costs = await readDataCosts(chain, calls);
  return costs.map(({ fee, gas }) => ({ fee: HEADROOM * fee, gas: HEADROOM * gas }));
}

/** Arbitrum's share is within `gasUsed` already. */
export function feePaid(receipt: Receipt): bigint {
  const gas = BigInt(receipt.gasUsed);
  const scaled = gas * BigInt(receipt.operatorFeeScalar ?? 0);
  // The Jovian upgrade changed the scalar's unit, and only its receipts have a footprint scalar.
  const operatorFee =
    (receipt.daFootprintGasScalar ? scaled * 100n : scaled / 1_000_000n) +
    BigInt(receipt.operatorFeeConstant ?? 0);

  return gas * BigInt(receipt.effectiveGasPrice) + BigInt(receipt.l1Fee ?? 0) + operatorFee;
}

/** Detected from the chain's own contracts, so that no setting can be forgotten. */
async function rollupOf(chain: Snapshot): Promise<Rollup> {
  const known = rollups.get(chain.rpc);
  if (known !== undefined) return known;

  const [oracle, arbSys] = await Promise.all([
    readCode(chain, GAS_PRICE_ORACLE),
    readCode(chain, ARB_SYS),
  ]);
  // ArbOS gives each of its precompiles the one byte INVALID as code.
  const rollup = oracle !== '0x' ? 'op-stack' : arbSys === '0xfe' ? 'arbitrum' : null;
  rollups.set(chain.rpc, rollup);
  return rollup;
}

async function readDataCost(
  chain: Snapshot,
  rollup: NonNullable<Rollup>,
  { to, data, value }: Call,
): Promise<DataCost> {
  if (rollup === 'arbitrum') {
    const args = [to, false, data] as const;
    const question = encodeFunctionData({ abi: ABI, functionName: 'gasEstimateL1Component', args });
    return { fee: 0n, gas: await readNumber(chain, NODE_INTERFACE, question) };
  }

  // Only the length of the figures matters. The oracle allows for the signature itself.
  const unsigned = serializeTransaction({
    chainId: chain.config.id,
    to,
    data,
    value,
    nonce: 0xffff,
    gas: chain.head.gasLimit,
    maxFeePerGas: maxUint32,
    maxPriorityFeePerGas: maxUint32,
  });
  const question = encodeFunctionData({ abi: ABI, functionName: 'getL1Fee', args: [unsigned] });
  return { fee: await readNumber(chain, GAS_PRICE_ORACLE, question), gas: 0n };
}

/** Before the Isthmus upgrade the oracle has no such function, and there is no such fee. */
async function readOperatorFee(chain: Snapshot, gas: bigint): Promise<bigint> {
  const question = encodeFunctionData({ abi: ABI, functionName: 'getOperatorFee', args: [gas] });
  return (await unlessRefused(readNumber(chain, GAS_PRICE_ORACLE, question))) ?? 0n;
}

async function readNumber(chain: Snapshot, to: Address, data: Hex): Promise<bigint> {
  const answer = await chain.rpc({ method: 'eth_call', params: [{ to, data }, atHead(chain)] });
  if (size(answer) < 32) {
    throw new UnavailableError(`${to} on ${chain.name} did not give the L1 data fee.`);
  }
  return wordOf(answer, 0);
}
