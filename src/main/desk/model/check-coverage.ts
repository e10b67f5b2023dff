// A check-up covers config.json as it was then. Nodes are left out: each must report its chain id
// before it is used, and one may have to be added in the middle of a batch.

import { createHash } from 'node:crypto';
import { addressesOf, type Config, evmChain } from '../../../shared/config.ts';
import type { Scope } from '../../../shared/doctor.ts';
import { railsIn } from '../../rails/registry.ts';

/**
 * One thing that a payment relies on. `digest` is a hash of its settings, whose URLs can hold keys.
 */
export type Part = { name: string; scope: Scope; digest: string };

export function partsOf(config: Config): Part[] {
  const chains = Object.entries(config.chains).flatMap(([chain, { id, tokens }]) => [
    part(chain, { chain }, [id, evmChain(config, chain)?.multicall]),
    ...Object.entries(tokens).map(([token, { address, decimals }]) =>
      part(`${token} on ${chain}`, { chain, token }, [address, decimals]),
    ),
  ]);

  const rails = railsIn(config).flatMap(({ definition, settings }) => {
    if (!settings) return [];

    const { name: rail, serviceSetting, trustedSettings } = definition;
    const trusted: (string | null)[] = [serviceSetting, ...trustedSettings];
    return [
      part(
        `the ${rail} rail`,
        { rail },
        Object.entries(settings).filter(([key]) => trusted.includes(key)),
      ),
      ...Object.entries(settings.contracts ?? {}).map(([chain, pinned]) =>
        part(`the ${rail} contracts on ${chain}`, { rail, chain }, pinned),
      ),
    ];
  });

  const accounts = Object.entries(config.accounts).flatMap(([name, each]) =>
    addressesOf(each).map((account) => part(`the account ${name}`, { account }, each.signer)),
  );
  return [...chains, ...rails, ...accounts];
}

function part(name: string, scope: Scope, settings: unknown): Part {
  const digest = createHash('sha256')
    .update(JSON.stringify([scope, settings]))
    .digest('hex');
  return { name, scope, digest };
}
