// From a call of the runner back to its script, for a payment that the journal lacks.
import {
  type Address,
  decodeFunctionData,
  getAbiItem,
  type Hex,
  toFunctionSelector,
  zeroAddress,
} from 'viem';
import {
  NATIVE,
  type PlannedScript,
  type Step,
  type Token,
} from '../../../../shared/actions/script.ts';
import { unique } from '../../../../shared/collections.ts';
import { behind } from '../../node-errors.ts';
import { decimalsOf, symbolOf } from '../erc20.ts';
import type { TokenTransfer } from '../logs.ts';
import type { Mined } from '../mined.ts';
import { tryReadAll } from '../multicall.ts';
import { addressOfOwn } from '../own-contracts.ts';
import type { Snapshot } from '../snapshot.ts';
import { payeeOf } from './calldata.ts';
import { type Program, programId, RUNNER_ABI } from './runner.ts';

const ENTRIES = (['run', 'enter'] as const).map((name) =>
  toFunctionSelector(getAbiItem({ abi: RUNNER_ABI, name })).slice(2),
);

/**
 * The scripts that a transaction ran, each with the transfer that funded it. The runner logs a
 * program's hash, and the calldata has its terms.
 */
export async function scriptsRunIn(
  tx: Mined,
): Promise<{ script: PlannedScript; funding: TokenTransfer }[]> {
  const { chain, logs, moves } = tx;
  const runner = addressOfOwn('ActionRunner');
  const endings = logs.filter(({ address }) => address === runner);
  if (endings.length === 0) return [];

  const programs = programsIn(await calldataOf(chain, tx.outcome.hash));
  const scripts = await Promise.all(programs.map((program) => scriptOf(chain, program)));

  return endings.flatMap((ending, place) => {
    const script = scripts.find((each) => programId(each) === ending.topics[1]);
    const start = endings[place - 1]?.index ?? -1;
    const funding = moves.find(
      ({ address, to, index }) =>
        address === script?.token && to === runner && index > start && index < ending.index,
    );
    return script && funding?.amount === script.amount ? { script, funding } : [];
  });
}

export async function calldataOf({ name, rpc }: Snapshot, hash: Hex): Promise<Hex> {
  const sent = await rpc({ method: 'eth_getTransactionByHash', params: [hash] });
  if (!sent) throw behind(name);
  return sent.input;
}

/** The programs that some calldata names, at any depth. The caller must check that one was run. */
export function programsIn(data: Hex): Program[] {
  return [...data.matchAll(new RegExp(ENTRIES.join('|'), 'g'))].flatMap(({ index }) => {
    try {
      const call = decodeFunctionData({ abi: RUNNER_ABI, data: `0x${data.slice(index)}` });
      if (call.functionName === 'enter') return call.args[2];
      return call.functionName === 'run' ? call.args[0] : [];
    } catch {
      return [];
    }
  });
}

/** The inverse of `toProgram`. A program does not say which steps were one action, or name them. */
export async function scriptOf(chain: Snapshot, program: Program): Promise<PlannedScript> {
  const { salt, token, amount, recipient, fallbackTo, gas } = program;
  const steps = program.steps.map(
    ({ target, data, value, fills, gains, least }, action): Step => ({
      ...{ action, target, data, value, executorAt: [] },
      fills: fills.map(({ offset, ...share }) => ({
        ...share,
        at: offset === 0 ? 'value' : offset,
      })),
      gain: gains === zeroAddress ? null : { token: gains, least, checked: false },
    }),
  );

  return {
    ...{ salt, token, amount, recipient, gas, steps, chain: chain.name },
    fallback: fallbackTo === zeroAddress ? null : fallbackTo,
    runner: addressOfOwn('ActionRunner'),
    tokens: await Promise.all([token, ...program.tokens].map((each) => tokenAt(chain, each))),
    payees: unique([recipient, ...steps.flatMap((step) => payeeOf(step) ?? [])]),
    titles: [],
    suspects: [],
  };
}

async function tokenAt(chain: Snapshot, address: Address): Promise<Token> {
  const { tokens, gasToken } = chain.config;
  if (address === NATIVE) return { address, token: gasToken, decimals: 18 };

  const listed = Object.entries(tokens).find(([, each]) => each.address === address);
  if (listed) return { address, token: listed[0], decimals: listed[1].decimals };

  const [[symbol], [decimals]] = await Promise.all([
    tryReadAll(chain, [symbolOf(address)]),
    tryReadAll(chain, [decimalsOf(address)]),
  ]);
  // Any contract can call itself USDC.
  const isBorrowed = Object.keys(tokens).some(
    (name) => name.toLowerCase() === symbol?.toLowerCase(),
  );
  return {
    address,
    token: symbol && !isBorrowed ? symbol : address,
    decimals: Number(decimals ?? 0),
  };
}
