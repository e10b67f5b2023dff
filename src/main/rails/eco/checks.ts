import { toFunctionSelector } from 'viem';
import { z } from 'zod';
import { failed, passed, type Verdict, warning } from '../../../shared/doctor.ts';
import { addressRead } from '../../chains/evm/call.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import { type CheckContext, codeProbe, type RailChecks } from '../kit/checks.ts';
import { refusesKey } from '../kit/key-refusal.ts';
import { keyIn } from '../kit/service.ts';
import type { EcoConfig } from './definition.ts';
import { checkedSettings, pinnedOn } from './settings.ts';

export const checks: RailChecks = {
  onChain(context, chain) {
    const contracts = pinnedOn(context.config, chain);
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

async function checkContracts({ config, views }: CheckContext, chain: string): Promise<Verdict> {
  const here = await views({ chain });
  const settings = await checkedSettings({ origin: here, destination: here, config });
  if ('error' in settings) return failed(settings.error);

  // A prover serves one Portal for good, so a new Portal needs a new prover too.
  const { portal, prover } = settings.value;
  const [served] = await tryReadAll(here, [addressRead(prover, toFunctionSelector('PORTAL()'))]);
  return (served ?? portal) === portal
    ? passed('Its Portal and its prover answer.')
    : failed(`The prover ${prover} serves the Portal ${served}, and not ${portal}.`);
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
