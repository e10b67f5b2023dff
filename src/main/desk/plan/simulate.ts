import { formatAmount } from '../../../shared/amount.ts';
import { must, unique, zip } from '../../../shared/collections.ts';
import type { Asset, BalanceChange, Simulation } from '../../../shared/transfer.ts';
import type { Call } from '../../chains/evm/call.ts';
import type { Reverts } from '../../chains/evm/revert.ts';
import { type Played, play, type Scene } from '../../chains/evm/scenes.ts';
import type { Look } from '../../chains/look.ts';
import type { Checked, Rehearsal } from '../../rails/rail.ts';
import { type Rehearsed, rehearseActions } from '../actions/rehearse.ts';
import type { Desk } from '../desk.ts';
import { byLane, openLane } from '../lanes.ts';
import type { Draft } from './draft.ts';

export type Simulated = Draft & {
  simulation: Simulation;
  /** What it uses on the origin as a transaction of its own. */
  gas: bigint;
  failsAt: 'origin' | 'destination' | null;
};

/** `call` is that transaction, where the origin has one to play. */
type WithCall = Simulated & { call: Call | null };

type Verdict = Pick<Simulated, 'simulation' | 'failsAt'>;

type End = {
  name: 'origin' | 'destination';
  asset: Asset;
  scene: Scene | null;
  checked?: Checked;
  played: Played;
};

/** Without the calls, which a large batch should not keep in memory. */
export async function simulate(
  desk: Desk,
  look: Look,
  drafts: readonly Draft[],
): Promise<Simulated[]> {
  return (await simulateCalls(desk, look, drafts)).map(({ call: _, ...simulated }) => simulated);
}

/** Plays both ends of each transfer, and checks what moves against its plan. */
export async function simulateCalls(
  desk: Desk,
  look: Look,
  drafts: readonly Draft[],
): Promise<WithCall[]> {
  const simulated = new Map<string, WithCall>();
  const startingBalances = new Map<string, bigint>();

  const rehearsed = await rehearseActions(look, drafts);

  for (const group of byLane(drafts)) {
    const { rail, lane } = await openLane(desk, look, group);
    const rehearsals = await rail.rehearse(lane, group);

    const [departures, arrivals] = [
      rehearsals.map(({ origin }) => origin),
      rehearsals.map(({ destination }) => destination),
    ];
    const outcomes = new Map([
      ...(await playScenes(look, group[0].plan.from, departures, rail.reverts)),
      ...(await playScenes(look, group[0].plan.to, arrivals, rail.reverts)),
    ]);

    for (const [draft, { origin, destination }] of zip(group, rehearsals)) {
      const endOf = (
        name: End['name'],
        asset: Asset,
        given: Scene | Checked | 'unavailable',
      ): End => {
        if (given === 'unavailable')
          return { name, asset, scene: null, played: { state: 'unavailable' } };
        if ('call' in given)
          return { name, asset, scene: given, played: must(outcomes.get(given)) };
        return {
          name,
          asset,
          scene: null,
          checked: given,
          played: { state: 'passed', gas: 0n, changes: given.changes },
        };
      };
      const first = endOf('origin', draft.plan.from, origin);
      const ends = destination
        ? [first, endOf('destination', draft.plan.to, destination)]
        : [first];

      const gas = first.played.state === 'passed' ? first.played.gas : (first.scene?.gas ?? 0n);
      const verdict = withActions(verdictOf(ends), rehearsed.get(draft.id));
      simulated.set(draft.id, { ...draft, ...verdict, gas, call: first.scene?.call ?? null });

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

async function playScenes(
  look: Look,
  at: Asset,
  acts: readonly Rehearsal['destination'][],
  reverts: Reverts | undefined,
): Promise<[Scene, Played][]> {
  const scenes = acts.filter((act) => typeof act === 'object' && act !== null && 'call' in act);
  return scenes.length > 0 ? zip(scenes, await play(await look(at), scenes, reverts)) : [];
}

function verdictOf(ends: readonly End[]): Verdict {
  const changes = ends.flatMap(({ played }) => (played.state === 'passed' ? played.changes : []));

  // The destination first: its faults stand whatever the account's balance is.
  for (const end of ends.toReversed()) {
    const reason = faultAt(end);
    if (reason) {
      return { simulation: { ok: false, state: 'failed', reason, changes }, failsAt: end.name };
    }
  }

  const note = unique(ends.flatMap(({ checked }) => checked?.note ?? [])).join(' ');
  const unseen = ends.find(({ played }) => played.state === 'unavailable');
  const simulation: Simulation = unseen
    ? { ok: false, state: 'unavailable', reason: couldNot(unseen), changes }
    : { ok: true, state: 'passed', reason: null, changes, ...(note && { note }) };
  return { simulation, failsAt: null };
}

/** The actions' own failure names its step, so it comes before what either end made of it. */
function withActions(verdict: Verdict, rehearsed: Rehearsed | undefined): Verdict {
  if (!rehearsed) return verdict;

  const { fault: reason, ...traced } = rehearsed;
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

function couldNot({ asset, scene }: End): string {
  const why = scene
    ? 'its node refuses both eth_simulateV1 and eth_call with overrides'
    : `its node could not lend a simulated solver any ${asset.token}`;
  return `Could not simulate on ${asset.chain}: ${why}.`;
}

function faultAt({ asset, scene, checked, played }: End): string | null {
  if (checked) return checked.fault;
  if (played.state === 'reverted') return `It would fail on ${asset.chain}: ${played.reason}.`;
  if (played.state === 'unavailable' || !scene) return null;

  const wrong = zip(scene.watch, played.changes).find(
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

/** A long batch takes several requests, and each starts from the head again. This joins them up. */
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
