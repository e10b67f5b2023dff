import { formatAmount } from '../../../../shared/amount.ts';
import { must, unique, zip } from '../../../../shared/collections.ts';
import type { Draft, Simulated } from '../../../../shared/draft.ts';
import type { Asset, BalanceChange, Simulation } from '../../../../shared/transfer.ts';
import type { Call } from '../../../chains/evm/call.ts';
import type { Reverts } from '../../../chains/evm/revert.ts';
import {
  runSimulation,
  type SimulationCall,
  type SimulationResult,
} from '../../../chains/evm/simulate.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Checked, SimulationPlan } from '../../../rails/kit/rail.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute, openRail } from '../../model/rail-context.ts';
import { type SimulatedActions, simulateActions } from '../actions/simulate.ts';

/** `call` is the origin's transaction, if there is one to simulate. */
type WithCall = Simulated & { call: Call | null };

type Verdict = Pick<Simulated, 'simulation' | 'failsAt'>;

type End = {
  name: 'origin' | 'destination';
  asset: Asset;
  simulationCall: SimulationCall | null;
  checked?: Checked;
  result: SimulationResult;
};

/** Without the calls, which a large batch should not keep in memory. */
export async function simulate(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<Simulated[]> {
  return (await simulateCalls(desk, views, drafts)).map(({ call: _, ...simulated }) => simulated);
}

/** Simulates both ends of each transfer, and checks the balance changes against its plan. */
export async function simulateCalls(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<WithCall[]> {
  const simulated = new Map<string, WithCall>();
  const startingBalances = new Map<string, bigint>();

  const estimated = await simulateActions(views, drafts);

  for (const group of byRoute(drafts)) {
    const { rail, context } = await openRail(desk, views, group);
    const simulationPlans = await rail.planSimulation(context, group);

    const [departures, arrivals] = [
      simulationPlans.map(({ origin }) => origin),
      simulationPlans.map(({ destination }) => destination),
    ];
    const outcomes = new Map([
      ...(await runCalls(views, group[0].plan.from, departures, rail.reverts)),
      ...(await runCalls(views, group[0].plan.to, arrivals, rail.reverts)),
    ]);

    for (const [draft, { origin, destination }] of zip(group, simulationPlans)) {
      const endOf = (
        name: End['name'],
        asset: Asset,
        given: SimulationCall | Checked | 'unavailable',
      ): End => {
        if (given === 'unavailable')
          return { name, asset, simulationCall: null, result: { state: 'unavailable' } };
        if ('call' in given)
          return {
            name,
            asset,
            simulationCall: given,
            result: must(outcomes.get(given)),
          };
        return {
          name,
          asset,
          simulationCall: null,
          checked: given,
          result: { state: 'passed', gas: 0n, changes: given.changes },
        };
      };
      const first = endOf('origin', draft.plan.from, origin);
      const ends = destination
        ? [first, endOf('destination', draft.plan.to, destination)]
        : [first];

      const gas =
        first.result.state === 'passed' ? first.result.gas : (first.simulationCall?.gas ?? 0n);
      const verdict = withActions(verdictOf(ends), estimated.get(draft.id));
      simulated.set(draft.id, {
        ...draft,
        ...verdict,
        gas,
        call: first.simulationCall?.call ?? null,
      });

      for (const change of verdict.simulation.changes) {
        if (!startingBalances.has(keyOf(change)))
          startingBalances.set(keyOf(change), change.before);
      }
    }
    desk.progress('Simulating', simulated.size, drafts.length);
  }

  const inOrder = drafts.map(({ id }) => must(simulated.get(id)));
  return withRunningBalances(inOrder, startingBalances);
}

async function runCalls(
  views: ChainViews,
  at: Asset,
  acts: readonly SimulationPlan['destination'][],
  reverts: Reverts | undefined,
): Promise<[SimulationCall, SimulationResult][]> {
  const simulationCalls = acts.filter(
    (act) => typeof act === 'object' && act !== null && 'call' in act,
  );
  return simulationCalls.length > 0
    ? zip(simulationCalls, await runSimulation(await views(at), simulationCalls, reverts))
    : [];
}

function verdictOf(ends: readonly End[]): Verdict {
  const changes = ends.flatMap(({ result }) => (result.state === 'passed' ? result.changes : []));

  // The destination first, since its errors do not depend on the account's balance.
  for (const end of ends.toReversed()) {
    const reason = errorAt(end);
    if (reason) {
      return { simulation: { ok: false, state: 'failed', reason, changes }, failsAt: end.name };
    }
  }

  const note = unique(ends.flatMap(({ checked }) => checked?.note ?? [])).join(' ');
  const unseen = ends.find(({ result }) => result.state === 'unavailable');
  const simulation: Simulation = unseen
    ? { ok: false, state: 'unavailable', reason: couldNot(unseen), changes }
    : { ok: true, state: 'passed', reason: null, changes, ...(note && { note }) };
  return { simulation, failsAt: null };
}

/** An action's error names its step, so it takes precedence over the errors of either end. */
function withActions(verdict: Verdict, estimated: SimulatedActions | undefined): Verdict {
  if (!estimated) return verdict;

  const { error: reason, ...traced } = estimated;
  const { simulation } = verdict;
  if (reason) {
    return {
      simulation: { ok: false, state: 'failed', reason, changes: [], ...traced },
      failsAt: 'destination',
    };
  }

  const changes = simulation.changes.filter(({ delta }) => delta !== 0n);
  return { ...verdict, simulation: { ...simulation, changes, ...traced } };
}

function couldNot({ asset, simulationCall }: End): string {
  const why = simulationCall
    ? 'its node refuses both eth_simulateV1 and eth_call with overrides'
    : `its node could not lend a simulated solver any ${asset.token}`;
  return `Could not simulate on ${asset.chain}: ${why}.`;
}

function errorAt({ asset, simulationCall, checked, result }: End): string | null {
  if (checked) return checked.error;
  if (result.state === 'reverted') return `It would fail on ${asset.chain}: ${result.reason}.`;
  if (result.state === 'unavailable' || !simulationCall) return null;

  const wrong = zip(simulationCall.watch, result.changes).find(
    ([plan, seen]) => seen.delta !== (plan.expected ?? seen.delta),
  );
  if (!wrong) return null;

  const [{ holder, expected }, { delta }] = wrong;
  const [planned, seen] = [must(expected), delta].map((units) =>
    formatAmount(units, asset.decimals),
  );
  return (
    `On ${asset.chain}, the ${asset.token} of ${holder} would change by ${seen}, ` +
    `and not by ${planned} as planned.`
  );
}

/**
 * A long batch takes several simulation requests, each from the latest block. This carries the
 * balances from one to the next.
 */
function withRunningBalances(
  simulated: readonly WithCall[],
  startingBalances: ReadonlyMap<string, bigint>,
): WithCall[] {
  const balances = new Map(startingBalances);

  return simulated.map((each) => {
    const changes = each.simulation.changes.map((change) => {
      const before = must(balances.get(keyOf(change)));
      balances.set(keyOf(change), before + change.delta);
      return { ...change, before, after: before + change.delta };
    });
    return { ...each, simulation: { ...each.simulation, changes } };
  });
}

function keyOf({ chain, holder, token }: BalanceChange): string {
  return `${chain} ${holder} ${token}`;
}
