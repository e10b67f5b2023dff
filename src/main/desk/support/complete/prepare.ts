// The transactions that complete transfers on their destination.

import type { Address } from 'viem';
import { formatMoney } from '../../../../shared/amount.ts';
import type { GasCost } from '../../../../shared/batch.ts';
import { type Group, must, zip } from '../../../../shared/collections.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { shortfallOf } from '../../../../shared/funds.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { Plan } from '../../../../shared/transfer.ts';
import { gasLimitFor, type Unsigned } from '../../../chains/evm/outbox/sign.ts';
import { runSimulation } from '../../../chains/evm/simulate.ts';
import type { FundingOn, Payload } from '../../../chains/outbox.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import type { Completion } from '../../../rails/kit/capabilities.ts';
import { railOf } from '../../../rails/registry.ts';
import { accountAt } from '../../../signers/open.ts';
import { openLists, whyPlanListed } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { openRail } from '../../model/rail-context.ts';
import { bundled } from '../refund/bundle.ts';
import { packRefunds } from '../refund/simulate.ts';

export type Completions = {
  /** Why each of the others is left out, by id. */
  refusals: Map<string, string>;
  /** Null where none can be completed. */
  ready: { gas: GasCost; payload: Payload; simulated: boolean } | null;
};

type Ready<F extends Family> = { transfer: Transfer; completion: Completion<F> };
type Packer = { desk: Desk; views: ChainViews; caller: string; refusals: Completions['refusals'] };

/** The transfers must share one route. It simulates each, and signs nothing. */
export async function prepareCompletions(
  desk: Desk,
  transfers: Group<Transfer>,
  caller: string,
): Promise<Completions> {
  const views = desk.chains.views();
  const { rail, context } = await openRail(desk, views, transfers);
  const refusals = new Map<string, string>();

  const fundings = await transactionsById(
    desk.journal.db,
    transfers.map(({ funding }) => must(funding)),
  );
  const outcomes = new Map(fundings.map(({ id, outcome }) => [id, outcome ?? undefined]));
  const examined = transfers.map((each) => ({
    ...each,
    outcome: outcomes.get(must(each.funding)),
  }));

  const prepared = await must(rail.completion).prepare(context, examined, caller);
  const lists = await openLists(desk, desk.journal.db);
  const [first, ...rest] = zip(transfers, prepared).flatMap(([transfer, made]) => {
    const error = whyPlanListed(lists, transfer.plan);
    const result = error ? { error } : made;
    if ('value' in result) return { transfer, completion: result.value };
    refusals.set(transfer.id, result.error);
    return [];
  });
  if (!first) return { refusals, ready: null };

  const packer = { desk, views, caller, refusals };
  const packed = await (rail.ends.to === 'evm'
    ? packOnEvm(packer, [first, ...rest] as Group<Ready<'evm'>>)
    : packByOutbox(packer, [first, ...rest]));
  if ('value' in packed) return { refusals, ready: packed.value };

  for (const { id } of transfers) if (!refusals.has(id)) refusals.set(id, packed.error);
  return { refusals, ready: null };
}

async function packOnEvm(
  { desk, views, caller, refusals }: Packer,
  all: Group<Ready<'evm'>>,
): Promise<Parsed<Completions['ready']>> {
  const [
    {
      transfer: { plan },
    },
  ] = all;
  const [chain, from] = [await views(plan.to), caller as Address];
  const { name, signer } = accountAt(desk.config, caller);
  if (signer.kind === 'safe')
    return {
      error: `"${name}" is a Safe. Anybody may take this step, so name an account that holds a key.`,
    };

  const calls = all.map(({ completion: call }) => ({
    from,
    storage: [],
    setup: [],
    call,
    gas: call.gas,
    watch: [],
  }));
  const results = await runSimulation(chain, calls, railOf(plan).reverts);

  const unsigned = zip(all, results).flatMap(([{ transfer, completion }, result]): Unsigned[] => {
    if (result.state === 'reverted') {
      refusals.set(transfer.id, `It would fail on ${chain.name}: ${result.reason}.`);
      return [];
    }
    const gas = gasLimitFor(chain, result.state === 'passed' ? result.gas : completion.gas);
    return [{ ...completion, gas, purpose: 'remedy', sendBy: null, transfers: [transfer.id] }];
  });
  if (unsigned.length === 0) return { value: null };

  // Each call of a bundle may fail alone, so somebody else's mint of one holds up no other.
  const packed = await packRefunds(desk, chain, from, bundled(chain, unsigned));
  const simulated = results.every(({ state }) => state !== 'unavailable');
  return 'error' in packed ? packed : { value: { ...packed.value, simulated } };
}

async function packByOutbox(
  { desk, views, caller, refusals }: Packer,
  all: Group<Ready<Family>>,
): Promise<Parsed<Completions['ready']>> {
  const { chain, adapter } = await views.open(all[0].transfer.plan.to);
  const { prepareRefunds } = await adapter.loadOutbox();
  const build = (some: readonly Ready<Family>[]): ReturnType<NonNullable<typeof prepareRefunds>> =>
    must(prepareRefunds)(
      desk,
      chain,
      caller,
      some.map(({ completion }) => completion as FundingOn<Family>),
    );

  let built = await build(all);
  if (built.errors.length > 0) {
    // The errors name no transfer, and one that would fail must not hold up the others.
    for (const each of all) {
      const [error] = (await build([each])).errors;
      if (error) refusals.set(each.transfer.id, error.message);
    }
    const sound = all.filter(({ transfer }) => !refusals.has(transfer.id));
    if (sound.length === 0) return { value: null };
    built = await build(sound);
  }

  const { gas, errors, payload } = built;
  const [problem] = [...errors, ...shortfallOf(gas, gas.balance)];
  return problem ? { error: problem.message } : { value: { gas, payload, simulated: true } };
}

export function summaryOf({ to, amount, recipient }: Plan): string {
  return `The transfer is completed on ${to.chain}, which pays ${recipient} at least ${formatMoney({ ...to, amount })}. It costs only gas.`;
}
