import { assetsOn } from '../../../shared/assets.ts';
import { own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import { familyByForm, isSameAddress } from '../../../shared/families/addresses.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';
import type { RelayConfig } from './definition.ts';
import type { Served } from './order.ts';

/** `name` and `chainId` are Relay's. */
type End = RelayConfig['contracts'][string] & { name: string; chainId: number };

export type Settings = Omit<RelayConfig, 'contracts'> & { origin: End; destination: End };

/** What Relay documents for one key. */
export const QUOTES_PER_MINUTE = 50;

/** The settings for a route, from config.json. */
export function settingsFor(config: Config, from: string, to: string): Parsed<Settings> {
  if (!config.rails.relay) return { error: 'config.json has no rails.relay' };

  const { contracts: _, ...rest } = config.rails.relay;
  const [origin, destination] = [endOn(config, from), endOn(config, to)];
  if ('error' in origin) return origin;
  if ('error' in destination) return destination;
  return { value: { ...rest, origin: origin.value, destination: destination.value } };
}

function endOn({ rails, chains }: Config, chain: string): Parsed<End> {
  const [end, settings] = [own(rails.relay?.contracts ?? {}, chain), own(chains, chain)];
  const key = `rails.relay.contracts.${chain}`;
  if (!end || !settings) return { error: `config.json has no ${key}` };

  return familyByForm(end.depository) === settings.kind
    ? { value: { ...end, name: end.name ?? chain, chainId: end.chainId ?? settings.id } }
    : { error: `${key}.depository is not ${FAMILIES[settings.kind].addressName}` };
}

/** The chain that Relay's service means by an id. */
export function chainWithId(
  { rails, chains }: Config,
  relayId: number | null | undefined,
): { chain: string; family: Served } | undefined {
  for (const [chain, { kind: family, id }] of Object.entries(chains)) {
    const { chainId = id } = own(rails.relay?.contracts ?? {}, chain) ?? {};
    if (chainId === relayId && family !== 'ton') return { chain, family };
  }
  return undefined;
}

/** An error ends a sentence that begins "It cannot be followed, since". */
export function tokenAt({ chains }: Config, chain: string, address: string): Parsed<Asset<Served>> {
  const settings = own(chains, chain);
  const listed = settings && settings.kind !== 'ton' ? assetsOn(chain, settings) : [];
  const value = listed.find((each) => isSameAddress(each.address, address));
  return value ? { value } : { error: `the configuration lists no token ${address} on ${chain}` };
}
