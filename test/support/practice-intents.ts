// Publishes Eco intents on a practice network with encoders of its own, and reads their fate.
import { randomBytes } from 'node:crypto';
import {
  type Address,
  encodeAbiParameters,
  encodeFunctionData,
  erc20Abi,
  getAddress,
  type Hex,
  parseAbi,
  parseAbiParameters,
  parseEventLogs,
  type TransactionReceipt,
  toHex,
  zeroAddress,
  zeroHash,
} from 'viem';
import { PRACTICE_CHAINS, type PracticeChain } from '../../src/shared/practice-network.ts';
import type { Practice } from './practice.ts';

export const ECO_ABI = parseAbi([
  'struct TokenAmount { address token; uint256 amount; }',
  'struct Reward { uint64 deadline; address creator; address prover; uint256 nativeAmount; TokenAmount[] tokens; }',
  'struct Intent { uint64 destination; bytes route; uint64 rewardDeadline; address prover; uint256 amount; }',
  'function publish(bytes32 id, uint64 expiry, address token, address portal, Intent[] intents)',
  'function publishAndFund(uint64 destination, bytes route, Reward reward, bool allowPartial)',
  'function refund(uint64 destination, bytes32 routeHash, Reward reward)',
  'function getRewardStatus(bytes32 intentHash) view returns (uint8)',
  'function claimants(bytes32 intentHash) view returns (bytes32)',
  'function provenIntents(bytes32 intentHash) view returns (address claimant, uint64 destination)',
  'event IntentFunded(bytes32 intentHash, address funder, bool complete)',
]);

const ROUTE = parseAbiParameters([
  '(bytes32 salt, uint64 deadline, address portal, uint256 nativeAmount, TokenAmount[] tokens, Call[] calls)',
  'struct TokenAmount { address token; uint256 amount; }',
  'struct Call { address target; bytes data; uint256 value; }',
]);

const REWARD_STATUSES = ['initial', 'funded', 'withdrawn', 'refunded'] as const;
const INTENTS_PER_TRANSACTION = 100;

/** USDC from base to arbitrum. Unless told otherwise, on terms that the solver takes. */
export type Terms = {
  recipient: Address;
  amount: bigint;
  reward?: bigint;
  fillSeconds?: number;
  proofSeconds?: number;
  /** Bytes to publish in place of the route. */
  route?: Hex;
};

export type Intent = {
  destination: bigint;
  route: Hex;
  rewardDeadline: bigint;
  prover: Address;
  amount: bigint;
};

export type Fate = { filled: boolean; proven: boolean; reward: (typeof REWARD_STATUSES)[number] };

export const OPEN: Fate = { filled: false, proven: false, reward: 'funded' };
export const UNPROVEN: Fate = { filled: true, proven: false, reward: 'funded' };
export const SETTLED: Fate = { filled: true, proven: true, reward: 'withdrawn' };

export function newAddress(): Address {
  return getAddress(toHex(randomBytes(20)));
}

export function ecoContracts(practice: Practice): { portal: Address; prover: Address } {
  return practice.config.rails.eco!.contracts.base!;
}

export async function composeIntents(practice: Practice, all: Terms[]): Promise<Intent[]> {
  const { portal, prover } = ecoContracts(practice);
  const token = practice.token('arbitrum', 'USDC');
  const { timestamp } = await practice.client('arbitrum').getBlock();

  return all.map(({ recipient, amount, fillSeconds = 9_000, proofSeconds = 604_800, ...terms }) => {
    const args = [recipient, amount] as const;
    const data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args });
    const route = {
      salt: toHex(randomBytes(32)),
      deadline: timestamp + BigInt(fillSeconds),
      portal,
      nativeAmount: 0n,
      tokens: [{ token, amount }],
      calls: [{ target: token, data, value: 0n }],
    };

    return {
      destination: BigInt(PRACTICE_CHAINS.arbitrum.id),
      route: terms.route ?? encodeAbiParameters(ROUTE, [route]),
      rewardDeadline: route.deadline + BigInt(proofSeconds),
      prover,
      amount: terms.reward ?? amount,
    };
  });
}

/** Funds the intents from the treasury, through BatchPublisher, and gives their hashes. */
export async function publishIntents(practice: Practice, intents: Intent[]): Promise<Hex[]> {
  const publisher = practice.config.chains.base!.batchPublisher!;
  const total = intents.reduce((sum, { amount }) => sum + amount, 0n);
  await approve(practice, 'base', 'USDC', publisher, total);

  const [token, { portal }] = [practice.token('base', 'USDC'), ecoContracts(practice)];
  const hashes: Hex[] = [];

  for (let start = 0; start < intents.length; start += INTENTS_PER_TRANSACTION) {
    const load = intents.slice(start, start + INTENTS_PER_TRANSACTION);
    const args = [toHex(randomBytes(32)), 2n ** 63n, token, portal, load] as const;
    const data = encodeFunctionData({ abi: ECO_ABI, functionName: 'publish', args });

    hashes.push(...fundedIn(await practice.sendAs('base', 'treasury', { to: publisher, data })));
  }
  return hashes;
}

export async function publish(practice: Practice, ...terms: Terms[]): Promise<Hex[]> {
  return publishIntents(practice, await composeIntents(practice, terms));
}

export function fundedIn({ logs }: TransactionReceipt): Hex[] {
  return parseEventLogs({ abi: ECO_ABI, logs }).map(({ args }) => args.intentHash);
}

export function approve(
  practice: Practice,
  chain: PracticeChain,
  symbol: string,
  spender: Address,
  amount: bigint,
): Promise<TransactionReceipt> {
  const args = [spender, amount] as const;
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args });
  return practice.sendAs(chain, 'treasury', { to: practice.token(chain, symbol), data });
}

/** What the contracts say of intents from base to arbitrum. */
export async function fatesOf(practice: Practice, hashes: Hex[]): Promise<Fate[]> {
  const { portal, prover } = ecoContracts(practice);

  const ask = (chain: PracticeChain, address: Address, functionName: string): Promise<any[]> =>
    practice.client(chain).multicall({
      contracts: hashes.map((hash) => ({ address, abi: ECO_ABI, functionName, args: [hash] })),
      allowFailure: false,
      batchSize: 0,
    });

  const [claimants, proofs, rewards] = await Promise.all([
    ask('arbitrum', portal, 'claimants'),
    ask('base', prover, 'provenIntents'),
    ask('base', portal, 'getRewardStatus'),
  ]);

  return hashes.map((_, index) => ({
    filled: claimants[index] !== zeroHash,
    proven: proofs[index][0] !== zeroAddress,
    reward: REWARD_STATUSES[rewards[index]]!,
  }));
}
