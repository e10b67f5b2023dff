import { type Address, size } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { cut, grouped, zip } from '../../../shared/collections.ts';
import type { BalanceChange } from '../../../shared/transfer.ts';
import { type Call, type Spending, wordOf } from './call.ts';
import { approve, balanceOf } from './erc20.ts';
import { explainRevert, type Reverts } from './revert.ts';
import { type CallResult, runSequence, type StoredWord } from './simulator.ts';
import type { Snapshot } from './snapshot.ts';

/** A balance to watch, and how the plan says that it changes, if it says. */
export type Watch = {
  holder: Address;
  token: Address;
  expected: bigint | null;
  /** The call that reads the balance, if that is not the token's `balanceOf`. */
  read?: Call;
};

/** One call to simulate, with the state overrides and setup calls that it needs. */
export type SimulationCall = {
  from: Address;
  storage: readonly StoredWord[];
  setup: readonly Call[];
  call: Call;
  /** Enough gas for `call`. */
  gas: bigint;
  watch: readonly Watch[];
};

export type SimulationResult =
  | { state: 'passed'; gas: bigint; changes: BalanceChange[] }
  | { state: 'reverted'; reason: string }
  | { state: 'unavailable' };

/** Low enough for nodes that cap a whole `eth_call` at the gas limit of one transaction. */
export const GAS_PER_REQUEST = 15_000_000n;
const GAS_PER_SIDE_CALL = 45_000n;

/** Simulates calls in few requests, and reads each watched balance before and after. */
export async function runSimulation(
  chain: Snapshot,
  simulationCalls: readonly SimulationCall[],
  reverts: Reverts = [],
): Promise<SimulationResult[]> {
  const simulationResult = new Map<SimulationCall, SimulationResult>();

  for (const sameSender of grouped(simulationCalls, (simulationCall) => simulationCall.from)) {
    for (const run of cut(sameSender, (some) => sum(some.map(gasOf)) <= GAS_PER_REQUEST)) {
      const results = await runSequence(chain, {
        from: run[0].from,
        calls: run.flatMap(callsOf),
        storage: [...new Set(run.flatMap((simulationCall) => simulationCall.storage))],
      });
      if (!results) continue;

      for (const simulationCall of run) {
        simulationResult.set(
          simulationCall,
          outcomeOf(chain, simulationCall, results.splice(0, lengthOf(simulationCall)), reverts),
        );
      }
    }
  }
  return simulationCalls.map(
    (simulationCall) => simulationResult.get(simulationCall) ?? { state: 'unavailable' },
  );
}

/** The simulation of a spending by `account`, after the approval that it needs. */
export function spendingCall(
  account: Address,
  spending: Spending,
  watch: Watch[] = [],
): SimulationCall {
  const { token, spender, amount, gas } = spending;

  return {
    from: account,
    storage: [],
    setup: spender ? approvalFromZero(token, spender, amount) : [],
    call: spending,
    gas,
    watch: [{ holder: account, token, expected: -amount }, ...watch],
  };
}

/** Works whatever the allowance was, on tokens like Tether's too. */
export function approvalFromZero(token: Address, spender: Address, amount: bigint): Call[] {
  return [approve(token, spender, 0n), approve(token, spender, amount)];
}

function callsOf({ setup, call, watch }: SimulationCall): Call[] {
  const balances = watch.map(({ token, holder, read }) => read ?? balanceOf(token, holder));
  return [...setup, ...balances, call, ...balances];
}

function lengthOf({ setup, watch }: SimulationCall): number {
  return setup.length + 2 * watch.length + 1;
}

function gasOf(simulationCall: SimulationCall): bigint {
  return simulationCall.gas + GAS_PER_SIDE_CALL * BigInt(lengthOf(simulationCall) - 1);
}

function outcomeOf(
  chain: Snapshot,
  simulationCall: SimulationCall,
  results: CallResult[],
  reverts: Reverts,
): SimulationResult {
  const failure = results.find(({ ok }) => !ok);
  if (failure) return { state: 'reverted', reason: explainRevert(failure.data, reverts) };

  const { setup, watch } = simulationCall;
  const before = results.slice(setup.length, setup.length + watch.length);
  const [main, ...after] = results.slice(setup.length + watch.length);
  if (!main || [...before, ...after].some(({ data }) => size(data) < 32)) {
    return { state: 'reverted', reason: 'the token gave no balance' };
  }

  const changes = zip(watch, zip(before, after)).map(([{ holder, token }, balances]) => {
    const [before, after] = [wordOf(balances[0].data, 0), wordOf(balances[1].data, 0)];
    return { chain: chain.name, holder, token, delta: after - before, before, after };
  });
  return { state: 'passed', gas: main.gas, changes };
}
