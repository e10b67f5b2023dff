// What a rail adds to the check-up of a home.

import type { Config } from '../../../shared/config.ts';
import { passed, type Scope, type Verdict } from '../../../shared/doctor.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import type { Environment } from '../../../shared/secrets.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { Services } from './service.ts';

/** A check that has yet to run. If `run` gets no answer, the check fails. */
export type Probe = { subject: string; scope: Scope; run(): Promise<Verdict> };

export type CheckContext = {
  config: Config;
  views: ChainViews;
  services: Services;
  environment: Environment;
};

/**
 * The desk itself looks for code at each address in the rail's `contracts`, and asks its `api` for a
 * quote. These are its other checks. Give them to one `Rail` of a name.
 */
export type RailChecks = {
  onChain?(context: CheckContext, chain: string): Probe[];
  /** Of a service that is not its `api`. */
  services?(context: CheckContext): Probe[];
  /** Of services that no payment needs. A failure is only a warning. */
  optionalServices?(context: CheckContext): Probe[];
};

export function codeProbe(
  views: ChainViews,
  scope: Scope & { chain: string },
  name: string,
  address: string,
  otherwise: (message: string) => Verdict,
): Probe {
  return {
    subject: `${scope.chain} ${name}`,
    scope,
    run: async () =>
      (await hasCodeAt(views, scope.chain, address))
        ? passed(`There is code at ${address}.`)
        : otherwise(`There is no code at ${address}.`),
  };
}

/** An address of another family than the chain's has none. */
export async function hasCodeAt(
  views: ChainViews,
  name: string,
  address: string,
): Promise<boolean> {
  const { chain, adapter } = await views.open({ chain: name });
  return (
    familyByForm(address) === chain.config.kind &&
    ((await adapter.hasCode?.(chain, address)) ?? false)
  );
}
