// Compiles a script for contracts/ActionRunner.sol.
import {
  type Address,
  type ContractFunctionArgs,
  encodeAbiParameters,
  encodeFunctionData,
  getAbiItem,
  type Hex,
  keccak256,
  parseAbi,
  zeroAddress,
} from 'viem';
import type { PlannedScript } from '../../../../shared/actions/script.ts';
import type { Call } from '../call.ts';
import { transfer } from '../erc20.ts';
import { addressOfOwn } from '../own-contracts.ts';
import type { Watch } from '../simulate.ts';
import { dataFor } from './calldata.ts';

export const RUNNER_ABI = parseAbi([
  'struct Fill { address token; uint16 offset; uint16 parts; uint16 whole; }',
  'struct Step { address target; uint256 value; bytes data; Fill[] fills; address gains; uint256 least; }',
  'struct Program { bytes32 salt; address token; uint256 amount; address recipient; address fallbackTo; uint256 gas; Step[] steps; address[] tokens; }',
  'struct Traced { uint256 gas; uint256[] held; int256[] changes; }',
  'function run(Program program)',
  'function balanceAt(address token, address holder) view returns (uint256)',
  'event Ran(bytes32 indexed id)',
  'event FellBack(bytes32 indexed id, bytes reason)',
  // These two are ActionEntry's and ActionTracer's.
  'function enter(address runner, uint64 expiry, Program program)',
  'function trace(Program program, address[] suspects) returns (Traced[] steps, bool[] kept)',
]);

export type Program = ContractFunctionArgs<typeof RUNNER_ABI, 'nonpayable', 'run'>[0];

/** The gas that the runner reserves for a fallback, plus its own overhead. */
const RUNNER_GAS = 300_000n;

export function toProgram(script: PlannedScript): Program {
  const { salt, token, amount, recipient, fallback, gas, runner } = script;

  const steps = script.steps.map((step) => ({
    target: step.target,
    value: step.value,
    data: dataFor(step, runner),
    fills: step.fills.map(({ at, ...share }) => ({ ...share, offset: at === 'value' ? 0 : at })),
    gains: step.gain?.token ?? zeroAddress,
    least: step.gain?.least ?? 0n,
  }));
  const tokens = script.tokens.slice(1).map(({ address }) => address);

  return {
    salt,
    token,
    amount,
    recipient,
    fallbackTo: fallback ?? zeroAddress,
    gas,
    steps,
    tokens,
  };
}

/** The program's id, as the runner logs it. */
export function programId(script: PlannedScript): Hex {
  const { inputs } = getAbiItem({ abi: RUNNER_ABI, name: 'run' });
  return keccak256(encodeAbiParameters(inputs, [toProgram(script)]));
}

/** For an executor that holds the amount, and makes both calls in one transaction. */
export function fundAndRun(script: PlannedScript): Call[] {
  const data = encodeFunctionData({
    abi: RUNNER_ABI,
    functionName: 'run',
    args: [toProgram(script)],
  });
  return [transfer(script.token, script.runner, script.amount), { to: script.runner, data }];
}

/** For an account, which must first allow the entry to take the amount. */
export function enterAndRun(script: PlannedScript, expiry: number): Call {
  const args = [script.runner, BigInt(expiry), toProgram(script)] as const;
  return {
    to: addressOfOwn('ActionEntry'),
    data: encodeFunctionData({ abi: RUNNER_ABI, functionName: 'enter', args }),
  };
}

/** Enough gas for a run. With a fallback it must all be there, however little is used. */
export function gasToRun({ gas }: PlannedScript): bigint {
  return gas + gas / 63n + RUNNER_GAS;
}

/**
 * The balances to watch: every one that a successful run may change, and the fallback's, which it
 * must not.
 */
export function payeeWatches({
  runner,
  payees,
  tokens,
  token: input,
  fallback,
}: PlannedScript): Watch[] {
  const readOf = (token: Address, holder: Address): Call => ({
    to: runner,
    data: encodeFunctionData({ abi: RUNNER_ABI, functionName: 'balanceAt', args: [token, holder] }),
  });

  const watches: Watch[] = payees.flatMap((holder) =>
    tokens.map(({ address: token }) => ({
      holder,
      token,
      expected: null,
      read: readOf(token, holder),
    })),
  );
  const apart = fallback !== null && !payees.includes(fallback);
  return apart ? [...watches, { holder: fallback, token: input, expected: 0n }] : watches;
}
