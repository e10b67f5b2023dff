// A solver is a contract that holds its inventory, and a role that operates it.
import {
  type Address,
  decodeFunctionResult,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  maxUint256,
  size,
  toHex,
} from 'viem';
import { BLOCK_GAS } from './anvil.ts';
import type { Chain } from './chain.ts';
import { addressOfContract, callTo, deploy, loadArtifact } from './contracts.ts';
import { MAX_TRANSACTION_BYTES, MAX_TRANSACTION_GAS } from './limits.ts';
import { addressOfRole, type Call, giveGas, setUpAs } from './roles.ts';
import { mintEach, tokensOn } from './tokens.ts';

/** One call that the solver would like to make. */
export type SolverCall = { data: Hex };

export type SimulatedCalls<T> = { transactions: Call[]; failed: T[] };

const SOLVER = loadArtifact('PracticeSolver');
const INVENTORY = 10_000_000_000n;

const TRANSACTIONS_PER_BLOCK = Math.floor(BLOCK_GAS / MAX_TRANSACTION_GAS);
const CALLS_PER_TRANSACTION = 100;

/** About as many calls as one simulation can take. */
export const CALLS_PER_BLOCK = TRANSACTIONS_PER_BLOCK * CALLS_PER_TRANSACTION;

// Room for the signature and the fees, and for each call's offset, length and padding.
const CALLDATA_BYTES = MAX_TRANSACTION_BYTES - 1_024;
const BYTES_AROUND_CALL = 96;

/** Deploys the solver that `role` operates, stocks it, and lets any `spender` draw on the stock. */
export async function installSolver(chain: Chain, role: string, spender?: Address): Promise<void> {
  const solver = addressOfContract(role);
  await deploy(chain, role, SOLVER, [addressOfRole(role)]);
  await mintEach(chain, solver, INVENTORY);
  if (!spender) return giveGas(chain, role);

  const args = [spender, maxUint256] as const;
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args });
  const approvals = tokensOn(chain.name).map(({ address }) => tryEach(role, address, [{ data }]));
  await setUpAs(chain, role, approvals);
}

/**
 * Simulates calls, and packs those that succeed into a block's worth of transactions. Calls beyond
 * that are in neither list.
 */
export async function simulateCalls<T extends SolverCall>(
  chain: Chain,
  role: string,
  target: Address,
  solverCalls: T[],
): Promise<SimulatedCalls<T>> {
  const transactions: Call[] = [];
  const failed = solverCalls.filter((call) => bytesOf(call) > CALLDATA_BYTES);
  const waiting = solverCalls.filter((call) => bytesOf(call) <= CALLDATA_BYTES);

  while (waiting.length > 0 && transactions.length < TRANSACTIONS_PER_BLOCK) {
    const outcomes = await simulate(chain, role, tryEach(role, target, firstLoad(waiting)));
    const tried = waiting.splice(0, outcomes.length);
    const working = tried.filter((_, index) => outcomes[index]);

    failed.push(...tried.filter((_, index) => !outcomes[index]));
    if (working.length > 0) transactions.push(tryEach(role, target, working));
  }
  return { transactions, failed };
}

function firstLoad(solverCalls: SolverCall[]): SolverCall[] {
  let bytes = 0;

  return solverCalls.slice(0, CALLS_PER_TRANSACTION).filter((call) => {
    bytes += bytesOf(call);
    return bytes <= CALLDATA_BYTES;
  });
}

function bytesOf({ data }: SolverCall): number {
  return size(data) + BYTES_AROUND_CALL;
}

function tryEach(role: string, target: Address, solverCalls: SolverCall[]): Call {
  const calls = solverCalls.map(({ data }) => data);
  return callTo(addressOfContract(role), SOLVER.abi, 'tryEach', target, calls);
}

/** Whether each call worked, for as many as one transaction's gas reaches: always at least one. */
async function simulate(chain: Chain, role: string, call: Call): Promise<boolean[]> {
  const request = { ...call, from: addressOfRole(role), gas: toHex(MAX_TRANSACTION_GAS) };
  const data = await chain.rpc<Hex>('eth_call', request, 'latest');

  const result = decodeFunctionResult({ abi: SOLVER.abi, functionName: 'tryEach', data });
  const [tried, succeeded] = result as [bigint, boolean[]];
  return succeeded.slice(0, Number(tried));
}
