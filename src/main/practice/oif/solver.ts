import {
  type Address,
  concat,
  encodeFunctionData,
  type Hex,
  keccak256,
  pad,
  size,
  slice,
  toHex,
} from 'viem';
import { sameHex } from '../../../shared/address.ts';
import { grouped } from '../../../shared/collections.ts';
import { type SolverMode, UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import { createBackoff } from '../backoff.ts';
import type { Chain } from '../evm/chain.ts';
import type { Artifact } from '../evm/contracts.ts';
import { awaitsBlock, sendAs } from '../evm/roles.ts';
import { CALLS_PER_BLOCK, simulateCalls } from '../evm/solver-account.ts';
import { findToken } from '../evm/tokens.ts';
import {
  ESCROW,
  escrow,
  ORACLE,
  type Order,
  OUTPUT_SETTLER,
  type Output,
  oracle,
  outputSettler,
  SOLVER,
  SOLVER_ROLE,
} from './contracts.ts';
import { type Fill, fillKey, followLedger, type Ledger } from './ledger.ts';

export type Solver = {
  /** Its logs are read again in the next round. No other chain's are, unless there is work. */
  noteChange(chain: Chain): void;
  /** Takes each order one step on: fills it, brings its proof to the origin, collects or refunds. */
  work(): Promise<void>;
  forgetFailures(): void;
};

type SolverCall = { key: string; chain: Chain; target: Address; data: Hex };

const SELF = pad(SOLVER);

/** The median time past the fill deadline of 34 refunds by LI.FI's keeper, sampled in October 2026. */
const KEEPER_SECONDS = 170;

export function createSolver(chains: Chain[], mode: () => SolverMode): Solver {
  const backoff = createBackoff();
  const followers = new Map(chains.map((chain) => [chain, followLedger(chain)]));
  const ledgers = new Map<Chain, Ledger>();
  const changed = new Set(chains);

  async function read(some: Chain[]): Promise<void> {
    for (const [chain, follow] of followers) {
      if (!some.includes(chain)) continue;

      changed.delete(chain);
      try {
        ledgers.set(chain, await follow());
      } catch (error) {
        changed.add(chain);
        throw error;
      }
    }
  }

  async function nextStep(origin: Chain, id: Hex, order: Order): Promise<SolverCall | null> {
    const [output] = order.outputs;
    const destination = chains.find((chain) => BigInt(chain.id) === output.chainId);
    if (!destination) return null;

    const call =
      (chain: Chain, target: Address, { abi }: Artifact, functionName: string) =>
      (...args: unknown[]): SolverCall | null => {
        const key = `${functionName} ${id}`;
        if (!backoff.isDue(key)) return null;
        return { key, chain, target, data: encodeFunctionData({ abi, functionName, args }) };
      };

    const fill = ledgers.get(destination)?.fills.get(fillKey(id, output));
    if (!fill) {
      const { fillDeadline } = order;
      const late = (await destination.time()) - fillDeadline;

      // Only LI.FI's orders are reserved for a solver, and only they have a keeper.
      if (late >= KEEPER_SECONDS && output.context !== '0x' && ledgers.get(origin)?.held.has(id)) {
        return ledgers.get(origin)?.proven.has(id)
          ? call(origin, ESCROW, escrow, 'refundOnNonFill')(order, 0n)
          : call(origin, ORACLE, oracle, 'attestNonFill')(id, output);
      }
      if (late > 0) return null;
      if (!isWorthFilling(order, origin, destination)) return null;
      const pay = call(destination, OUTPUT_SETTLER, outputSettler, 'fill');
      return pay(id, output, fillDeadline, SELF);
    }
    if (mode() !== 'normal' || !sameHex(fill.solver, SELF)) return null;
    if (!ledgers.get(origin)?.held.has(id)) return null;

    return ledgers.get(origin)?.proven.has(hashOfFill(id, fill, output))
      ? call(origin, ESCROW, escrow, 'finalise')(order, [fill], SELF, '0x')
      : call(origin, ORACLE, oracle, 'attest')(id, fill.solver, fill.timestamp, output);
  }

  async function findCalls(most: number): Promise<SolverCall[]> {
    const calls: SolverCall[] = [];

    // The oracle does not wait for finality, so a reorg can undo a fill that has been paid for.
    for (const [origin, { held, collected }] of ledgers) {
      for (const [id, order] of [...held, ...collected]) {
        const call = await nextStep(origin, id, order);
        if (call && calls.push(call) === most) return calls;
      }
    }
    return calls;
  }

  async function work(): Promise<void> {
    if (mode() === 'off') return;

    await read([...changed]);
    if ((await findCalls(1)).length === 0) return;

    // The ledgers are read after this, so they show everything that was sent to these before.
    const free: Chain[] = [];
    for (const chain of chains) if (!(await awaitsBlock(chain, SOLVER_ROLE))) free.push(chain);
    await read(chains);

    const calls = await findCalls(CALLS_PER_BLOCK);
    for (const alike of grouped(calls, ({ chain, target }) => `${chain.id} ${target}`)) {
      const [{ chain, target }] = alike;
      if (!free.includes(chain)) continue;

      const { transactions, failed } = await simulateCalls(chain, SOLVER_ROLE, target, alike);
      for (const { key } of failed) backoff.postpone(key);
      if (transactions.length > 0) await sendAs(chain, SOLVER_ROLE, transactions);
    }
  }

  return { noteChange: (chain) => void changed.add(chain), work, forgetFailures: backoff.clear };
}

/** Stablecoins count at par. */
function isWorthFilling(order: Order, origin: Chain, destination: Chain): boolean {
  const [[[token, pay]], [output]] = [order.inputs, order.outputs];
  const from = findToken(origin.name, toHex(token, { size: 20 }));
  const to = findToken(destination.name, slice(output.token, 12));

  return (
    from !== undefined &&
    to !== undefined &&
    pay * 10n ** BigInt(to.decimals) >= output.amount * 10n ** BigInt(from.decimals) &&
    sameHex(order.inputOracle, ORACLE) &&
    sameHex(output.oracle, pad(ORACLE)) &&
    !sameHex(output.recipient, pad(UNSERVED_RECIPIENT))
  );
}

function hashOfFill(id: Hex, { solver, timestamp }: Fill, output: Output): Hex {
  const { token, amount, recipient, callbackData, context } = output;
  const sized = (bytes: Hex): Hex => concat([toHex(size(bytes), { size: 2 }), bytes]);

  return keccak256(
    concat([
      ...[solver, id, toHex(timestamp, { size: 4 })],
      ...[token, toHex(amount, { size: 32 }), recipient, sized(callbackData), sized(context)],
    ]),
  );
}
