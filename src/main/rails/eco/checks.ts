import { z } from 'zod';
import { own, unique } from '../../../shared/collections.ts';
import { failed, passed, type Verdict, warning } from '../../../shared/doctor.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type CheckContext, codeProbe, type RailChecks } from '../kit/checks.ts';
import { refusesKey } from '../kit/key-refusal.ts';
import type { RailContext } from '../kit/rail.ts';
import { keyIn } from '../kit/service.ts';
import type { EcoConfig } from './definition.ts';
import { endOn, endsOf } from './ends.ts';
import { readPinned, type Settings, settingsFor } from './settings.ts';
import type { EcoFamily } from './terms.ts';

export const checks: RailChecks = {
  onChain(context, chain) {
    const contracts = own(context.config.rails.eco?.contracts ?? {}, chain);
    if (!contracts) return [];

    const scope = { chain, rail: 'eco' };
    return [
      ...(contracts.earlierPortals ?? []).map((portal, index) =>
        codeProbe(context.views, scope, `eco earlier portal ${index + 1}`, portal, warning),
      ),
      { subject: `${chain} eco answers`, scope, run: () => checkContracts(context, chain) },
    ];
  },

  optionalServices(context) {
    const polymer = context.config.rails.eco?.polymer;
    if (!polymer) return [];

    const run = (): Promise<Verdict> => checkPolymer(context, polymer);
    return [{ subject: 'polymer service', scope: { rail: 'polymer' }, run }];
  },
};

/** A route's settings, after checking that each contract responds as that kind of contract. */
export async function checkedSettings(
  context: RailContext<EcoFamily, EcoFamily>,
): Promise<Parsed<Settings>> {
  const { origin, destination, config } = context;
  const settings = settingsFor(config, origin.name, destination.name);
  if ('error' in settings) return settings;

  const { portal, prover, destinationPortal, destinationProver } = settings.value;
  const [from, to] = await endsOf(context);
  const [here, there] = await Promise.all([
    from.answers(origin, portal, prover),
    to.answers(destination, destinationPortal, destinationProver),
  ]);

  if (!here.portal) return { error: notAPortal(origin.name, portal) };
  if (!there.portal) return { error: notAPortal(destination.name, destinationPortal) };
  return here.prover ? settings : { error: notAProver(origin.name, prover) };
}

async function checkContracts({ config, views }: CheckContext, name: string): Promise<Verdict> {
  const pinned = readPinned(config, name);
  if ('error' in pinned) return failed(`Eco cannot be used there: ${pinned.error}.`);

  const { family, portal, prover: usual, provers } = pinned.value;
  const [chain, end] = await Promise.all([views.on(family, { chain: name }), endOn(family)]);

  for (const prover of unique([usual, ...Object.values(provers)])) {
    const answers = await end.answers(chain, portal, prover);
    if (!answers.portal) return failed(notAPortal(name, portal));
    if (!answers.prover) return failed(notAProver(name, prover));

    // A prover serves one Portal for good, so a new Portal needs a new prover too.
    const served = (await end.portalServedBy?.(chain, prover)) ?? portal;
    if (served !== portal)
      return failed(`The prover ${prover} serves the Portal ${served}, and not ${portal}.`);
  }
  return passed('Its Portal and its prover answer.');
}

function notAPortal(chain: string, address: string): string {
  return `rails.eco.contracts.${chain}.portal (${address}) does not answer as Eco's Portal.`;
}

/** The Portal takes any address as the prover. Solana's does not ask it before a refund, and the others do. */
function notAProver(chain: string, address: string): string {
  const harm =
    familyByForm(address) === 'solana'
      ? 'no solver could be paid'
      : 'the money could never be refunded';
  return `rails.eco.contracts.${chain}.prover (${address}) does not answer as a prover, so ${harm}.`;
}

/** Queries a job and requests no proof, because Polymer charges for proofs. */
async function checkPolymer(
  { services, environment }: CheckContext,
  { api, queryMethod }: NonNullable<EcoConfig['polymer']>,
): Promise<Verdict> {
  const key = environment.WAYBILL_POLYMER_API_KEY;
  const reply = await services.ask(
    { title: 'Polymer', url: api, ...keyIn('authorization', key) },
    {
      path: '/',
      body: { jsonrpc: '2.0', id: 1, method: queryMethod, params: [0] },
      schema: z.unknown(),
    },
  );
  if ('value' in reply) return passed('It answers.');

  const error = refusesKey(reply) ? 'Its key is missing or refused' : 'It refused';
  return failed(`${error}, so there may be no proof: ${reply.error}.`);
}
